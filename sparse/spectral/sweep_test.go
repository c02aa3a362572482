package spectral_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/spectralseg/spectralseg/sparse"
	"github.com/spectralseg/spectralseg/sparse/internal/poll/polltest"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

// priceAbove prices the cut that takes the vertices whose value is at least the threshold.
func priceAbove(g *sparse.Symmetric, values []float64, threshold float64, by spectral.Criterion) float64 {
	var severed, high, low float64
	for i, degree := range g.RowSums() {
		if values[i] < threshold {
			low += degree
			continue
		}
		high += degree
		cols, weights := g.Row(i)
		for p, j := range cols {
			if values[j] < threshold {
				severed += weights[p]
			}
		}
	}
	if by == spectral.Conductance {
		return severed / min(high, low)
	}
	return severed/high + severed/low
}

func TestSweepMatchesBruteForce(t *testing.T) {
	for seed := range uint64(40) {
		random, by := rand.New(rand.NewPCG(seed, 0)), spectral.Criterion(seed%2)
		g := randomConnected(t, 5+int(seed), seed)
		values := make([]float64, g.Size())
		for i := range values {
			values[i] = random.NormFloat64()
		}
		want := math.Inf(1)
		for _, threshold := range slices.Sorted(slices.Values(values))[1:] {
			want = min(want, priceAbove(g, values, threshold, by))
		}
		cut, err := spectral.Sweep(g, values, by)
		if err != nil || math.Abs(cut.Cost-want) > 1e-12*want {
			t.Fatalf("seed %d: got %v and %v, want %v", seed, cut.Cost, err, want)
		}
		for i, high := range cut.Side {
			if values[i] = 0; high {
				values[i] = 1
			}
		}
		if got := priceAbove(g, values, 1, by); !(math.Abs(got-want) <= 1e-12*want) {
			t.Fatalf("seed %d: the sides cost %v, want %v", seed, got, want)
		}
	}
}

func TestSweepTellsFaintEdgesApart(t *testing.T) {
	g := chain(t, 0.1, 0.7, 1e-40, 0.3, 0.9, 1e-50, 0.5)
	cut, err := spectral.Sweep(g, []float64{0, 1, 2, 3, 4, 5, 6, 7}, spectral.Conductance)
	if err != nil || slices.Index(cut.Side, true) != 6 || math.Abs(cut.Cost/1e-50-1) > 1e-12 {
		t.Errorf("got %v, %v", cut, err)
	}
}

func TestSweepErrors(t *testing.T) {
	for _, values := range [][]float64{{1}, {1, math.NaN()}} {
		if _, err := spectral.Sweep(chain(t, 1), values, spectral.Conductance); err == nil {
			t.Errorf("%v was accepted for two vertices", values)
		}
	}
	if _, err := spectral.Sweep(chain(t), []float64{1}, spectral.Conductance); err == nil {
		t.Error("one vertex was cut")
	}
}

func TestCriterionNames(t *testing.T) {
	if got := fmt.Sprint(spectral.Conductance, spectral.NormalizedCut, spectral.Criterion(7)); got != "conductance normalized cut Criterion(7)" {
		t.Errorf("got %q", got)
	}
}

func TestSweepWatchesTheContext(t *testing.T) {
	const entries = 700 * 699
	g, whole := family(t, "complete:700", 0), new(polltest.Context)
	if _, err := spectral.SweepContext(whole, g, g.RowSums(), spectral.Conductance); err != nil || whole.Polls.Load() < 3*entries>>17 {
		t.Errorf("%d polls in three passes over %d entries (error %v)", whole.Polls.Load(), entries, err)
	}
	late := &polltest.Context{CancelAt: whole.Polls.Load()}
	if _, err := spectral.SweepContext(late, g, g.RowSums(), spectral.Conductance); !errors.Is(err, context.Canceled) {
		t.Errorf("error %v, want cancellation", err)
	}
}
