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

// stripes is a grid of 12 x 4 nodes in three upright stripes with certain contours between them. The outer two look
// the same, and each stripe is two patches.
func stripes() (*Evidence, []int32) {
	e := &Evidence{Width: 12, Height: 4, Patches: image.Pt(6, 1), Features: make([]feature.Vector, 6), FromModel: true}
	var vertex []int32
	for node := range 48 {
		e.Contours, e.Subject, vertex = append(e.Contours, [2]float32{}), append(e.Subject, 0), append(vertex, int32(node))
		if node%4 == 3 {
			e.Contours[node][0] = 1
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

func TestEveryKeptNodeHasOneHubAndEveryHubANode(t *testing.T) {
	e, vertex := stripes()
	nodes := 0
	for node := range vertex {
		if vertex[node] = -1; node%12 >= 5 { // two and a half patches are left out
			vertex[node] = int32(nodes)
			nodes++
		}
	}
	weights, hubs, err := e.Weights(context.Background(), vertex)
	if err != nil || hubs != 4 || weights.Size() != nodes+hubs {
		t.Fatalf("%d hubs for four patches: %v", hubs, err)
	}
	for v := range weights.Size() {
		neighbours, _ := weights.Row(v)
		toNodes, _ := slices.BinarySearch(neighbours, int32(nodes))
		if toHubs := len(neighbours) - toNodes; v < nodes && toHubs != 1 || v >= nodes && (toNodes == 0 || toHubs != hubs-1) {
			t.Errorf("vertex %d has edges to %d nodes and %d hubs", v, toNodes, toHubs)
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
		t.Errorf("the weights are %g within the background and %g across the outline", sides[0], sides[1])
	}
	if _, sides := weights.Row(3); sides[0] < 1 {
		t.Errorf("the weight is %g where the outline runs through a flat colour", sides[0])
	}
}
