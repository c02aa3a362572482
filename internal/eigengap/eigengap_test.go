package eigengap

import "testing"

func TestWidest(t *testing.T) {
	// Neither the greatest ratio, after the second value, nor the greatest difference, before the last.
	values := []float64{0, 1e-12, 1e-7, 1e-5, 1e-2, 2e-2, 3e-2, 5e-2}
	for _, c := range []struct{ fewest, most, want int }{{2, 12, 4}, {2, 3, 3}, {7, 12, 7}, {20, 30, 8}} {
		if got := Widest(values, c.fewest, c.most); got != c.want {
			t.Errorf("from %d to %d: got %d, want %d", c.fewest, c.most, got, c.want)
		}
	}
	if got := Widest([]float64{0, 0, 0}, 2, 12); got != 2 {
		t.Errorf("without any gap: got %d, want the fewest", got)
	}
}
