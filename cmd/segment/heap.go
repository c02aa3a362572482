package main

import (
	"math"
	"os"
	"runtime/debug"

	"github.com/spectralseg/spectralseg/internal/hugepage"
	"github.com/spectralseg/spectralseg/internal/memory"
)

// The ballast counts as heap but is never touched, so it takes no real memory. It spares a small picture the many
// collections on the way up from nothing. It would count against GOMEMLIMIT too, so under that the collector is left
// as the user set it.
var ballast []byte

// prepareHeap suits the heap to a short run over large arrays. Fresh memory is dear, and collecting is cheap since
// the arrays hold no pointers, so the collector runs whenever the heap has grown by a fifth.
func prepareHeap() {
	const ballastSize, reserveSize, growthPercent = 160 << 20, 256 << 20, 20
	hugepage.Enable()
	if debug.SetMemoryLimit(-1) != math.MaxInt64 {
		return
	}
	usual := debug.SetGCPercent(-1)
	if memory.Available() >= 8*reserveSize { // Limits on address space count even untouched memory.
		ballast = make([]byte, ballastSize)
		hugepage.Reserve(reserveSize)
	}
	if os.Getenv("GOGC") == "" {
		usual = growthPercent
	}
	debug.SetGCPercent(usual)
}
