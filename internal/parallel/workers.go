package parallel

import (
	"runtime"
	"sync/atomic"
)

// Waking a thread that has gone to sleep can take longer than a whole loop, above all in a virtual machine.
// So a worker stays awake for a moment after its loop, in case another follows, and only then ends.
var (
	idle    atomic.Int64 // workers that are awake and not yet promised a loop
	handoff = make(chan *loop, 1024)
)

// recruit sets one more worker to l.
func recruit(l *loop) {
	if claimIdle() {
		handoff <- l
		return
	}
	go func() {
		for next := l; next != nil; next = linger() {
			next.work()
		}
	}()
}

func claimIdle() bool {
	for n := idle.Load(); n > 0; n = idle.Load() {
		if idle.CompareAndSwap(n, n-1) {
			return true
		}
	}
	return false
}

// linger returns the next loop, or nil if none comes soon.
func linger() (l *loop) {
	if idle.Add(1) < int64(runtime.GOMAXPROCS(0)) {
		spinUntil(func() bool {
			select {
			case l = <-handoff:
			default:
			}
			return l != nil
		})
	}
	if l == nil && !claimIdle() {
		l = <-handoff // promised just now
	}
	return l
}

// spinUntil polls for about a millisecond at most, and gives way to any goroutine with real work.
func spinUntil(ready func() bool) {
	const rounds, polls = 300, 1000
	for range rounds {
		for range polls {
			if ready() {
				return
			}
		}
		runtime.Gosched()
	}
}
