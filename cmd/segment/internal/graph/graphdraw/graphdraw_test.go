package graphdraw

import (
	"bytes"
	"encoding/xml"
	"image"
	"image/color"
	"image/png"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/spectralseg/spectralseg/sparse"
)

var awkwardNames = []string{`</title><script>alert(1)</script>`, `"a" & 'b' ]]>`, "<!-- 猫", "bell\a"}

// pathFigure joins the points in order. The first vertices have awkward names.
func pathFigure(t *testing.T, axes ...[]float64) Figure {
	t.Helper()
	var edges []sparse.Entry
	for v := 1; v < len(axes[0]); v++ {
		edges = append(edges, sparse.Entry{Row: v, Col: v - 1, Value: 1})
	}
	weights, err := sparse.NewSymmetric(len(axes[0]), edges)
	if err != nil {
		t.Fatal(err)
	}
	return Figure{Title: awkwardNames[0], Weights: weights, Axes: axes, Name: func(v int) string {
		if v < len(awkwardNames) {
			return awkwardNames[v]
		}
		return strconv.Itoa(v)
	}}
}

type parsedSVG struct {
	Width  float64 `xml:"width,attr"`
	Height float64 `xml:"height,attr"`
	Title  string  `xml:"title"`
	Dots   []struct {
		X     float64 `xml:"cx,attr"`
		Y     float64 `xml:"cy,attr"`
		R     float64 `xml:"r,attr"`
		Title string  `xml:"title"`
	} `xml:"g>circle"`
	Paths []struct {
		D string `xml:"d,attr"`
	} `xml:"g>path"`
	Texts []string `xml:"g>text"`
}

func svgOf(t *testing.T, f Figure) (svg parsedSVG) {
	t.Helper()
	var text bytes.Buffer
	if err := Place(f).WriteSVG(&text); err != nil {
		t.Fatal(err)
	}
	if err := xml.Unmarshal(text.Bytes(), &svg); err != nil {
		t.Fatal(err)
	}
	return svg
}

func TestSVGKeepsShapeAndNames(t *testing.T) {
	f := pathFigure(t, []float64{0, 4e-9, 4e-9, 0}, []float64{0, 0, 2e-9, 2e-9})
	f.Labels = true
	svg := svgOf(t, f)
	if right, up := svg.Dots[1].X-svg.Dots[0].X, svg.Dots[1].Y-svg.Dots[2].Y; !(up > 100 && math.Abs(right-2*up) < 0.05) {
		t.Errorf("a rectangle of 2 by 1 runs %g to the right and %g up", right, up)
	}
	if lines := strings.Count(svg.Paths[0].D, "L"); lines != 3 || svg.Title != f.Title {
		t.Errorf("%d lines and the title %q", lines, svg.Title)
	}
	for v, name := range awkwardNames {
		name = strings.ReplaceAll(name, "\a", "\ufffd")
		if svg.Dots[v].Title != name || !slices.Contains(svg.Texts, name) {
			t.Errorf("the name %q became the tooltip %q, among the labels %q", name, svg.Dots[v].Title, svg.Texts)
		}
	}
}

func TestVerticesOnOnePointStayVisible(t *testing.T) {
	for _, n := range []int{1, 2, 12, 200, 700} {
		xs, ys := make([]float64, n), make([]float64, n)
		for v := range n {
			xs[v] = float64(v%2) + 1e-12*float64(v)
		}
		svg := svgOf(t, pathFigure(t, xs, ys))
		for v, a := range svg.Dots {
			if !(a.X > a.R && a.Y > a.R && a.X < svg.Width-a.R && a.Y < svg.Height-a.R) {
				t.Fatalf("%d vertices: %+v is off the page", n, a)
			}
			for _, b := range svg.Dots[:v] {
				if math.Hypot(a.X-b.X, a.Y-b.Y) < a.R {
					t.Fatalf("%d vertices: %+v hides %+v", n, a, b)
				}
			}
		}
	}
}

func TestLargeSVGHasFewElements(t *testing.T) {
	xs := make([]float64, mostNamedDots+1)
	for v := range xs {
		xs[v] = float64(v)
	}
	svg := svgOf(t, pathFigure(t, xs, xs))
	marks := 0
	for _, p := range svg.Paths {
		marks += strings.Count(p.D, "M")
	}
	if elements := len(svg.Paths) + len(svg.Dots); marks != 2*len(xs)-1 || elements > len(xs)/100 {
		t.Errorf("%d lines and dots in %d elements, for a path of %d vertices", marks, elements, len(xs))
	}
}

func TestPNGShowsWhatTheSVGDoes(t *testing.T) {
	f := pathFigure(t, []float64{0, 3, 1}, []float64{0, 1, 2})
	f.Part = []int{0, 0, 1}
	svg := svgOf(t, f)
	var data bytes.Buffer
	if err := Place(f).WritePNG(t.Context(), &data, 2*int(svg.Width)); err != nil {
		t.Fatal(err)
	}
	img, err := png.Decode(&data)
	if err != nil {
		t.Fatal(err)
	}
	if want := image.Pt(2*int(svg.Width), 2*int(svg.Height)); img.Bounds().Size() != want {
		t.Fatalf("size %v, want %v", img.Bounds().Size(), want)
	}
	between := func(a, b int) color.Color {
		return color.RGBAModel.Convert(img.At(int(svg.Dots[a].X+svg.Dots[b].X), int(svg.Dots[a].Y+svg.Dots[b].Y)))
	}
	for v, part := range f.Part {
		if between(v, v) != partInks[part] {
			t.Errorf("vertex %d has the colour %v, want %v", v, between(v, v), partInks[part])
		}
	}
	if between(0, 1) == paper || between(1, 2) == paper || between(0, 2) != paper {
		t.Errorf("the edges have the colours %v and %v, and the gap %v", between(0, 1), between(1, 2), between(0, 2))
	}
}

func TestLineLeavesItsAreaInInk(t *testing.T) {
	checkLineArea(t, 3)
	checkLineArea(t, 0.4)
}

func checkLineArea(t *testing.T, width float64) {
	const length = 60
	for angle := 0.0; angle < 2*math.Pi; angle += math.Pi / 12 {
		c := newCanvas(200, 200, 200)
		from := point{100.3, 99.6}
		c.line(from, from.plus(point{math.Cos(angle), math.Sin(angle)}.times(length)), pen{color.RGBA{}, width}, 1)
		area := 0.0
		for _, pixel := range c.pixels {
			area += 1 - float64(pixel[0])/255
		}
		if want := length*width + math.Pi*width*width/4; math.Abs(area/want-1) > 0.03 {
			t.Errorf("at angle %.2f the ink covers %.1f, want %.1f", angle, area, want)
		}
	}
}
