package perceptron

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/spectralseg/spectralseg/internal/kernel"
)

// Settings say what to train, and how.
type Settings struct {
	Hidden  int // units; 0 makes a logistic regression
	Steps   int
	Decay   float32 // the weight of the L2 penalty
	Dropout float32 // the share of the inputs that each sample loses
	// Splice is the share of the samples whose inputs from SpliceAt on are another point's, of any class.
	Splice   float32
	SpliceAt int
	// LeastSpread, if not 0, has each input divided by its standard deviation plus this.
	LeastSpread float32
	Only        []int // the inputs to use; nil means all
	Seed        uint64
}

const (
	batch    = 64
	peakRate = 0.02
)

// Train minimizes the cross-entropy by Adam (Kingma and Ba, 2015). It takes the points of each class, and draws as many
// from each as from any other. Some class must have a point.
func Train(byClass [][][]float32, s Settings) *Network {
	var present []int
	for class, points := range byClass {
		if len(points) > 0 {
			present = append(present, class)
		}
	}
	mean, gain := standardization(slices.Concat(byClass...), s.LeastSpread)
	for f := range gain {
		if s.Only != nil && !slices.Contains(s.Only, f) {
			gain[f] = 0
		}
	}
	rng, input := rand.New(rand.NewPCG(s.Seed, 1)), make([]float32, len(mean))
	layers := []*layer{newLayer(len(input), len(byClass), nil)}
	if s.Hidden > 0 {
		layers = []*layer{newLayer(len(input), s.Hidden, rng), newLayer(s.Hidden, len(byClass), rng)}
	}
	draw := func(class int) []float32 { return byClass[class][rng.IntN(len(byClass[class]))] }
	for step := range s.Steps {
		for i := range batch {
			class := present[(step*batch+i)%len(present)]
			copy(input, draw(class))
			if s.Splice > 0 && rng.Float32() < s.Splice {
				copy(input[s.SpliceAt:], draw(present[rng.IntN(len(present))])[s.SpliceAt:])
			}
			for f, v := range input {
				input[f] = (v - mean[f]) * gain[f] / (1 - s.Dropout)
			}
			for range int(s.Dropout * float32(len(input))) {
				input[rng.IntN(len(input))] = 0
			}
			backpropagate(layers, input, class)
		}
		for _, l := range layers {
			l.descend(peakRate*(1-float64(step)/float64(s.Steps)), step+1, s.Decay)
		}
	}
	return finished(layers, mean, gain)
}

func standardization(points [][]float32, leastSpread float32) (mean, gain []float32) {
	sums, squares := make([]float64, len(points[0])), make([]float64, len(points[0]))
	for _, point := range points {
		for f, v := range point {
			sums[f], squares[f] = sums[f]+float64(v), squares[f]+float64(v)*float64(v)
		}
	}
	gain = slices.Repeat([]float32{1}, len(sums))
	for f, sum := range sums {
		m := sum / float64(len(points))
		if mean = append(mean, float32(m)); leastSpread > 0 {
			gain[f] = 1 / (float32(math.Sqrt(max(squares[f]/float64(len(points))-m*m, 0))) + leastSpread)
		}
	}
	return mean, gain
}

// A layer holds, for each output, a weight for each input and then a bias.
type layer struct {
	inputs                             int
	weights, gradient, moment, squares []float32
	outputs, errors                    []float32
}

// newLayer draws the weights, or without rng leaves them 0.
func newLayer(inputs, outputs int, rng *rand.Rand) *layer {
	values := func(n int) []float32 { return make([]float32, n) }
	n := (inputs + 1) * outputs
	l := &layer{inputs, values(n), values(n), values(n), values(n), values(outputs), values(outputs)}
	for i := 0; rng != nil && i < n; i++ {
		l.weights[i] = float32((2*rng.Float64() - 1) / math.Sqrt(float64(inputs)))
	}
	return l
}

func (l *layer) of(values []float32, output int) (weights []float32, bias *float32) {
	row := values[output*(l.inputs+1):]
	return row[:l.inputs], &row[l.inputs]
}

// backpropagate adds one sample's gradient to the layers'.
func backpropagate(layers []*layer, input []float32, class int) {
	inputs := [2][]float32{input, layers[0].outputs}
	for i, l := range layers {
		if i > 0 {
			rectify(inputs[i])
		}
		for o := range l.outputs {
			weights, bias := l.of(l.weights, o)
			l.outputs[o], l.errors[o] = kernel.Dot(weights, inputs[i])+*bias, 0
		}
	}
	last := layers[len(layers)-1]
	copy(last.errors, last.outputs)
	Softmax(last.errors)
	last.errors[class]--
	for i, l := range slices.Backward(layers) {
		for o, e := range l.errors {
			if l != last && l.outputs[o] == 0 {
				continue
			}
			gradient, bias := l.of(l.gradient, o)
			kernel.Blend(gradient, gradient, inputs[i], 1, e)
			if *bias += e; i > 0 {
				weights, _ := l.of(l.weights, o)
				kernel.Blend(layers[i-1].errors, layers[i-1].errors, weights, 1, e)
			}
		}
	}
}

func (l *layer) descend(rate float64, step int, decay float32) {
	const momentum, memory, negligible = 0.9, 0.999, 1e-12
	rate *= math.Sqrt(1-math.Pow(memory, float64(step))) / (1 - math.Pow(momentum, float64(step)))
	for i, w := range l.weights {
		g := l.gradient[i]/batch + negligible // which keeps a dead unit's weights from becoming denormal, and slow
		if i%(l.inputs+1) < l.inputs {
			g += decay * w
		}
		l.moment[i] += (1 - momentum) * (g - l.moment[i])
		l.squares[i] += (1 - memory) * (g*g - l.squares[i])
		l.weights[i], l.gradient[i] = w-float32(rate)*l.moment[i]/(float32(math.Sqrt(float64(l.squares[i])))+1e-8), 0
	}
}

// finished folds the standardization into the first layer.
func finished(layers []*layer, mean, gain []float32) *Network {
	net := &Network{inputs: len(mean)}
	for i, l := range layers {
		rows := kernel.NewRows(len(l.outputs), l.inputs)
		for o := range l.outputs {
			weights, bias := l.of(l.weights, o)
			for f := 0; i == 0 && f < len(weights); f++ {
				weights[f] *= gain[f]
				*bias -= weights[f] * mean[f]
			}
			rows.Set(o, weights, 1, *bias)
		}
		net.layers, net.widths = append(net.layers, rows), append(net.widths, len(l.outputs))
	}
	return net
}
