package runs

import (
	"slices"
	"testing"
)

func TestEndFindsEveryLength(t *testing.T) {
	for start := range 5 {
		for length := 1; length < 40; length++ {
			for _, rest := range [][]uint16{nil, {0x0107}, append([]uint16{6}, slices.Repeat([]uint16{7}, 20)...)} {
				labels := slices.Concat(make([]uint16, start), slices.Repeat([]uint16{7}, length), rest)
				if got := End(labels, start); got != start+length {
					t.Fatalf("End(%v, %d) = %d, want %d", labels, start, got, start+length)
				}
			}
		}
	}
}

func TestFillStaysInside(t *testing.T) {
	for n := range 100 {
		got := make([]int, n+2)
		Fill(got[1:n+1], 3)
		if want := slices.Concat([]int{0}, slices.Repeat([]int{3}, n), []int{0}); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
}
