package memory

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
)

func TestBudget(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		budget := NewBudget(100e6)
		if _, err := budget.Reserve(t.Context(), 2.5e9); err == nil || err.Error() != "needs about 2.5 GB of memory but 100 MB is available" {
			t.Errorf("reserving too much: %v", err)
		}
		release, err := budget.Reserve(t.Context(), 100e6)
		if err != nil {
			t.Fatal(err)
		}
		ctx, cancel := context.WithCancel(t.Context())
		go func() {
			synctest.Wait()
			cancel()
		}()
		if _, err := budget.Reserve(ctx, 1); !errors.Is(err, context.Canceled) {
			t.Errorf("a job beside one that needs everything did not wait: %v", err)
		}
		release()
		for range 2 {
			if _, err := budget.Reserve(t.Context(), 25e6); err != nil {
				t.Error(err)
			}
		}
	})
}
