package dataset

import (
	"testing"

	"github.com/spectralseg/spectralseg/segment/mask"
)

func TestTheSubjectIsWhatDoesNotHoldTheEdge(t *testing.T) {
	// Label 1 has the most pixels, but 2 has the most of the edge.
	m := &mask.Mask{Width: 4, Height: 4, Labels: []uint16{
		2, 2, 2, 2,
		1, 1, 1, 2,
		1, 1, 1, 2,
		1, 1, 1, 2,
	}}
	truth := &mask.Mask{Width: 4, Height: 4, Labels: []uint16{
		255, 0, 0, 0,
		255, 1, 1, 1,
		255, 1, 1, 0,
		0, 0, 0, 0,
	}}
	// Four pixels are shared, one of the subject is missed, three are taken wrongly, and two taken are not scored.
	if got := Overlap(m, truth, AllButBackground(m)); got != 4.0/8 {
		t.Errorf("the overlap is %v", got)
	}
}
