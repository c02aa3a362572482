package affinity

import (
	"context"
	"errors"
	"image"
	"math"
	"slices"
	"testing"

	"github.com/spectralseg/spectralseg/internal/feature"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

// stripes is a grid of 12 x 4 cells in three upright stripes with certain contours between them. The outer two look
// the same, and each stripe is two patches.
func stripes() (*Evidence, []int32) {
	e := &Evidence{Width: 12, Height: 4, Patches: image.Pt(6, 1), Features: make([]feature.Vector, 6), FromModel: true}
	var vertex []int32
	for cell := range 48 {
		e.Contours, e.Subject, vertex = append(e.Contours, [2]float32{}), append(e.Subject, 0), append(vertex, int32(cell))
		if cell%4 == 3 {
			e.Contours[cell][0] = 1
		}
	}
	for patch := range e.Features {
		e.Features[patch][patch/2%2] = 1
	}
	return e, vertex
}

func TestHubsJoinWhatLooksAlikeAtADistance(t *testing.T) {
	e, vertex := stripes()
	resistances := func() (toMiddle, toFar float64) {
		weights, _, err := e.Weights(context.Background(), vertex)
		if err != nil {
			t.Fatal(err)
		}
		toMiddle, err1 := spectral.Resistance(context.Background(), weights, 0, 5)
		toFar, err2 := spectral.Resistance(context.Background(), weights, 0, 11)
		if err := errors.Join(err1, err2); err != nil {
			t.Fatal(err)
		}
		return toMiddle, toFar
	}
	if toMiddle, toFar := resistances(); toFar >= toMiddle {
		t.Errorf("with hubs, the resistance to the twin is %g and to the stranger %g", toFar, toMiddle)
	}
	// Without them the two contours lie in series.
	e.FromModel = false
	if toMiddle, toFar := resistances(); math.Abs(toFar/toMiddle-2) > 1e-3 {
		t.Errorf("without hubs, the resistances are %g and %g", toFar, toMiddle)
	}
}

func TestEveryKeptCellHasOneHubAndEveryHubACell(t *testing.T) {
	e, vertex := stripes()
	cells := 0
	for cell := range vertex {
		if vertex[cell] = -1; cell%12 >= 5 { // two and a half patches are left out
			vertex[cell] = int32(cells)
			cells++
		}
	}
	weights, hubs, err := e.Weights(context.Background(), vertex)
	if err != nil || hubs != 4 || weights.Size() != cells+hubs {
		t.Fatalf("%d hubs for four patches: %v", hubs, err)
	}
	for v := range weights.Size() {
		neighbours, _ := weights.Row(v)
		toCells, _ := slices.BinarySearch(neighbours, int32(cells))
		if toHubs := len(neighbours) - toCells; v < cells && toHubs != 1 || v >= cells && (toCells == 0 || toHubs != hubs-1) {
			t.Errorf("vertex %d has edges to %d cells and %d hubs", v, toCells, toHubs)
		}
	}
}

func TestTheSubjectsOutlineWeakensTheEdgesAcrossIt(t *testing.T) {
	e := &Evidence{Width: 4, Height: 1, Contours: [][2]float32{{0.04}, {0.04}, {}, {}}, Subject: []float32{0, 0.4, 0.6, 0}}
	weights, hubs, err := e.Weights(context.Background(), []int32{0, 1, 2, 3})
	if err != nil || hubs != 0 {
		t.Fatalf("%d hubs: %v", hubs, err)
	}
	if _, sides := weights.Row(1); sides[0] < 0.36 || sides[1] > 1e-3 {
		t.Errorf("the weights are %g within the ground and %g across the outline", sides[0], sides[1])
	}
	if _, sides := weights.Row(3); sides[0] < 1 {
		t.Errorf("the weight is %g where the outline runs through a flat colour", sides[0])
	}
}
