package segment

import (
	"math"

	"github.com/spectralseg/spectralseg/internal/phrase"
	"github.com/spectralseg/spectralseg/segment/internal/label"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// notes returns what there is to tell about a cut.
func (a *Analysis) notes(opts CutOptions, l *label.Labelling, m *mask.Mask) (notes []string) {
	if l.Unmarked {
		notes = append(notes, "some detached pieces have no marker; each took the label nearest in colour")
	}
	if l.Overflow {
		notes = append(notes, "there are more things than a mask has labels, so some share one; segment a part of the picture to count them")
	}
	if opts.K > 0 && opts.Markers == nil && m.Segments() < opts.K {
		notes = append(notes, phrase.Shortfall(m.Segments(), opts.K, a.whyNoMore(m.Segments())))
	}
	if f := a.graph.Field; f != nil && f.Cramped {
		notes = append(notes, "the things are too small for the graph, so some may be missed; a larger --size finds more, and --size 0 the most")
	}
	if a.graph.Field != nil && a.hasModel {
		notes = append(notes, "the things are too small for the model, so the embedded network found them; --objects can be left out")
	}
	return notes
}

func (a *Analysis) whyNoMore(segments int) string {
	switch g := a.graph; {
	case isFlat(g):
		return "the picture has one colour at the graph's size"
	case segments == math.MaxUint16:
		return "a mask holds no more"
	case segments < a.cells():
		return "no piece that is left can be split"
	case len(g.Vertex) == g.Bounds.Dx()*g.Bounds.Dy():
		return "there are no more pixels"
	}
	return "the graph has no more nodes; a larger size gives it more"
}
