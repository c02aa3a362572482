package export

import (
	"math"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/internal/runs"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// An Intensity sums up one channel over a segment's pixels, apart from those that hold no data. If none does, all is NaN.
type Intensity struct {
	Mean, Sum, Min, Max float64
	// Std is the standard deviation of the population, which divides by the number of pixels.
	Std float64
}

// A tally holds some values' sum, range, and sum of squares about their mean.
type tally struct{ n, sum, least, greatest, squares float64 }

func tallyOf(values []float64) (t tally) {
	for len(values) > 0 && math.IsNaN(values[0]) {
		values = values[1:]
	}
	if len(values) == 0 {
		return t
	}
	// Measured from the first value, squares lose no digits to a large offset.
	first, n, sum, squares := values[0], len(values), 0.0, 0.0
	least, greatest := first, first
	for _, v := range values {
		switch {
		case v < least:
			least = v
		case v > greatest:
			greatest = v
		case math.IsNaN(v):
			n--
			continue
		}
		sum, squares = sum+(v-first), squares+(v-first)*(v-first)
	}
	return tally{float64(n), sum + float64(n)*first, least, greatest, squares - sum*sum/float64(n)}
}

// merge is the pairwise update of Chan, Golub and LeVeque (1979).
func (t *tally) merge(u tally) {
	if t.n == 0 {
		*t = u
	} else if u.n > 0 {
		gap := t.sum/t.n - u.sum/u.n
		*t = tally{t.n + u.n, t.sum + u.sum, min(t.least, u.least), max(t.greatest, u.greatest), t.squares + u.squares + gap*gap*t.n*u.n/(t.n+u.n)}
	}
}

func (t tally) intensity() Intensity {
	if nan := math.NaN(); t.n == 0 {
		return Intensity{nan, nan, nan, nan, nan}
	}
	return Intensity{t.sum / t.n, t.sum, t.least, t.greatest, math.Sqrt(max(t.squares, 0) / t.n)}
}

// tallyBands returns a tally for each label and band. The strips do not depend on the threads, so neither does the rounding.
func tallyBands(bands raster.Bands, m *mask.Mask, labels int) []tally {
	const mostStrips, leastPixels = 8, 1 << 18
	rows := max(m.Height/mostStrips, leastPixels/m.Width) + 1
	strips := make([][]tally, (m.Height+rows-1)/rows)
	parallel.For(len(strips), func(i int) {
		tallies, read := make([]tally, labels*bands.Count), bands.Reader(m.Width)
		for y := i * rows; y < min((i+1)*rows, m.Height); y++ {
			row := m.Labels[y*m.Width:][:m.Width]
			read(y, func(band int, values []float64) {
				for x := 0; x < len(row); {
					end := runs.End(row, x)
					tallies[int(row[x])*bands.Count+band].merge(tallyOf(values[x:end]))
					x = end
				}
			})
		}
		strips[i] = tallies
	})
	for _, strip := range strips[1:] {
		for i, t := range strip {
			strips[0][i].merge(t)
		}
	}
	return strips[0]
}
