package kernel

import "math"

const (
	// FilterLength is the greatest Euclidean length of one output's weights, after rounding.
	FilterLength = 32767
	// InputMultiple divides the number of channels that filters read.
	InputMultiple = 4

	// windowLength is the greatest length of the nodes under a filter, before rounding. Its product with FilterLength
	// is just under 2³¹, so by the inequality of Cauchy and Schwarz no sum overflows.
	windowLength = 65000
	// nodeLength leaves room for rounding below the greatest 16-bit integer.
	nodeLength = 32700
)

// Filters are the weights of a convolution over Side x Side nodes, as tools/fit/export.py quantizes and packs them.
type Filters struct {
	Side, Inputs, Outputs int
	// Values holds a panel for each TileCols outputs, laid out as in Columns, with a step for each (dy, dx, input).
	Values []int16
	// Terms holds each output's unit, and then each one's bias.
	Terms []float32
}

// A Band is some rows of a grid of nodes, quantized with one unit. The zero value is empty.
type Band struct {
	values []int16
	stride int
	unit   float32
}

// Set quantizes values for f. They are whole nodes, and their rows begin stride values apart.
func (b *Band) Set(f *Filters, values []float32, stride int) {
	// The last tile reads on past the last node.
	if size := len(values) + TileRows*f.Inputs; cap(b.values) < size {
		b.values = make([]int16, size)
	}
	longest := math.Sqrt(float64(peakSquares(values, f.Inputs)) + leastSquares)
	b.values, b.stride = b.values[:len(values)], stride
	b.unit = float32(longest / float64(min(windowLength/f.Side, nodeLength)))
	whole := len(values) / chunk * chunk
	if whole > 0 {
		roundRow(b.values, values[:whole], 1/b.unit)
	}
	roundRowGo(b.values[whole:], values[whole:], 1/b.unit)
}

// Apply computes one panel of outputs for each window that lies within the band, and raises them to floor. Window i
// has node i at its top left, so some wrap around the ends of the rows. Its outputs begin at out[i*f.Outputs].
func (f *Filters) Apply(out []float32, b *Band, panel int, floor float32) {
	s := sweep{
		windows: (len(b.values)-(f.Side-1)*b.stride)/f.Inputs - (f.Side - 1),
		side:    f.Side, inputs: f.Inputs, outputs: f.Outputs, stride: b.stride,
		floor: floor, biases: panelRow(f.Terms[f.Outputs+panel*TileCols:]),
	}
	if s.windows < 1 || f.Inputs%InputMultiple != 0 {
		panic("kernel: the band is empty or does not match the filters")
	}
	for c := range s.units {
		s.units[c] = f.Terms[panel*TileCols+c] * b.unit
	}
	size := f.Side * f.Side * f.Inputs * TileCols
	out = out[panel*TileCols:]
	_ = out[(s.windows-1)*f.Outputs+TileCols-1]
	s.run(out, b.values[:len(b.values)+TileRows*f.Inputs], f.Values[panel*size:][:size])
}

// A sweep takes one panel across a band. The assembly reads the fields by name.
type sweep struct {
	windows, side, inputs, outputs, stride int
	units, biases                          panelRow
	floor                                  float32
}

// runGo puts two windows in a 64-bit word, as stripGo does rows.
func (s *sweep) runGo(out []float32, nodes, weights []int16) {
	for i := 0; i < s.windows; i += 2 {
		var sums [TileCols]int64
		rest := weights
		for dy := range s.side {
			run := nodes[i*s.inputs+dy*s.stride:]
			for k := 0; k < s.side*s.inputs; k += InputMultiple {
				addFourSteps(&sums, (*[4]int16)(run[k:]), (*[4]int16)(run[k+s.inputs:]), (*[4 * TileCols]int16)(rest))
				rest = rest[4*TileCols:]
			}
		}
		for window := i; window < min(i+2, s.windows); window++ {
			dst := (*panelRow)(out[window*s.outputs:])
			for c, both := range &sums {
				sum := int32(both)
				dst[c], sums[c] = max(float32(sum)*s.units[c]+s.biases[c], s.floor), (both-int64(sum))>>32
			}
		}
	}
}

func addFourSteps(sums *[TileCols]int64, lower, upper *[4]int16, pairs *[4 * TileCols]int16) {
	both := func(k int) int64 { return int64(lower[k]) + int64(upper[k])<<32 }
	a0, a1, a2, a3 := both(0), both(1), both(2), both(3)
	for c := range sums {
		sums[c] += a0*int64(pairs[2*c]) + a1*int64(pairs[2*c+1]) + a2*int64(pairs[2*TileCols+2*c]) + a3*int64(pairs[2*TileCols+2*c+1])
	}
}

// peakSquaresGo returns the greatest sum of squares of a node. The channels are a multiple of InputMultiple.
func peakSquaresGo(values []float32, channels int) (peak float32) {
	for ; len(values) > 0; values = values[channels:] {
		var sum float32
		for v := values[:channels]; len(v) >= 4; v = v[4:] {
			sum += v[0]*v[0] + v[1]*v[1] + v[2]*v[2] + v[3]*v[3]
		}
		if sum > peak {
			peak = sum
		}
	}
	return peak
}
