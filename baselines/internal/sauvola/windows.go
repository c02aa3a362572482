package sauvola

import "math"

// The threshold is mean × (1 + sensitivity × (deviation / widestDeviation - 1)), with scikit-image's constants.
const (
	sensitivity     = 0.2
	widestDeviation = white / 2.0
)

// moments sum up the pixels that are kept. They are integers, so sliding them loses nothing.
type moments struct{ count, sum, squares int64 }

func (m *moments) add(other moments, sign int64) {
	m.count, m.sum, m.squares = m.count+sign*other.count, m.sum+sign*other.sum, m.squares+sign*other.squares
}

func (m moments) threshold() float64 {
	perPixel := 1 / float64(max(m.count, 1))
	mean := float64(m.sum) * perPixel
	// The conversions forbid fusing, which would round differently.
	deviation := math.Sqrt(max(float64(float64(m.squares)*perPixel)-float64(mean*mean), 0))
	return mean * (1 - sensitivity + float64(sensitivity/widestDeviation*deviation))
}

// windows slides the square around each pixel down a page, which is mirrored at its borders.
type windows struct {
	Page
	radius  int
	columns []moments // over the rows within the radius
}

// newWindows returns windows that are ready for row top.
func newWindows(p Page, radius, top int) *windows {
	w := &windows{p, radius, make([]moments, p.Width)}
	for y := top - radius; y < top+radius; y++ {
		w.addRow(y, 1)
	}
	return w
}

func (w *windows) addRow(y int, sign int64) {
	for x, level := range w.row(mirrored(y, w.Height)) {
		if v := int64(level); v <= white {
			w.columns[x].add(moments{1, v, v * v}, sign)
		}
	}
}

// thresholds fills dst for row y, which must follow the row filled last.
func (w *windows) thresholds(dst []float64, y int) {
	w.addRow(y+w.radius, 1)
	var square moments
	for x := -w.radius; x < w.radius; x++ {
		square.add(w.columns[mirrored(x, w.Width)], 1)
	}
	for x := range dst {
		square.add(w.columns[mirrored(x+w.radius, w.Width)], 1)
		dst[x] = square.threshold()
		square.add(w.columns[mirrored(x-w.radius, w.Width)], -1)
	}
	w.addRow(y-w.radius, -1)
}

// mirrored folds any index into 0 to n-1, without repeating the ends.
func mirrored(i, n int) int {
	if uint(i) < uint(n) {
		return i
	}
	period := max(2*n-2, 1)
	i = max(i, -i) % period
	return min(i, period-i)
}
