package editor

import (
	"encoding/json"
	"image"
	"io"
	"testing"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/edits"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/method"
	"github.com/spectralseg/spectralseg/internal/testkit/scene"
)

// BenchmarkAnswer times the server's share of an action at 12 megapixels, with no cut prepared.
func BenchmarkAnswer(b *testing.B) {
	img, _ := scene.FourRegions(0).Draw(4000, 3000, 1)
	input := drawnInput(b.TempDir(), "scene", func() image.Image { return img })
	d, err := newShelf(b.Context(), Config{Inputs: []Input{input}, Method: "spectral", Settings: method.Defaults()}).open(0)
	if err != nil {
		b.Fatal(err)
	}
	d.stopLooking()
	start, e := d.history.now(), d.engines[edits.Recipe{}]
	for _, a := range []action{
		{Type: "cut", K: 12},
		{Type: "stroke", Stroke: edits.Stroke{Points: [][2]float64{{1700, 1400}, {2200, 1700}}, Radius: 40}},
	} {
		b.Run(a.Type, func(b *testing.B) {
			for b.Loop() {
				e.mu.Lock()
				delete(e.cuts, a.K)
				e.mu.Unlock()
				o, err := d.apply(b.Context(), start, a)
				if err == nil {
					err = json.NewEncoder(io.Discard).Encode(o.State)
				}
				if err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
