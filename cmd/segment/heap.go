package main

import (
	"runtime/debug"

	"github.com/spectralseg/spectralseg/internal/hugepage"
	"github.com/spectralseg/spectralseg/internal/memory"
)

// prepareHeap suits the heap to a short run, which touches most of its memory only once.
//
// The ballast is never touched, so it takes no real memory. The collector runs when the heap has doubled, and
// while the ballast is kept alive a small picture is spared the many collections on the way up from nothing.
func prepareHeap() (ballast []byte) {
	const ballastSize, reserveSize = 32 << 20, 256 << 20
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	ballast = make([]byte, ballastSize)
	if memory.Available() >= 8*reserveSize { // Limits on address space count even untouched memory.
		hugepage.Reserve(reserveSize)
	}
	return ballast
}
