package baselines

import (
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// isLetter draws rows of boxes with a bar across, whose strokes have the given width.
func isLetter(x, y, stroke int) bool {
	column, row := x/stroke%7, y/stroke%11
	return column >= 2 && row >= 4 && (column == 2 || column == 6 || row%3 == 1)
}

// checkPrint photographs ink on paper, and wants nearly all of it back.
func checkPrint(t *testing.T, name string, width, height int, isInk func(x, y int) bool, light func(x, y int) float64) {
	t.Helper()
	rng := rand.New(rand.NewPCG(5, 5))
	m := method(Sauvola).labels(t, gray(width, height, func(x, y int) int {
		shade := 240.0
		if isInk(x, y) {
			shade = 35
		}
		return int(max(shade*light(x, y)+2*rng.NormFloat64(), 0))
	}), Options{})
	both, either := 0, 0
	for i, label := range m.Labels {
		found, drawn := label == 2, isInk(i%width, i/width)
		if found && drawn {
			both++
		}
		if found || drawn {
			either++
		}
	}
	if overlap := float64(both) / float64(either); overlap < 0.99 {
		t.Errorf("%s: the print overlaps by %.3f", name, overlap)
	}
}

func TestSauvolaFindsPrintUnderUnevenLight(t *testing.T) {
	falling := func(x, _ int) float64 { return 1 - 0.8*float64(x)/600 }
	for _, stroke := range []int{1, 3, 12, 30} {
		checkPrint(t, fmt.Sprint("strokes of ", stroke), 600, 400, func(x, y int) bool { return isLetter(x, y, stroke) }, falling)
	}
	// The light must change little within a window, so a narrow shadow needs small print.
	gutter := func(x, _ int) float64 { return 1 - 0.7*math.Exp(-math.Pow(float64(x-300)/70, 2)) }
	checkPrint(t, "gutter", 600, 400, func(x, y int) bool { return isLetter(x, y, 3) }, gutter)
}

func TestSauvolaFillsWideDarkAreas(t *testing.T) {
	for name, area := range map[string]image.Rectangle{
		"figure": image.Rect(200, 100, 520, 280), "bar to the border": image.Rect(0, 0, 600, 90),
	} {
		checkPrint(t, name, 600, 400, func(x, y int) bool { return image.Pt(x, y).In(area) || isLetter(x, y, 2) && y > 300 },
			func(x, _ int) float64 { return 1 - 0.6*float64(x)/600 })
	}
}

func TestSauvolaKeepsThePaperInAHardShadow(t *testing.T) {
	m := method(Sauvola).labels(t, gray(400, 200, func(x, y int) int {
		if isLetter(x, y, 2) {
			return 20
		}
		return 230 - 150*(x/200)
	}), Options{})
	for i, label := range m.Labels {
		if x, y := i%400, i/400; x > 230 && (label == 2) != isLetter(x, y, 2) {
			t.Fatalf("pixel (%d, %d) has label %d", x, y, label)
		}
	}
}

func TestSauvolaFindsNothingOnBlankPaper(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	result, err := Sauvola(t.Context(), gray(200, 100, func(x, _ int) int { return 240 - x/2 + rng.IntN(9) }), Options{K: 2})
	if err != nil || slices.Max(result.Mask.Labels) != 1 || len(result.Notes) != 1 {
		t.Errorf("got %+v, %v", result.Notes, err)
	}
}
