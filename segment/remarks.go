package segment

import (
	"math"

	"github.com/spectralseg/spectralseg/internal/phrase"
	"github.com/spectralseg/spectralseg/segment/internal/label"
)

// A Remark is something that the user should know about a result.
type Remark struct {
	Kind RemarkKind
	Text string // in words that name no option
}

// A RemarkKind lets a program act on a remark, or add its own advice.
type RemarkKind int

const (
	// Shortfall says that there are fewer segments than asked.
	Shortfall RemarkKind = iota + 1
	// UnmarkedPieces says that some detached pieces have no marker.
	UnmarkedPieces
	// TooManyInstances says that a mask has too few labels for them.
	TooManyInstances
	// CoarseGraph says that the instances are too small for the graph's size.
	CoarseGraph
	// ModelUnused says that there is a model, but instances are found without it.
	ModelUnused
	// UnsureMode says that the other mode was a close second.
	UnsureMode
)

// remark adds to a result what there is to tell about it.
func (a *Analysis) remark(r *Result, opts CutOptions, l *label.Labelling) {
	add := func(holds bool, kind RemarkKind, text string) {
		if holds {
			r.Remarks, r.Notes = append(r.Remarks, Remark{kind, text}), append(r.Notes, text)
		}
	}
	if opts.K > 0 && opts.Markers == nil {
		if got := r.Mask.Segments(); got < opts.K {
			add(true, Shortfall, phrase.Shortfall(got, opts.K, a.whyNoMore(got)))
		}
	}
	f := a.graph.Field
	add(l.Unmarked, UnmarkedPieces, "some detached pieces have no marker; each took the label nearest in colour")
	add(l.Overflow, TooManyInstances, "there are more instances than a mask has labels, so some share one; segment a part of the picture to count them")
	add(f != nil && f.Cramped, CoarseGraph, "the instances are too small for the graph, so some may be missed")
	add(f != nil && a.opts.Model != nil, ModelUnused, "instances are found by the embedded network, so DINOv2 was not used")
	add(a.graph.Unsure && opts.Markers == nil, UnsureMode, "it is unsure whether this picture shows regions or instances to count")
}

func (a *Analysis) whyNoMore(segments int) string {
	switch g := a.graph; {
	case isFlat(g):
		return "the picture has one colour at the graph's size"
	case segments == math.MaxUint16:
		return "a mask holds no more"
	case g.Field != nil:
		return "no more instances can be found"
	case segments < a.nodes():
		return "no piece that is left can be split"
	case len(g.Vertex) == g.Bounds.Dx()*g.Bounds.Dy():
		return "there are no more pixels"
	}
	return "the graph has no more nodes; a larger size gives it more"
}
