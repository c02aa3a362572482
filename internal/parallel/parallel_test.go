package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
)

func TestRangesVisitEveryIndexOnceInFixedPieces(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, threads := range []int{1, 2, 8} {
		runtime.GOMAXPROCS(threads)
		for _, n := range []int{0, 1, 7, 8, 1000} {
			visits := make([]int, n)
			Ranges(n, 8, func(lo, hi int) {
				if lo%8 != 0 || hi != min(n, lo+8) {
					t.Errorf("%d threads: piece [%d, %d) of %d", threads, lo, hi, n)
				}
				for i := lo; i < hi; i++ {
					visits[i]++
				}
			})
			for i, count := range visits {
				if count != 1 {
					t.Fatalf("%d threads: index %d of %d visited %d times", threads, i, n, count)
				}
			}
		}
	}
}

func TestNestedAndSimultaneousLoopsAllFinish(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	var calls atomic.Int64
	var callers sync.WaitGroup
	for range 3 {
		callers.Go(func() {
			for range 50 {
				For(5, func(int) { For(4, func(int) { calls.Add(1) }) })
			}
		})
	}
	callers.Wait()
	if got := calls.Load(); got != 3*50*5*4 {
		t.Errorf("%d calls", got)
	}
}
