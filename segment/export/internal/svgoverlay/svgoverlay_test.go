package svgoverlay

import (
	"bytes"
	"encoding/xml"
	"image"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/spectralseg/spectralseg/segment/mask"
)

func drawn(width, height int, label func(x, y int) int) *mask.Mask {
	m := mask.New(width, height)
	for i := range m.Labels {
		m.Labels[i] = uint16(label(i%width, i/width))
	}
	return m
}

func everyLabel(int) bool { return true }

func TestRectanglesAreExact(t *testing.T) {
	m := drawn(20, 12, func(x, y int) int {
		if image.Pt(x, y).In(image.Rect(3, 2, 11, 9)) {
			return 2
		}
		return 1
	})
	paths := Overlay{Mask: m}.paths()
	if got := string(paths[1]) + " " + string(paths[2]); got != "M0 0l20 0l0 12l-20 0zM3 2l0 7l8 0l0-7z M3 2l8 0l0 7l-8 0z" {
		t.Errorf("got %s", got)
	}
}

func TestDiscBecomesACircleOfFewVertices(t *testing.T) {
	const radius = 80
	distance := func(p r2.Vec) float64 { return math.Hypot(p.X-100, p.Y-100) }
	m := drawn(200, 200, func(x, y int) int {
		return 1 - min(int(distance(r2.Vec{X: float64(x) + 0.5, Y: float64(y) + 0.5})/radius), 1)
	})
	eachOutline(m, everyLabel, func(_ int, outline []vertex) {
		if len(outline) > 8*radius/6 {
			t.Errorf("%d vertices for %d steps", len(outline), 8*radius)
		}
		for _, v := range outline {
			if v.room == 0 || math.Abs(distance(v.Vec)-radius) > 0.5 {
				t.Errorf("vertex %v is sharp or off the circle", v)
			}
		}
	})
}

// Paths leave neither gaps nor overlaps if each side inside the picture is also some other path's, backwards.
func TestNeighboursShareTheirBoundaries(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	m := drawn(90, 70, func(x, y int) int {
		return 1 + int(3+math.Sin(float64(x)/5)+math.Cos(float64(y)/4)+random.Float64()*float64(x/45))
	})
	sides, area := map[[2]vertex]int{}, 0.0
	eachOutline(m, everyLabel, func(_ int, outline []vertex) {
		for i, from := range outline {
			to := outline[(i+1)%len(outline)]
			sides[[2]vertex{from, to}]++
			area += r2.Cross(from.Vec, to.Vec) / 2
		}
	})
	for side, n := range sides {
		middle := r2.Scale(0.5, r2.Add(side[0].Vec, side[1].Vec))
		if onFrame := math.Mod(middle.X, 90) == 0 || math.Mod(middle.Y, 70) == 0; !onFrame && sides[[2]vertex{side[1], side[0]}] != n {
			t.Fatalf("the side %v has no twin", side)
		}
	}
	if math.Abs(area-90*70) > 1e-6 {
		t.Errorf("the paths cover %v pixels", area)
	}
}

func TestFileHasThePictureAndTheSegmentsAskedFor(t *testing.T) {
	m := drawn(4, 1, func(x, _ int) int { return []int{0, 1, 2, 300}[x] })
	picture := &image.Gray{Pix: []uint8{0, 0x10, 0x20, 0x30}, Stride: 4, Rect: image.Rect(0, 0, 4, 1)}
	var file bytes.Buffer
	o := Overlay{Picture: picture, Mask: m, Options: mask.OverlayOptions{Style: mask.Mean, Only: []int{1, 300, 7}}}
	if err := o.Write(&file); err != nil {
		t.Fatal(err)
	}
	var svg struct {
		Image struct {
			Address string `xml:"href,attr"`
		} `xml:"image"`
		Paths []struct {
			ID   string `xml:"id,attr"`
			Fill string `xml:"fill,attr"`
		} `xml:"g>path"`
	}
	if err := xml.Unmarshal(file.Bytes(), &svg); err != nil {
		t.Fatal(err)
	}
	if p := svg.Paths; !strings.HasPrefix(svg.Image.Address, "data:image/png;base64,iVBOR") || len(p) != 2 ||
		p[0].ID+p[0].Fill != "1#101010" || p[1].ID+p[1].Fill != "300#303030" {
		t.Errorf("got %+v", svg)
	}
}

func TestSmallInstancesGetThinLinesOnABareBackground(t *testing.T) {
	m := drawn(200, 200, func(x, y int) int {
		if x%20 < 14 || y%20 < 14 {
			return 1
		}
		return 2 + x/20 + y/20*10
	})
	var file strings.Builder
	if err := (Overlay{Picture: image.NewGray(image.Rect(0, 0, 200, 200)), Mask: m}).Write(&file); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{`stroke-width="0.5"`, `id="1" fill="#56b4e9" fill-opacity="0"`, `id="2" fill="#e69f00" stroke="#e69f00"`} {
		if !strings.Contains(file.String(), want) {
			t.Errorf("there is no %s", want)
		}
	}
}
