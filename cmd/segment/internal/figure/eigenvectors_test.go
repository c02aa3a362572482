package figure

import (
	"image/color"
	"math"
	"testing"

	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment"
	"github.com/spectralseg/spectralseg/sparse"
)

// On a path of three vertices the generalized eigenvectors are (1, 1, 1), (1, 0, -1) and (1, -1, 1).
func pathResult(t *testing.T) *segment.Result {
	weights, err := sparse.NewSymmetric(3, []sparse.Entry{{Row: 0, Col: 1, Value: 1}, {Row: 1, Col: 2, Value: 1}})
	if err != nil {
		t.Fatal(err)
	}
	root := math.Sqrt(0.5)
	return &segment.Result{
		Graph:        &pixelgraph.Graph{Width: 4, Height: 1, Vertex: []int32{0, 1, 2, -1}, Weights: weights},
		Eigenvalues:  []float64{0, 1, 2},
		Eigenvectors: [][]float64{{0.5, root, 0.5}, {root, 0, -root}, {0.5, -root, 0.5}},
	}
}

func TestHeatMapShowsTheGeneralizedEigenvector(t *testing.T) {
	r := pathResult(t)
	img := heatMap(r.Graph, generalized(r.Eigenvectors[2], r.Graph.Weights.RowSums()))
	node := img.Bounds().Dx() / 4
	for i, want := range []float64{1, -1, 1} {
		if got := color.RGBAModel.Convert(img.At(i*node, 0)); got != diverging(want) {
			t.Errorf("node %d is %v, want the colour of %v", i, got, want)
		}
	}
	if _, _, _, alpha := img.At(3*node, 0).RGBA(); alpha != 0 {
		t.Error("the node that was left out is not transparent")
	}
	if low, high := diverging(-1), diverging(1); low.B <= low.R || high.R <= high.B {
		t.Errorf("the scale runs from %v to %v, not from blue to red", low, high)
	}
}

func TestHubsDoNotSetTheScale(t *testing.T) {
	r := pathResult(t)
	r.Graph.Vertex, r.Graph.Hubs = []int32{0, 1, -1, -1}, 1
	r.Eigenvalues, r.Eigenvectors = r.Eigenvalues[:2], [][]float64{r.Eigenvectors[0], {0.1, 0, 0.99}}
	if peak := extent(Eigenvectors("hub", r), diverging(1)); peak.Dy() < eigenvectorSide/4 {
		t.Errorf("the colour of the peak covers %v, which is less than a node", peak)
	}
}

func TestTrivialEigenvectorsAreNotDrawn(t *testing.T) {
	r := pathResult(t)
	if panels := EigenvectorPanels(r); len(panels) != 2 {
		t.Errorf("%d of the 3 eigenvectors are drawn, want 2", len(panels))
	}
	r.Eigenvectors = r.Eigenvectors[:1]
	if peak := extent(Eigenvectors("path", r), diverging(1)); !peak.Empty() {
		t.Errorf("the constant eigenvector is drawn, at %v", peak)
	}
}

func TestScientific(t *testing.T) {
	for v, want := range map[float64]string{4.7e-6: "4.70e−6", 0.03125: "0.0312", 2: "2.00", 9.999e-11: "1.00e−10"} {
		if got := scientific(v); got != want {
			t.Errorf("%v is written %q, want %q", v, got, want)
		}
	}
}
