package dataset

import "github.com/spectralseg/spectralseg/segment/mask"

// A Tally averages scores by the BSDS500 benchmark's rules: covering over all references, the rest by picture.
type Tally struct {
	sums                 mask.Scores
	segments             int
	pictures, references int
}

// Add scores one picture's mask.
func (t *Tally) Add(m *mask.Mask, truths []*mask.Mask) error {
	for _, truth := range truths {
		s, err := mask.Compare(m, truth)
		if err != nil {
			return err
		}
		t.sums.Covering += s.Covering
		t.sums.PRI += s.PRI / float64(len(truths))
		t.sums.VI += s.VI / float64(len(truths))
	}
	t.segments, t.pictures, t.references = t.segments+m.Segments(), t.pictures+1, t.references+len(truths)
	return nil
}

// Means returns the scores and the mean number of segments.
func (t *Tally) Means() (scores mask.Scores, segments float64) {
	n := float64(t.pictures)
	return mask.Scores{Covering: t.sums.Covering / float64(t.references), PRI: t.sums.PRI / n, VI: t.sums.VI / n}, float64(t.segments) / n
}
