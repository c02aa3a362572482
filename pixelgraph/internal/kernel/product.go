package kernel

import "math"

// A Product multiplies a strided matrix a by several panels of b. A panel is TileCols columns of a matrix, stored by rows.
//
//	out[p*OutPanel + r*OutRow + c] = Bias[r] + Σ a[r*ARow + k*AStep] * b[p*BPanel + k*TileCols + c]
//
// for p < Panels, r < Rows and c < TileCols, summed over k < Steps. The counts must be positive, and Rows a multiple of TileRows.
// The values of a are read one at a time, so a layer's weights serve as they lie in their file, with no packing.
// A panel's result does not depend on the panels beside it. The assembly reads the fields by name.
type Product struct {
	Rows, Steps, Panels int
	ARow, AStep         int
	BPanel              int
	OutRow, OutPanel    int

	// Bias may be nil, for zeros.
	Bias []float32

	// If Scale is not nil, the result is multiplied by Scale[r] and added to out, as in a residual layer.
	Scale []float32
}

// Multiply computes the product. out must overlap neither a nor b.
func (p *Product) Multiply(out, a, b []float32) {
	if min(p.Rows, p.Steps, p.Panels) < 1 || p.Rows%TileRows != 0 {
		panic("kernel: a product must be a whole number of tiles")
	}
	_ = out[(p.Panels-1)*p.OutPanel+(p.Rows-1)*p.OutRow+TileCols-1]
	_ = a[(p.Rows-1)*p.ARow+(p.Steps-1)*p.AStep]
	_ = b[(p.Panels-1)*p.BPanel+p.Steps*TileCols-1]
	if p.Bias != nil {
		_ = p.Bias[p.Rows-1]
	}
	if p.Scale != nil {
		_ = p.Scale[p.Rows-1]
	}
	p.multiply(out, a, b)
}

// multiplyGo stands on Tile, so an instruction set that has only a tile speeds it too.
func (p *Product) multiplyGo(out, a, b []float32) {
	tile := Tile{
		Runs: 1, Steps: p.Steps, ARow: p.ARow, AStep: p.AStep, BStep: TileCols,
		StartRow: TileCols, OutRow: TileCols, Floor: float32(math.Inf(-1)),
	}
	var start, sums [TileRows * TileCols]float32
	for top := 0; top < p.Rows; top += TileRows {
		if p.Bias != nil {
			for i := range start {
				start[i] = p.Bias[top+i/TileCols]
			}
		}
		for panel := range p.Panels {
			tile.Multiply(sums[:], start[:], a[top*p.ARow:], b[panel*p.BPanel:])
			for r := range TileRows {
				dst, sum := (*panelRow)(out[panel*p.OutPanel+(top+r)*p.OutRow:]), row(sums[:], r)
				if p.Scale == nil {
					*dst = *sum
					continue
				}
				for c, x := range sum {
					dst[c] += p.Scale[top+r] * x
				}
			}
		}
	}
}
