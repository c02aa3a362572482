package perceptron

import (
	"math/rand/v2"
	"testing"
)

func TestExclusiveOrNeedsTheHiddenLayer(t *testing.T) {
	const n = 203 // not a whole number of panels
	rng, byClass, planes, classes := rand.New(rand.NewPCG(1, 1)), make([][][]float32, 2), make([]float32, 2*n), make([]int, n)
	for i := range n {
		a, b := rng.IntN(2), rng.IntN(2)
		planes[i], planes[n+i], classes[i] = 50+10*float32(a)+rng.Float32(), float32(b)+rng.Float32()/10, a^b
		byClass[a^b] = append(byClass[a^b], []float32{planes[i], planes[n+i]})
	}
	for hidden, solves := range map[int]bool{0: false, 16: true} {
		logits, right := Train(byClass, Settings{Hidden: hidden, Steps: 200, LeastSpread: 0.01}).Logits(nil, planes), 0
		for i, class := range classes {
			if logits[class*n+i] > logits[(1-class)*n+i] {
				right++
			}
		}
		if (right == n) != solves {
			t.Errorf("%d hidden units get %d of %d right", hidden, right, n)
		}
	}
}
