package baselines

import "math"

// A level is the pixels of one brightness, or of a narrow range of it.
type level struct {
	value  float64 // what each counts as in the variance
	top    float64 // the highest brightness among them
	pixels int
}

// A class is the levels up to a brightness that are in no earlier class.
type class struct {
	top    float64
	pixels int
}

// splitBudget bounds the entries of split's table, and with them its time.
const splitBudget = 1 << 24

// split returns the best k classes of levels that rise, or one for each level if there are fewer.
//
// The variance within classes is least where the sum over classes of (total brightness)²/pixels is greatest. That sum
// has one term per class, so the best split of the first levels into c classes extends a best split into c-1.
func split(levels []level, k int) []class {
	k = min(k, len(levels), math.MaxUint16)
	if k == 0 {
		return nil
	}
	levels = pooled(levels, k-1+splitBudget/k)
	n := len(levels)
	s := splitter{pixels: make([]float64, n+1), sums: make([]float64, n+1), best: make([]float64, n+1), next: make([]float64, n+1)}
	for i, l := range levels {
		s.pixels[i+1] = s.pixels[i] + float64(l.pixels)
		s.sums[i+1] = s.sums[i] + float64(float64(l.pixels)*l.value) // The conversion forbids fusing.
	}
	slack := n - k
	starts := make([][]uint16, k) // starts[c][i] is where class c starts if it ends before level c+1+i
	for c := range k {
		s.starts, s.firstEnd = make([]uint16, slack+1), c+1
		switch c {
		case 0:
			s.extend(1, 1+slack, 0, 0)
		case k - 1:
			s.extend(n, n, c, n-1)
		default:
			s.extend(c+1, c+1+slack, c, c+slack)
		}
		starts[c], s.best, s.next = s.starts, s.next, s.best
	}
	classes := make([]class, k)
	for c, end := k-1, n; c >= 0; c-- {
		start := int(starts[c][end-c-1])
		classes[c] = class{levels[end-1].top, int(s.pixels[end] - s.pixels[start])}
		end = start
	}
	return classes
}

// A splitter adds one class at a time.
type splitter struct {
	pixels, sums []float64 // of the first i levels
	best, next   []float64 // the score of the first i levels, without and with the new class
	starts       []uint16  // of the new class, by its end less firstEnd
	firstEnd     int
}

// extend finds the new class's start, from earliest to latest, for each end from lo to hi. A later end never has an
// earlier start, so the middle one halves the search for the others.
func (s *splitter) extend(lo, hi, earliest, latest int) {
	if lo > hi {
		return
	}
	end, chosen := (lo+hi)/2, earliest
	s.next[end] = -1
	for start := earliest; start <= min(latest, end-1); start++ {
		sum := s.sums[end] - s.sums[start]
		if score := s.best[start] + sum*sum/(s.pixels[end]-s.pixels[start]); score > s.next[end] {
			s.next[end], chosen = score, start
		}
	}
	s.starts[end-s.firstEnd] = uint16(chosen)
	s.extend(lo, end-1, earliest, chosen)
	s.extend(end+1, hi, chosen, latest)
}

// pooled joins neighbouring levels evenly, if there are more than n.
func pooled(levels []level, n int) []level {
	if len(levels) <= n {
		return levels
	}
	pools := make([]level, n)
	for i, l := range levels {
		p := &pools[int64(i)*int64(n)/int64(len(levels))]
		p.top, p.pixels = l.top, p.pixels+l.pixels
		p.value += (l.value - p.value) * float64(l.pixels) / float64(p.pixels)
	}
	return pools
}
