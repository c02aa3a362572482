// Package kernel holds the inner loops of the networks. Each has a portable Go twin, and a file for each instruction set.
package kernel

// A Tile's size is what twelve 256-bit registers hold.
const (
	TileRows = 6
	TileCols = 16
)

// A Tile is the strided matrix product behind every convolution and its gradients:
//
//	out[r*OutRow + c] = max(Floor, start[r*StartRow + c] + Σ a[r*ARow + run*ARun + k*AStep] * b[run*BRun + k*BStep + c])
//
// for r < TileRows and c < TileCols, summed over run < Runs and k < Steps. Both counts must be positive.
// The assembly reads the fields by name.
type Tile struct {
	Runs, Steps       int
	ARow, ARun, AStep int
	BRun, BStep       int
	StartRow, OutRow  int
	Floor             float32
}

// Multiply computes one tile. out and start may be the same slice.
func (t *Tile) Multiply(out, start, a, b []float32) {
	_ = out[(TileRows-1)*t.OutRow+TileCols-1]
	_ = start[(TileRows-1)*t.StartRow+TileCols-1]
	_ = a[(TileRows-1)*t.ARow+(t.Runs-1)*t.ARun+(t.Steps-1)*t.AStep]
	_ = b[(t.Runs-1)*t.BRun+(t.Steps-1)*t.BStep+TileCols-1]
	t.multiply(out, start, a, b)
}

// multiplyGo works on 2 x 4 blocks, which fit the scalar registers of every architecture.
func (t *Tile) multiplyGo(out, start, a, b []float32) {
	for r := 0; r < TileRows; r += 2 {
		for c := 0; c < TileCols; c += 4 {
			upper, lower := start[r*t.StartRow+c:][:4], start[(r+1)*t.StartRow+c:][:4]
			u0, u1, u2, u3 := upper[0], upper[1], upper[2], upper[3]
			l0, l1, l2, l3 := lower[0], lower[1], lower[2], lower[3]
			for run := range t.Runs {
				i, j := r*t.ARow+run*t.ARun, run*t.BRun+c
				for range t.Steps {
					x, y, w := a[i], a[i+t.ARow], b[j:j+4:j+4]
					u0, u1, u2, u3 = u0+x*w[0], u1+x*w[1], u2+x*w[2], u3+x*w[3]
					l0, l1, l2, l3 = l0+y*w[0], l1+y*w[1], l2+y*w[2], l3+y*w[3]
					i, j = i+t.AStep, j+t.BStep
				}
			}
			floor := t.Floor
			*(*[4]float32)(out[r*t.OutRow+c:]) = [4]float32{max(u0, floor), max(u1, floor), max(u2, floor), max(u3, floor)}
			*(*[4]float32)(out[(r+1)*t.OutRow+c:]) = [4]float32{max(l0, floor), max(l1, floor), max(l2, floor), max(l3, floor)}
		}
	}
}
