package batch

import (
	"slices"
	"testing"
	"testing/synctest"
	"time"
)

func TestInOrderKeepsTheOrderOfSlowAndQuickWork(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var got []int
		start := time.Now()
		InOrder(t.Context(), 4, 2, func(i int, tell func(int)) {
			tell(2 * i)
			time.Sleep([]time.Duration{3, 1, 1, 1}[i] * time.Second)
			tell(2*i + 1)
		}, func(i int) { got = append(got, i) })
		// On the test's own clock, one worker does the three quick items while the other does the slow one.
		if !slices.Equal(got, []int{0, 1, 2, 3, 4, 5, 6, 7}) || time.Since(start) != 3*time.Second {
			t.Errorf("got %v after %v", got, time.Since(start))
		}
	})
}
