package instance

import (
	"context"
	"image"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/spectralseg/spectralseg/pixelgraph/internal/contour"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/contour/contourtest"
)

// shown is a picture whose samples suit one grid.
func shown(rgb [][3]float32, width int) Picture {
	return Picture{Exposure: contour.Measure(rgb), Samples: func(_ context.Context, _ image.Point, window image.Rectangle) (part [][3]float32, _ error) {
		for y := 2 * window.Min.Y; y < 2*window.Max.Y; y++ {
			part = append(part, rgb[y*2*width:][2*window.Min.X:2*window.Max.X]...)
		}
		return part, nil
	}}
}

func TestTheNetworkAgreesWithPyTorch(t *testing.T) {
	rgb, grid := contourtest.BrightSquare()
	marks, err := shown(rgb, grid.X).mark(t.Context(), grid, image.Rectangle{Max: grid})
	if err != nil {
		t.Fatal(err)
	}
	want, err := contourtest.Answers(t).Floats("answer", grid.Y, grid.X, 6)
	if err != nil {
		t.Fatal(err)
	}
	for node, m := range marks.Nodes {
		for i, got := range []float32{m.Right, m.Down, m.Instance, m.Line, m.Core, m.Octave} {
			// Relative, since most probabilities are small. The background has no octave.
			if want := want[6*node+i]; (i < 5 || got != 0) && !(math.Abs(float64(got-want)) <= 0.05*float64(want)+1e-5) {
				t.Fatalf("value %d of node %d is %g, want %g", i, node, got, want)
			}
		}
	}
}

func TestTilesLeaveNoSeam(t *testing.T) {
	const pitch, discs = 16, 40 // One lies across the seam.
	grid := image.Pt(pitch*discs, 2*pitch)
	rgb := make([][3]float32, 4*grid.X*grid.Y)
	for i := range rgb {
		x, y := i%(2*grid.X), i/(2*grid.X)
		if rgb[i] = [3]float32{40, 40, 40}; math.Hypot(float64((x+pitch)%(2*pitch)-pitch), float64(y-2*pitch)) < 10 {
			rgb[i] = [3]float32{200, 200, 200}
		}
	}
	marks, err := shown(rgb, grid.X).mark(t.Context(), grid, image.Rectangle{Max: grid})
	if err != nil {
		t.Fatal(err)
	}
	for y := range grid.Y {
		for x := tileSide - pitch; x < tileSide+pitch; x++ {
			if at, within := marks.Nodes[y*grid.X+x], marks.Nodes[y*grid.X+x-10*pitch]; math.Abs(float64(at.Instance-within.Instance)) > 0.05 {
				t.Fatalf("at (%d, %d) the probability is %g, and in the same pattern within a tile %g", x, y, at.Instance, within.Instance)
			}
		}
	}
}

// piecesOf reads a map: capitals are cores, small letters the rest of instances, and # lines.
func piecesOf(colors [][3]float32, rows ...string) (roles []Role, areas []int) {
	m := &Marks{Width: len(rows[0]), Height: len(rows)}
	for y, row := range rows {
		for x, c := range []byte(row) {
			var mark Mark
			switch {
			case c == '#':
				mark.Line = 1
			case c >= 'a':
				mark.Instance = 1
			case c >= 'A':
				mark.Instance, mark.Core = 1, 1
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
	pieces := m.divide().Pieces(append(colors, make([][3]float32, len(m.Nodes))...), func(int) bool { return true })
	areas = make([]int, len(pieces.Roles))
	for _, piece := range pieces.Of {
		areas[piece]++
	}
	return pieces.Roles, areas
}

func TestInstancesStayApartAndWhole(t *testing.T) {
	roles, areas := piecesOf(nil,
		".aaabbb...ccccccc.........",
		".aAabBb...cCcccCc....d....", // two that touch, one with two cores, and a speck
		".aaabbb...ccccccc.........",
		"..........................",
	)
	if !slices.Equal(roles, []Role{Background, Instance, Instance, Instance}) || !slices.Equal(areas, []int{4*26 - 39, 9, 9, 21}) {
		t.Errorf("got the roles %v and areas %v", roles, areas)
	}
}

func TestALineGoesOnAcrossACorner(t *testing.T) {
	bare := strings.Repeat(".", 26)
	roles, areas := piecesOf(nil, bare, "#############.............", ".............#############", bare)
	if !slices.Equal(roles, []Role{Background, Line, Background}) || !slices.Equal(areas, []int{39, 26, 39}) {
		t.Errorf("got the roles %v and areas %v", roles, areas)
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
	// Three columns keep their width: the faded one, and those on the grid's edge.
	roles, areas := piecesOf(colors, bare, bare, line, line, line, bare, bare)
	if !slices.Equal(roles, []Role{Background, Line, Background}) || !slices.Equal(areas, []int{3*width - 3, width + 6, 3*width - 3}) {
		t.Errorf("got the roles %v and areas %v", roles, areas)
	}
}
