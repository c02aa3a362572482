package parallel

import (
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// patience is how long a thread polls before it sleeps. It is about what waking one costs in a virtual machine, so
// waiting can lose little even on a busy one, and it bridges the gaps between the short loops of a solver's step.
const patience = 100 * time.Microsecond

// The crew is the workers that have no loop: those yet to start, and those that wait a moment for another.
var crew struct {
	sync.Mutex
	free     int
	requests []*loop     // one for each worker that a loop still wants
	wanted   atomic.Bool // whether there are any, for polling without the lock
}

// recruit asks for count workers, and starts as many as the crew lacks.
func (l *loop) recruit(count int) {
	crew.Lock()
	for range count {
		crew.requests = append(crew.requests, l)
	}
	crew.wanted.Store(true)
	lacking := max(0, len(crew.requests)-crew.free)
	crew.free += lacking
	crew.Unlock()
	for range lacking {
		go serve(time.Now())
	}
	if lacking > 0 {
		// The scheduler keeps the newest goroutine for this thread, and lets another take it only after a sleep.
		go func() {}()
	}
}

// withdraw takes back the requests that no worker has answered.
func (l *loop) withdraw() {
	crew.Lock()
	defer crew.Unlock()
	crew.requests = slices.DeleteFunc(crew.requests, func(other *loop) bool { return other == l })
	crew.wanted.Store(len(crew.requests) > 0)
}

// serve works on one loop after another, until none comes soon.
func serve(started time.Time) {
	// A worker that had to wait for a core would poll at the cost of other work, and so would its caller.
	spareCore := time.Since(started) < 10*patience
	for {
		if spareCore {
			soon(crew.wanted.Load)
		}
		l := leaveCrew()
		if l == nil {
			return
		}
		l.worthPolling.Store(spareCore)
		l.work()
		crew.Lock()
		crew.free++
		crew.Unlock()
		if l.asleep.Load() {
			runtime.Gosched() // The caller is next in line for this thread.
		}
	}
}

// leaveCrew returns the oldest request, or nil if there is none.
func leaveCrew() *loop {
	crew.Lock()
	defer crew.Unlock()
	if crew.free--; len(crew.requests) == 0 {
		return nil
	}
	l := crew.requests[0]
	crew.requests = slices.Delete(crew.requests, 0, 1)
	crew.wanted.Store(len(crew.requests) > 0)
	return l
}

// soon reports whether ready comes true within patience.
func soon(ready func() bool) bool {
	const mostPolls = 10_000 // A test's clock may stand still.
	for start, polls := time.Now(), 0; !ready(); polls++ {
		if polls == mostPolls || time.Since(start) > patience {
			return false
		}
	}
	return true
}
