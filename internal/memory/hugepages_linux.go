package memory

import (
	"os"
	"runtime"
	"strings"

	"golang.org/x/sys/unix"
)

// PreferHugePages asks that the heap's next few hundred megabytes come in pages of 2 MB. A short run touches most of
// its memory only once, and with 4 KB pages the faults are a large part of its time.
//
// Many distributions give huge pages only to a program that asks, and the Go runtime does not. So this allocates
// a block, asks for it, and frees it untouched for later allocations to reuse.
func PreferHugePages() {
	if !strings.Contains(read(os.DirFS("/"), "sys/kernel/mm/transparent_hugepage/enabled"), "[madvise]") {
		return
	}
	const size = 256 << 20
	if Available() < 8*size { // Limits on address space count even untouched memory.
		return
	}
	_ = unix.Madvise(make([]byte, size), unix.MADV_HUGEPAGE)
	runtime.GC()
}
