package sauvola

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestThresholdsAreThoseOfScikitImage(t *testing.T) {
	p := Page{Stride: 31, Width: 31, Height: 23}
	for i := range 31 * 23 {
		x, y := i%31, i/31
		p.Levels = append(p.Levels, uint16((7*x*x+13*y+3*x*y)%256))
	}
	// From threshold_sauvola(image, 2*radius+1) of scikit-image 0.26.0, on these pixels as uint8.
	for radius, want := range map[int]struct {
		corner, border, inside, sum float64
	}{
		1:  {11.923669, 118.712927, 148.690525, 80253.737813},
		7:  {99.240919, 116.516723, 112.413829, 81223.979313},
		40: {114.925606, 113.628050, 114.030287, 81275.688845},
	} {
		all, w := make([]float64, len(p.Levels)), newWindows(p, radius, 0)
		for y := range p.Height {
			if y == 10 { // A strip starts afresh.
				w = newWindows(p, radius, y)
			}
			w.thresholds(all[31*y:][:31], y)
		}
		got := []float64{all[0], all[22*31+12], all[11*31+15], floats.Sum(all)}
		if floats.Distance(got, []float64{want.corner, want.border, want.inside, want.sum}, math.Inf(1)) > 1e-5 {
			t.Errorf("radius %d: got %v, want %v", radius, got, want)
		}
	}
}
