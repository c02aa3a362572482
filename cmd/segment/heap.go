package main

import (
	"math"
	"os"
	"runtime"
	"runtime/debug"

	"github.com/spectralseg/spectralseg/internal/hugepage"
	"github.com/spectralseg/spectralseg/internal/memory"
)

// The ballast counts as heap but is never touched, so it takes no real memory. It spares a small picture the many
// collections on the way up from nothing. It would count against GOMEMLIMIT too, so under that the collector is left
// as the user set it.
var ballast []byte //nolint:unused // It only has to stay reachable.

// prepareHeap suits the heap to a short run over large arrays. Fresh memory is dear, and collecting is cheap since
// the arrays hold no pointers, so the collector runs whenever the heap has grown by a fifth.
func prepareHeap() {
	const (
		ballastSize, growthPercent = 160 << 20, 20
		// The first collection comes at 4 MB times the percentage, ballast included. One photograph stays below it.
		firstPercent = (ballastSize + 48<<20) / (4 << 20) * 100
	)
	hugepage.Enable()
	if debug.SetMemoryLimit(-1) != math.MaxInt64 {
		return
	}
	percent := debug.SetGCPercent(firstPercent)
	if os.Getenv("GOGC") == "" {
		percent = growthPercent
	}
	if memory.Available() < 8*hugepage.ReservedSize { // Limits on address space count even untouched memory.
		debug.SetGCPercent(percent)
		return
	}
	ballast = make([]byte, ballastSize)
	hugepage.Reserve()
	afterFirstCollection(func() { debug.SetGCPercent(percent) })
}

func afterFirstCollection(call func()) {
	runtime.AddCleanup(new(*byte), func(call func()) { call() }, call)
}
