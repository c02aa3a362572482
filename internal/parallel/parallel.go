// Package parallel spreads loops over the processor's cores.
//
// Work is always cut into the same pieces, whatever the number of threads. A caller that keeps one partial
// result per piece and combines them in order therefore gets the same bits on every run.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// For calls body(i) once for each i in [0, n) and returns when all calls have.
func For(n int, body func(i int)) {
	workers := min(n, runtime.GOMAXPROCS(0))
	if workers <= 1 {
		for i := range n {
			body(i)
		}
		return
	}
	var next atomic.Int64
	// Counting pieces, not workers, spares a short loop the wait for a thread that is still waking up.
	var pending sync.WaitGroup
	pending.Add(n)
	work := func() {
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			body(i)
			pending.Done()
		}
	}
	for range workers - 1 {
		go work()
	}
	work()
	pending.Wait()
}

// Ranges cuts [0, n) into runs of length grain, the last perhaps shorter, and calls body once for each.
// The run that starts at lo is piece number lo/grain.
func Ranges(n, grain int, body func(lo, hi int)) {
	For((n+grain-1)/grain, func(i int) { body(i*grain, min(n, (i+1)*grain)) })
}

// Do runs the tasks side by side and returns when all have.
func Do(tasks ...func()) {
	For(len(tasks), func(i int) { tasks[i]() })
}
