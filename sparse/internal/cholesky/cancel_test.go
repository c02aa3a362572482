package cholesky

import (
	"slices"
	"testing"

	"github.com/spectralseg/spectralseg/sparse/internal/kernel"
	"github.com/spectralseg/spectralseg/sparse/internal/ordering"
	"github.com/spectralseg/spectralseg/sparse/internal/poll/polltest"
)

// watchedClique is a complete graph that records the most entries read between two polls of its context.
type watchedClique struct {
	ctx           polltest.Context
	cols          []int32
	values        []float64
	polls         int64
	read, longest int
}

func newWatchedClique(n int) (m *watchedClique, order []int) {
	m = &watchedClique{values: slices.Repeat([]float64{1}, n)}
	for i := range n {
		m.cols, order = append(m.cols, int32(i)), append(order, i)
	}
	return m, order
}

func (m *watchedClique) Size() int { return len(m.cols) }

func (m *watchedClique) Row(int) ([]int32, []float64) {
	if polls := m.ctx.Polls.Load(); polls > m.polls {
		m.polls, m.read = polls, 0
	}
	m.read += len(m.cols)
	m.longest = max(m.longest, m.read)
	return m.cols, m.values
}

func TestEveryStageWatchesTheContext(t *testing.T) {
	const n, mostEntries, mostFlops = 1200, 1 << 17, 1 << 21
	m, order := newWatchedClique(n)
	plan, err := Analyze(&m.ctx, m, order, ordering.Largest)
	if err != nil || m.longest > mostEntries {
		t.Errorf("planning read %d entries without a poll (error %v)", m.longest, err)
	}
	m.ctx.Polls.Store(0)
	m.polls, m.read, m.longest = 0, 0, 0
	factor, err := plan.FactorLaplacian(&m.ctx, 1, m.values)
	if polls := m.ctx.Polls.Load(); err != nil || m.longest > mostEntries || polls < n*n*n/3/mostFlops {
		t.Fatalf("factoring polled %d times, and read %d entries without a poll (error %v)", polls, m.longest, err)
	}
	var solving polltest.Context
	err = factor.Solve(&solving, make([]kernel.Quad, factor.Length()))
	if err != nil || solving.Polls.Load() < 3 {
		t.Errorf("solving polled %d times (error %v)", solving.Polls.Load(), err)
	}
}
