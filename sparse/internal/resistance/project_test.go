package resistance

import (
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"testing"

	"github.com/spectralseg/spectralseg/sparse"
	"github.com/spectralseg/spectralseg/sparse/internal/edges"
)

// clusters returns random graphs of the given size in a chain, each tied to the next by two edges of the given weight.
func clusters(count, size, degree int, decades, tie float64) (entries []sparse.Entry) {
	random := rand.New(rand.NewPCG(1, 2))
	for first := 0; first < count*size; first += size {
		for range size * degree / 2 {
			weight := math.Pow(10, decades*(random.Float64()-0.5))
			entries = append(entries, sparse.Entry{Row: first + random.IntN(size), Col: first + random.IntN(size), Value: weight})
		}
		for k := 0; k < 2 && first > 0; k++ {
			entries = append(entries, sparse.Entry{Row: first - 1 - k, Col: first + k, Value: tie})
		}
	}
	return entries
}

func listed(t *testing.T, n int, entries []sparse.Entry) (*sparse.Symmetric, edges.Graph, float64) {
	t.Helper()
	m, err := sparse.NewSymmetric(n, entries)
	if err != nil {
		t.Fatal(err)
	}
	g, scale, err := edges.List(t.Context(), m)
	if err != nil {
		t.Fatal(err)
	}
	return m, g, scale
}

func TestProjectionsKeepTheirAccuracy(t *testing.T) {
	const n, accuracy = 600, 0.2
	for name, entries := range map[string][]sparse.Entry{
		"expander":              clusters(1, n, 10, 0, 0),
		"trees and cycles":      clusters(1, n, 2, 1, 0),
		"components":            clusters(6, n/6, 8, 1, 0),
		"bottlenecks":           clusters(20, n/20, 12, 0, 1),
		"faint bottlenecks":     clusters(20, n/20, 12, 0, 1e-60),
		"heavy ties":            clusters(20, n/20, 12, 0, 1e60),
		"weights in 12 decades": clusters(1, n, 8, 12, 0),
		"weights in 90 decades": clusters(1, n, 8, 90, 0),
	} {
		m, g, scale := listed(t, n, entries)
		want, err := Exact(t.Context(), m, g, scale)
		if err != nil {
			t.Fatal(name, err)
		}
		got, err := Project(t.Context(), g, accuracy, 1)
		if err != nil {
			t.Fatal(name, err)
		}
		outside, worst, squares := 0, 0.0, 0.0
		for i, value := range got.Values {
			relative := math.Abs(value/want[i] - 1)
			if worst, squares = max(worst, relative), squares+relative*relative; !(relative <= accuracy) {
				outside++
			}
		}
		// The standard error is at most half the accuracy.
		rms := math.Sqrt(squares / float64(len(want)))
		if 20*outside > len(want) || !(worst < 2.5*accuracy && rms < 1.2*got.TypicalError && got.TypicalError <= accuracy/2) {
			t.Errorf("%s: %d of %d are outside, by up to %g; the typical error is %g, reported as %g", name, outside, len(want), worst, rms, got.TypicalError)
		}
	}
}

func TestProjectionsDependOnTheSeedAlone(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	_, g, _ := listed(t, 200, clusters(2, 100, 6, 2, 1))
	project := func(threads int, seed uint64) *Estimate {
		runtime.GOMAXPROCS(threads)
		estimate, err := Project(t.Context(), g, 0.5, seed)
		if err != nil {
			t.Fatal(err)
		}
		return estimate
	}
	if first := project(1, 1); !reflect.DeepEqual(first, project(3, 1)) || reflect.DeepEqual(first, project(1, 2)) {
		t.Error("the estimates change with the threads, or not with the seed")
	}
}
