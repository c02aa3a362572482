package segment

import (
	"image"
	"testing"

	"github.com/spectralseg/spectralseg/internal/testkit/scene"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/mask"
)

func stroke(m *mask.Mask, label uint16, x0, x1, y int) {
	for x := x0; x < x1; x++ {
		m.Labels[y*m.Width+x] = label
	}
}

func TestThinStrokesPickOutOneShape(t *testing.T) {
	img, truth := scene.FourRegions(8).Draw(800, 600, 1)
	// The disc has its centre at (198, 198) and radius 120. The stroke in it runs right up to its rim.
	markers := mask.New(800, 600)
	stroke(markers, 5, 150, 317, 198)
	stroke(markers, 2, 20, 780, 20)
	stroke(markers, 2, 500, 640, 180)
	stroke(markers, 2, 20, 780, 580)
	m := mustSegment(t, img, Options{Markers: markers, Graph: pixelgraph.Options{Size: 50}}).Mask
	wrong := 0
	for i, label := range m.Labels {
		if label != 2 && label != 5 {
			t.Fatalf("pixel %d has label %d", i, label)
		}
		if (label == 5) != (truth.Labels[i] == 3) {
			wrong++
		}
	}
	if wrong > len(m.Labels)/1000 {
		t.Errorf("%d pixels are wrong", wrong)
	}
}

func TestBackgroundThatIsCutOffJoinsItsLike(t *testing.T) {
	trunk := []scene.Shape{{Contains: scene.Box(0.66, 0.5, 0.2, 1, 0), Color: agar}}
	img, truth := scene.Scene{Background: paper, Noise: 3, Shapes: trunk}.Draw(400, 300, 1)
	markers := mask.New(400, 300)
	stroke(markers, 1, 10, 120, 150)
	stroke(markers, 2, 160, 240, 150)
	checkFound(t, mustSegment(t, img, Options{Markers: markers}).Mask, truth, 0.97)
}

func TestDotsTellApartRegionsOfOneColour(t *testing.T) {
	shapes := []scene.Shape{
		{Contains: scene.Box(0.3, 0.5, 0.25, 0.42, 0), Color: agar},
		{Contains: scene.Box(0.95, 0.5, 0.33, 0.42, 0), Color: agar},
	}
	img, truth := scene.Scene{Background: paper, Noise: 3, Shapes: shapes}.Draw(400, 300, 1)
	markers := mask.New(400, 300)
	markers.Labels[8*400+8], markers.Labels[150*400+150], markers.Labels[260*400+370] = 1, 2, 3
	checkFound(t, mustSegment(t, img, Options{Markers: markers}).Mask, truth, 0.97)
}

func TestPotentialFallsEvenlyAlongAPlainRow(t *testing.T) {
	markers := mask.New(40, 1)
	markers.Labels[0], markers.Labels[29] = 1, 2
	opts := Options{Markers: markers, Graph: pixelgraph.Options{Affinity: pixelgraph.Color, Radius: 1}}
	for x, label := range mustSegment(t, image.NewGray(image.Rect(0, 0, 40, 1)), opts).Mask.Labels {
		if want := uint16(1 + min(x/15, 1)); label != want {
			t.Errorf("pixel %d has label %d, want %d", x, label, want)
		}
	}
}

func TestAPieceWithoutMarkersGoesByColour(t *testing.T) {
	img := &image.Gray{Pix: []uint8{20, 20, 220, 220, 0, 210, 210}, Stride: 7, Rect: image.Rect(0, 0, 7, 1)}
	markers := mask.New(7, 1)
	markers.Labels[0], markers.Labels[3] = 1, 2
	result := mustSegment(t, img, Options{Markers: markers, Graph: pixelgraph.Options{Affinity: pixelgraph.Color, Radius: 1, ROI: img}})
	if got := [7]uint16(result.Mask.Labels); got != [7]uint16{1, 1, 2, 2, 0, 2, 2} || len(result.Notes) != 1 {
		t.Errorf("labels %v, notes %q", got, result.Notes)
	}
}
