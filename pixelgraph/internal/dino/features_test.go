package dino

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"reflect"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/spectralseg/spectralseg/internal/cpu"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/tensorfile"
)

// tools/fixtures/dino.py makes the files in testdata.
const tinyPath = "testdata/model.safetensors"

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// picture draws what the fixtures' script draws.
func picture(columns, rows int) [][3]float32 {
	rgb := make([][3]float32, columns*rows*PatchSide*PatchSide)
	for i := range rgb {
		x, y := i%(columns*PatchSide), i/(columns*PatchSide)
		for c := range 3 {
			rgb[i][c] = float32((x*x + 3*x*y + 7*y + 85*c + c*x) % 256)
		}
	}
	return rgb
}

func TestFeaturesMatchPyTorch(t *testing.T) {
	m := must(Load("testdata"))
	if m.Width() != 24 || m.Blocks() != 3 {
		t.Fatalf("%d blocks of width %d", m.Blocks(), m.Width())
	}
	for level := range cpu.Levels() {
		t.Run(level, func(t *testing.T) { compareWithPyTorch(t, m) })
	}
}

func compareWithPyTorch(t *testing.T, m *Model) {
	reference := must(tensorfile.Parse(must(os.ReadFile("testdata/features.safetensors"))))
	for _, grid := range [][2]int{{1, 1}, {3, 2}, {5, 3}, {2, 8}, {5, 5}, {13, 7}} {
		columns, rows := grid[0], grid[1]
		name, tokens := fmt.Sprintf("%dx%d", columns, rows), 1+columns*rows
		blocks := must(reference.Floats(name, 3, tokens, 24))
		for _, taps := range [][]int{{1, 2, 3}, {2}, {3, 1, 3}} {
			results := must(m.Features(t.Context(), picture(columns, rows), columns, rows, taps))
			for i, tap := range taps {
				// The values are about 1, and the factors of each product are rounded to 16 bits.
				if worst := greatestDifference(results[i], blocks[(tap-1)*tokens*24:][:tokens*24]); !(worst < 4e-3) {
					t.Errorf("%s, block %d of %v: off by %g", name, tap, taps, worst)
				}
			}
		}
	}
}

func greatestDifference(got, want []float32) float64 {
	if len(got) != len(want) {
		return math.Inf(1)
	}
	var worst float64
	for i := range want {
		worst = max(worst, math.Abs(float64(got[i]-want[i])))
	}
	return worst
}

// Strips of every length meet each way that panels, tiles and groups can end.
func TestSameBitsOnAnyNumberOfThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	m := must(Load(tinyPath))
	grids := [][2]int{{1, 70}, {40, 5}}
	for columns := 1; columns <= 49; columns++ {
		grids = append(grids, [2]int{columns, 1})
	}
	first := map[[2]int][][]float32{}
	for _, threads := range []int{1, 3, 16} {
		runtime.GOMAXPROCS(threads)
		for _, grid := range grids {
			got := must(m.Features(t.Context(), picture(grid[0], grid[1]), grid[0], grid[1], []int{3}))
			if threads == 1 {
				first[grid] = got
			} else if !reflect.DeepEqual(got, first[grid]) {
				t.Errorf("%v differs on %d threads", grid, threads)
			}
		}
	}
}

func TestCallsMayShareAModel(t *testing.T) {
	m := must(Load(tinyPath))
	var calls sync.WaitGroup
	var together [4][][]float32
	features := func(i int) [][]float32 { return must(m.Features(t.Context(), picture(9, 4+i), 9, 4+i, []int{3})) }
	for i := range together {
		calls.Go(func() { together[i] = features(i) })
	}
	calls.Wait()
	for i, got := range together {
		if !reflect.DeepEqual(got, features(i)) {
			t.Errorf("call %d differs from the same call alone", i)
		}
	}
}

// A countdown is a context that is cancelled once it has been asked often enough.
type countdown struct {
	context.Context
	left atomic.Int64
}

func (c *countdown) Err() error {
	if c.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancellingStopsWithinABlock(t *testing.T) {
	m := must(Load(tinyPath))
	// One group asks once a head and at least twice more in each of three blocks.
	for asked := range int64(15) {
		ctx := &countdown{Context: t.Context()}
		ctx.left.Store(asked)
		got, err := m.Features(ctx, picture(3, 2), 3, 2, []int{3})
		if got != nil || !errors.Is(err, context.Canceled) || ctx.left.Load() < -3 {
			t.Errorf("cancelled at question %d: error %v, after %d more", asked, err, -ctx.left.Load())
		}
	}
}

func TestFeaturesRefusesBadArguments(t *testing.T) {
	m := must(Load(tinyPath))
	spoilt := picture(2, 1)
	spoilt[30][1] = float32(math.NaN())
	for _, c := range []struct {
		rgb           [][3]float32
		columns, rows int
		taps          []int
		cause         string
	}{
		{nil, 0, 0, []int{1}, "patches"},
		{picture(2, 1), -2, -1, []int{1}, "patches"},
		{picture(2, 1), 2, 2, []int{1}, "patches"},
		{picture(2, 1), 2, 1, nil, "taps"},
		{picture(2, 1), 2, 1, []int{0}, "taps"},
		{picture(2, 1), 2, 1, []int{1, 4}, "taps"},
		{spoilt, 2, 1, []int{1}, "not finite"},
	} {
		if _, err := m.Features(t.Context(), c.rgb, c.columns, c.rows, c.taps); err == nil || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("%d x %d with taps %v: %v, want %q", c.columns, c.rows, c.taps, err, c.cause)
		}
	}
}
