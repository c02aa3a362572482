package look

import (
	"image/color"
	"math"
	"testing"

	"github.com/spectralseg/spectralseg/internal/cielab"
)

func drawn(width, height int, label func(x, y int) int) *Look {
	labels := make([]uint16, width*height)
	for i := range labels {
		labels[i] = uint16(label(i%width, i/width))
	}
	return Of(labels, width)
}

// squares draws instances of side 6 on the background 1, with columns of them to a row.
func squares(pitch, columns int) func(x, y int) int {
	return func(x, y int) int {
		if x%pitch < pitch-6 || y%pitch < pitch-6 {
			return 1
		}
		return 2 + x/pitch + y/pitch*columns
	}
}

func TestEachLabelOfAPaletteHasItsOwnTint(t *testing.T) {
	seen := map[color.RGBA]bool{}
	for label := range 256 {
		seen[Tint(label)] = true
	}
	if len(seen) != 256 {
		t.Errorf("%d colours for 256 labels", len(seen))
	}
}

func TestBackgroundAndWidth(t *testing.T) {
	for name, c := range map[string]struct {
		label      func(x, y int) int
		background int
		width      float64
	}{
		"one segment":          {func(_, _ int) int { return 1 }, 0, math.Inf(1)},
		"all left out":         {func(_, _ int) int { return 0 }, 0, math.Inf(1)},
		"a large foreground":   {func(x, y int) int { return 1 + x/500*(y/500) }, 0, math.Inf(1)},
		"many instances":       {squares(10, 90), 1, 6},
		"a few instances":      {squares(220, 5), 1, 6},
		"instances as one":     {func(x, y int) int { return min(squares(15, 60)(x, y), 2) }, 1, 6},
		"a few specks":         {squares(450, 2), 0, math.Inf(1)},
		"specks among regions": {func(x, y int) int { return max(squares(220, 5)(x, y), 40*(x/700)) }, 0, math.Inf(1)},
		"tiles":                {func(x, y int) int { return 1 + x/20 + y/20*45 }, 0, 20},
	} {
		if l := drawn(900, 900, c.label); l.Background != c.background || math.Abs(l.Width-c.width) > 0.1 {
			t.Errorf("%s: the background is %d and the width %v", name, l.Background, l.Width)
		}
	}
}

func TestNeighborsDiffer(t *testing.T) {
	const columns = Tints // Each instance's own tint is then that of the instance above it.
	lab := func(c color.RGBA) [3]float32 { return cielab.FromSRGB(float32(c.R), float32(c.G), float32(c.B)) }
	for _, pitch := range []int{6, 9} { // touching and near
		l := drawn(columns*pitch, 8*pitch, squares(pitch, columns))
		for i := columns; i < 8*columns; i++ {
			for _, other := range []int{i - columns, i - 1} {
				d := cielab.SquaredDistance(lab(l.Color(2+i)), lab(l.Color(2+other)))
				if i%columns > 0 && d < leastDifference*leastDifference {
					t.Fatalf("pitch %d: instances %d and %d are %v and %v", pitch, i, other, l.Color(2+i), l.Color(2+other))
				}
			}
		}
	}
}

func TestAFewSegmentsKeepTheirTints(t *testing.T) {
	if l := drawn(300, 300, func(x, _ int) int { return 1 + x/10 }); len(l.Recolored) > 0 {
		t.Errorf("recoloured %v", l.Recolored)
	}
}
