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
		if _, _, err := budget.Reserve(t.Context(), 2.5e9); err == nil || err.Error() != "needs about 2.5 GB of memory but 100 MB is available" {
			t.Errorf("reserving too much: %v", err)
		}
		_, release, err := budget.Reserve(t.Context(), 100e6)
		if err != nil {
			t.Fatal(err)
		}
		ctx, cancel := context.WithCancel(t.Context())
		go func() {
			synctest.Wait()
			cancel()
		}()
		if _, _, err := budget.Reserve(ctx, 1); !errors.Is(err, context.Canceled) {
			t.Errorf("a job beside one that needs everything did not wait: %v", err)
		}
		release()
		for range 2 {
			if _, _, err := budget.Reserve(t.Context(), 25e6); err != nil {
				t.Error(err)
			}
		}
	})
}

func TestAClaimWaitsForTheOtherJob(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		budget := NewBudget(100e6)
		first, release, _ := budget.Reserve(t.Context(), 10e6)
		second, _, _ := budget.Reserve(t.Context(), 10e6)
		if _, short := errors.AsType[*Shortage](Claim(first, 95e6)); !short {
			t.Error("a claim beyond the budget was not refused")
		}
		done := make(chan error, 1)
		go func() { done <- Claim(second, 80e6) }()
		if synctest.Wait(); len(done) > 0 {
			t.Fatal("the claim did not wait")
		}
		if release(); <-done != nil {
			t.Error("the claim failed")
		}
	})
}
