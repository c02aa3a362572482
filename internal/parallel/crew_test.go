package parallel

import (
	"runtime"
	"sync"
	"testing"
	"time"
)

func awaitAnEmptyCrew() {
	for free := 1; free > 0; time.Sleep(patience) {
		crew.Lock()
		free = crew.free
		crew.Unlock()
	}
}

// Each piece waits for all those of its round, so a loop that is left a worker short hangs.
func TestSimultaneousLoopsGetTheirOwnWorkers(t *testing.T) {
	const loops, pieces = 3, 4
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(pieces))
	for range 100 {
		var begun sync.WaitGroup
		begun.Add(loops * pieces)
		For(loops, func(int) {
			For(pieces, func(int) {
				begun.Done()
				begun.Wait()
			})
		})
	}
	awaitAnEmptyCrew()
	crew.Lock()
	defer crew.Unlock()
	if len(crew.requests) > 0 || crew.wanted.Load() {
		t.Errorf("%d requests are left", len(crew.requests))
	}
}
