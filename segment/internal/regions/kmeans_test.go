package regions

import (
	"math/rand/v2"
	"testing"

	"github.com/spectralseg/spectralseg/internal/testkit/scene"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/internal/label"
	"github.com/spectralseg/spectralseg/segment/mask"
)

func TestKMeansStandsOnTheEigenvectors(t *testing.T) {
	img, truth := scene.FourRegions(4).Draw(80, 60, 1)
	g, err := pixelgraph.Build(t.Context(), img, pixelgraph.Options{Mode: pixelgraph.Regions, Size: pixelgraph.FullSize})
	if err != nil {
		t.Fatal(err)
	}
	l := KMeans{NewLabeller(g)}
	agreement := func() float64 {
		got, err := l.Label(t.Context(), label.Request{K: 4})
		if err != nil {
			t.Fatal(err)
		}
		m := mask.New(g.Width, g.Height)
		for v, label := range got.Labels {
			m.Labels[v] = uint16(label + 1)
		}
		return scene.Agreement(m, truth)
	}
	if got := agreement(); got < 0.99 {
		t.Errorf("%.3f of the pixels are right", got)
	}
	_, kept, err := l.embed(t.Context(), PlanFor(4))
	if err != nil {
		t.Fatal(err)
	}
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(kept.Points), func(i, j int) { kept.Points[i], kept.Points[j] = kept.Points[j], kept.Points[i] })
	if got := agreement(); got > 0.6 {
		t.Errorf("%.3f of the pixels are right with the eigenvectors scrambled", got)
	}
}
