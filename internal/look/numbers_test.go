package look

import (
	"math"
	"testing"
)

func TestANumberLiesOnItsRing(t *testing.T) {
	labels := make([]uint16, 200*200)
	for i := range labels {
		labels[i] = 1
		if r := math.Hypot(float64(i%200-100), float64(i/200-100)); r < 50 {
			labels[i] = 3
		} else if r < 80 {
			labels[i] = 2
		}
	}
	numbers := Numbers(labels, 200, func(label int) bool { return label > 1 })
	if len(numbers) != 2 {
		t.Fatalf("got %v", numbers)
	}
	for i, want := range []float64{65, 0} {
		if r := math.Hypot(numbers[i].X-100.5, numbers[i].Y-100.5); math.Abs(r-want) > 2 {
			t.Errorf("label %d is %.1f from the centre, want %v", numbers[i].Label, r, want)
		}
	}
}
