package batch

import (
	"context"
	"sync"
	"sync/atomic"
)

// InOrder calls work for 0 to n-1, on several goroutines, and passes what they tell in that order to use.
// It starts nothing new once ctx is done.
func InOrder[T any](ctx context.Context, n, workers int, work func(i int, tell func(T)), use func(T)) {
	var (
		started atomic.Int64
		mu      sync.Mutex
		waiting = map[int][]T{}
		ended   = map[int]bool{}
		current int // the first that has not ended
		running sync.WaitGroup
	)
	deliver := func(i int, end bool, results ...T) {
		mu.Lock()
		defer mu.Unlock()
		waiting[i], ended[i] = append(waiting[i], results...), end
		for ; ; current++ {
			for _, result := range waiting[current] {
				use(result)
			}
			if delete(waiting, current); !ended[current] {
				return
			}
			delete(ended, current)
		}
	}
	for range min(n, workers) {
		running.Go(func() {
			for ctx.Err() == nil {
				i := int(started.Add(1)) - 1
				if i >= n {
					return
				}
				work(i, func(result T) { deliver(i, false, result) })
				deliver(i, true)
			}
		})
	}
	running.Wait()
}
