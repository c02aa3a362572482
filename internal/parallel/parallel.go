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
//
// If a call panics or ends its goroutine, no further one begins. Once those under way have returned, the same
// happens on the caller's goroutine, where it can be recovered from.
func For(n int, body func(i int)) {
	workers := min(n, runtime.GOMAXPROCS(0))
	if workers <= 1 {
		for i := range n {
			body(i)
		}
		return
	}
	l := &loop{n: int64(n), body: body}
	l.pending.Store(int64(n))
	l.ended.Add(1)
	l.recruit(workers - 1)
	l.workAndWait()
	if f := l.failure.Load(); f != nil {
		f.resume()
	}
}

// A loop is a call of For under way.
type loop struct {
	n    int64
	body func(i int)
	next atomic.Int64
	// Counting pieces, not workers, spares a short loop the wait for a thread that is still waking up.
	pending atomic.Int64
	ended   sync.WaitGroup // done when no piece is pending
	// The caller polls for that first if its worker has a core to itself, and then goes to sleep.
	worthPolling, asleep atomic.Bool
	failure              atomic.Pointer[failure] // the first
}

func (l *loop) workAndWait() {
	defer l.wait() // even if body ends this goroutine
	l.work()
}

func (l *loop) wait() {
	l.withdraw()
	if !l.worthPolling.Load() || !soon(func() bool { return l.pending.Load() == 0 }) {
		l.asleep.Store(true)
		l.ended.Wait()
	}
}

func (l *loop) finish(pieces int64) {
	if l.pending.Add(-pieces) == 0 {
		l.ended.Done()
	}
}

func (l *loop) work() {
	finished := false
	defer func() {
		if !finished {
			unstarted := max(0, l.n-l.next.Swap(l.n))
			l.failure.CompareAndSwap(nil, newFailure(recover()))
			l.finish(1 + unstarted)
		}
	}()
	for i := l.next.Add(1) - 1; i < l.n; i = l.next.Add(1) - 1 {
		l.body(int(i))
		l.finish(1)
	}
	finished = true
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
