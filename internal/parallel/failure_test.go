package parallel

import (
	"errors"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

// outcomeOf runs f on a goroutine of its own, and tells how that ended.
func outcomeOf(f func(), atEnd func()) (recovered any, returned bool) {
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		defer func() { recovered = recover(); atEnd() }()
		f()
		returned = true
	}()
	<-ended
	return recovered, returned
}

func TestAFailureReachesTheCallerOnceTheWorkersHaveStopped(t *testing.T) {
	const threads = 4
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(threads))
	awaitAnEmptyCrew() // A worker from outside a bubble cannot serve within it.
	mine := errors.New("mine")
	for want, fail := range map[any]func(){mine: func() { panic(mine) }, nil: runtime.Goexit} {
		// Each goroutine holds one piece, so these cover the caller's own and every worker's. The last fails them all.
		for failing := range threads + 1 {
			synctest.Test(t, func(t *testing.T) {
				var begun, running atomic.Int64
				got, returned := outcomeOf(func() {
					For(100, func(i int) {
						begun.Add(1)
						running.Add(1)
						defer running.Add(-1)
						time.Sleep(time.Second)
						if i == failing || failing == threads {
							fail()
						}
						time.Sleep(time.Second)
					})
				}, func() {
					if running.Load() != 0 || begun.Load() != threads {
						t.Errorf("%d pieces began, and %d are still running", begun.Load(), running.Load())
					}
				})
				if got != want || returned {
					t.Errorf("piece %d: recovered %v, want %v; returned is %v", failing, got, want, returned)
				}
			})
		}
	}
}

func readPastTheEnd(i int) { _ = make([]int, i)[i] }

func TestARuntimeErrorSaysWhereItArose(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	got, _ := outcomeOf(func() { For(4, func(int) { For(4, readPastTheEnd) }) }, func() {})
	err, ok := got.(runtime.Error)
	if !ok || !strings.Contains(errors.Unwrap(err).Error(), "index out of range") || strings.Count(err.Error(), "readPastTheEnd") != 1 {
		t.Errorf("recovered %v", got)
	}
}
