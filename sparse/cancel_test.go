package sparse_test

import (
	"context"
	"errors"
	"testing"

	"github.com/spectralseg/spectralseg/sparse"
	"github.com/spectralseg/spectralseg/sparse/internal/poll/polltest"
)

// checkCancelling cancels a call at polls spread over its whole run. Each time it must fail, and do little more.
func checkCancelling(t *testing.T, leastPolls int64, call func(context.Context) error) {
	t.Helper()
	var whole polltest.Context
	if err := call(&whole); err != nil || whole.Polls.Load() < leastPolls {
		t.Fatalf("%d polls, want at least %d (error %v)", whole.Polls.Load(), leastPolls, err)
	}
	// The last few polls are left out, since their number may depend on how threads shared the work.
	for at := int64(1); at < whole.Polls.Load()*9/10; at += 1 + at/2 {
		ctx := &polltest.Context{CancelAt: at}
		if err := call(ctx); !errors.Is(err, context.Canceled) || ctx.Polls.Load() > at+100 {
			t.Errorf("cancelled at poll %d, it went on to %d and gave the error %v", at, ctx.Polls.Load(), err)
		}
	}
}

func TestCancellingTheCheck(t *testing.T) {
	m, start := complete(600).matrix(t), []int{0}
	var cols []int32
	var values []float64
	for i := range m.Size() {
		c, v := m.Row(i)
		cols, values, start = append(cols, c...), append(values, v...), append(start, len(cols)+len(c))
	}
	checkCancelling(t, int64(len(cols))>>17, func(ctx context.Context) error {
		_, err := sparse.NewSymmetricCSRContext(ctx, start, cols, values)
		return err
	})
}

func TestCancellingEigenpairs(t *testing.T) {
	m := lattice(30, 30, 6).matrix(t)
	for _, order := range [][]int{nil, sparse.GridOrder(30, 30, 6)} {
		checkCancelling(t, 100, func(ctx context.Context) error {
			_, err := sparse.LowestEigenpairs(ctx, m, 6, sparse.EigenOptions{Order: order})
			return err
		})
	}
}

func TestCancellingLanczos(t *testing.T) {
	m := path(100).matrix(t)
	checkCancelling(t, 100, func(ctx context.Context) error {
		_, err := sparse.Lanczos(ctx, m, 2, sparse.LanczosOptions{})
		return err
	})
}
