package editor

import (
	"slices"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/edits"
)

// mostSteps is how far undo reaches.
const mostSteps = 1000

// A history holds the states that undo and redo move through.
type history struct {
	steps []step
	at    int
}

type step struct {
	edits.State
	name    string // of the action that led here
	gesture int    // not 0 for one of the many actions of a drag, which are undone together
	created uint16 // the label of a segment that the action made
}

func (h *history) now() edits.State { return h.steps[h.at].State }

// add makes s the present, unless it changes nothing.
func (h *history) add(s step) {
	if s.Equal(h.now()) {
		return
	}
	if s.gesture != 0 && s.gesture == h.steps[h.at].gesture && h.at > 0 {
		h.at--
	}
	h.steps = slices.Delete(h.steps, h.at+1, len(h.steps))
	if !s.Equal(h.now()) {
		h.steps = append(h.steps, s)
	}
	h.steps = slices.Delete(h.steps, 0, max(len(h.steps)-mostSteps-1, 0))
	h.at = len(h.steps) - 1
}

// move returns the step that it undid or redid, which is empty at either end.
func (h *history) move(by int) step {
	from := h.at
	if h.at = min(max(h.at+by, 0), len(h.steps)-1); h.at == from {
		return step{}
	}
	return h.steps[max(from, h.at)]
}

// names returns what undo and redo would act on, or "".
func (h *history) names() (undo, redo string) {
	if h.at > 0 {
		undo = h.steps[h.at].name
	}
	if h.at+1 < len(h.steps) {
		redo = h.steps[h.at+1].name
	}
	return undo, redo
}
