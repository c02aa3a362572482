package hugepage

import (
	"os"
	"runtime"
	"strings"
	"unsafe"

	"golang.org/x/sys/unix"
)

var enabled bool

// Enable turns huge pages on, unless the runtime's own switch keeps them out of the heap. They change the memory use
// of the whole process, so it is for the start of a program's main alone.
func Enable() { enabled = !strings.Contains(os.Getenv("GODEBUG"), "disablethp=1") }

// reserved is the range of addresses that Reserve has asked for.
var reserved struct{ lo, hi uintptr }

// advise asks for huge pages wherever the range lies, so slices smaller than a page share one with their neighbours
// in the heap. Advice changes no contents, and failure costs only time.
func advise(address, size uintptr) {
	const page = 2 << 20
	if !enabled || address >= reserved.lo && address+size <= reserved.hi {
		return
	}
	lo, hi := address&^(page-1), (address+size+page-1)&^(page-1)
	_, _, _ = unix.Syscall(unix.SYS_MADVISE, lo, hi-lo, unix.MADV_HUGEPAGE)
}

// Reserve puts the heap's next size bytes on huge pages, whoever allocates them: it asks for a block, and frees it
// untouched for later allocations to reuse. It collects garbage, and is for the moment after [Enable].
func Reserve(size int) {
	mode, err := os.ReadFile("/sys/kernel/mm/transparent_hugepage/enabled")
	if !enabled || err != nil || !strings.Contains(string(mode), "[madvise]") {
		return
	}
	address := uintptr(unsafe.Pointer(&Make[byte](size)[0]))
	reserved.lo, reserved.hi = address, address+uintptr(size)
	runtime.GC()
}
