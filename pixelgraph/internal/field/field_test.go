package field

import (
	"image"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/spectralseg/spectralseg/pixelgraph/internal/contour"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/contour/contourtest"
)

func TestTheNetworksAgreeWithPyTorch(t *testing.T) {
	const width, height = 21, 18
	var rgb [][3]float32 // as tools/fit/export.py makes it
	for c := range slices.Chunk(contourtest.Wave(12*width*height), 3) {
		level := float32(100)
		if image.Pt(len(rgb)%(2*width), len(rgb)/(2*width)).In(image.Rect(10, 8, 26, 24)) {
			level = 200
		}
		rgb = append(rgb, [3]float32{level + 10*c[0], level + 10*c[1], level + 10*c[2]})
	}
	file := contourtest.Answers(t)
	check := func(name string, got []float32, shape ...int) {
		want, err := file.Floats(name, shape...)
		if err != nil {
			t.Fatal(err)
		}
		for i := range want { // relative, since most probabilities are small; the weights have 16 bits
			if !(math.Abs(float64(got[i]-want[i])) <= 0.03*float64(want[i])+1e-6) {
				t.Fatalf("%s[%d] is %g, want %g", name, i, got[i], want[i])
			}
		}
	}

	var arena contour.Arena
	nodes, _ := contour.Input(&arena, rgb, width, height, 0)
	verdict, err := Survey(&arena, nodes)
	if err != nil {
		t.Fatal(err)
	}
	check("verdict", []float32{float32(verdict.Photograph), float32(verdict.Field), float32(verdict.Size)}, 3)

	marks, err := Spot(t.Context(), rgb, width, height)
	if err != nil {
		t.Fatal(err)
	}
	var probabilities []float32
	for _, m := range marks.Nodes {
		probabilities = append(probabilities, m.Right, m.Down, m.Thing, m.Line, m.Core)
	}
	check("marks", probabilities, height, width, 5)
}

// marksOf reads a map: capitals are cores, small letters the rest of instances, and # lines.
func marksOf(rows ...string) *Marks {
	m := &Marks{Width: len(rows[0]), Height: len(rows)}
	for y, row := range rows {
		for x, c := range []byte(row) {
			var mark Mark
			switch {
			case c == '#':
				mark.Line = 1
			case c >= 'a':
				mark.Thing = 1
			case c >= 'A':
				mark.Thing, mark.Core = 1, 1
			}
			if x+1 < m.Width && row[x+1]|' ' != c|' ' {
				mark.Right = 0.9
			}
			if y+1 < m.Height && rows[y+1][x]|' ' != c|' ' {
				mark.Down = 0.9
			}
			m.Nodes = append(m.Nodes, mark)
		}
	}
	return m
}

func TestDivideKeepsInstancesApartAndWhole(t *testing.T) {
	pieces := marksOf(
		".aaabbb...ccccccc.........",
		".aAabBb...cCcccCc....d....", // two that touch, one with two cores, and a speck
		".aaabbb...ccccccc.........",
		"..........................",
		"#############.............", // one line, though its halves meet at a corner
		".............#############",
		"..........................",
	).Divide(make([][3]float32, 26*7), func(int) bool { return true })
	roles, areas := []Role{Ground, Thing, Thing, Thing, Line, Ground}, []int{4*26 + 13 - 39, 9, 9, 21, 26, 26 + 13}
	if !slices.Equal(pieces.Roles, roles) || !slices.Equal(pieces.Areas, areas) {
		t.Errorf("got the roles %v and areas %v, want %v and %v", pieces.Roles, pieces.Areas, roles, areas)
	}
}

func TestALineIsTrimmedToItsInkAndStaysClosed(t *testing.T) {
	const width = 30
	bare, line := strings.Repeat(".", width), strings.Repeat("#", width)
	colors := make([][3]float32, 7*width)
	for x := range width {
		if x != 12 { // where the ink has faded
			colors[3*width+x][0] = 60
		}
	}
	pieces := marksOf(bare, bare, line, line, line, bare, bare).Divide(colors, func(int) bool { return true })
	// Three columns keep their width: the faded one, and those on the grid's edge.
	roles, areas := []Role{Ground, Line, Ground}, []int{3*width - 3, width + 6, 3*width - 3}
	if !slices.Equal(pieces.Roles, roles) || !slices.Equal(pieces.Areas, areas) {
		t.Errorf("got the roles %v and areas %v, want %v and %v", pieces.Roles, pieces.Areas, roles, areas)
	}
}
