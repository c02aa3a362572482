package watershed

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// textbookSobel convolves each channel with the two kernels.
func textbookSobel(rows *[3][]uint8, x int) uint16 {
	centre := rows[1][4*x+4:]
	if centre[3] == 0 {
		return wall
	}
	smooth, slope := [3]float64{1, 2, 1}, [3]float64{-1, 0, 1}
	var squares float64
	for c := range 3 {
		var gx, gy float64
		for i := range 9 {
			dx, dy := i%3, i/3
			p := rows[dy][4*(x+dx):]
			if p[3] == 0 {
				p = centre
			}
			gx, gy = gx+slope[dx]*smooth[dy]*float64(p[c]), gy+smooth[dx]*slope[dy]*float64(p[c])
		}
		squares += gx*gx + gy*gy
	}
	return uint16(math.Sqrt(squares) / 2)
}

func randomRows(rng *rand.Rand, n, offset int) *[3][]uint8 {
	var rows [3][]uint8
	for r := range rows {
		rows[r] = make([]uint8, offset+4*(n+2))[offset:]
		for i := range rows[r] {
			rows[r][i] = [...]uint8{0, 255, 255, uint8(rng.Uint32())}[rng.IntN(4)]
		}
	}
	return &rows
}

func TestSobelAndItsTwinMatchTheTextbook(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for n := range 150 {
		offset := n % 7
		rows := randomRows(rng, n, offset)
		got := slices.Repeat([]uint16{0xdead}, offset+n+16) // fenced on both sides
		twin, want := slices.Clone(got), slices.Clone(got)
		sobel(got[offset:][:n], rows)
		for x := range n {
			twin[offset+x], want[offset+x] = sobelAt(rows, x), textbookSobel(rows, x)
		}
		if !slices.Equal(got, want) || !slices.Equal(twin, want) {
			t.Fatalf("%d pixels:\ngot  %v\ntwin %v\nwant %v", n, got, twin, want)
		}
	}
}

func BenchmarkSobel(b *testing.B) {
	dst, row := make([]uint16, 4000), slices.Repeat([]uint8{200}, 4*4002)
	rows := &[3][]uint8{row, row, row}
	b.Run("chosen", func(b *testing.B) {
		for b.Loop() {
			sobel(dst, rows)
		}
	})
	b.Run("go", func(b *testing.B) {
		for b.Loop() {
			for x := range dst {
				dst[x] = sobelAt(rows, x)
			}
		}
	})
}
