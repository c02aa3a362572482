package hugepage

import (
	"os"
	"strings"
	"unsafe"

	"golang.org/x/sys/unix"
)

const page = 2 << 20

var enabled bool

// Enable turns huge pages on, unless the runtime's own switch keeps them out of the heap. They change the memory use
// of the whole process, so it is for the start of a program's main alone.
func Enable() { enabled = !strings.Contains(os.Getenv("GODEBUG"), "disablethp=1") }

// reserved is the range of addresses that Reserve has asked for.
var reserved struct{ lo, hi uintptr }

// advise asks for huge pages wherever the range lies, so slices smaller than a page share one with their neighbours
// in the heap. Advice changes no contents, and failure costs only time.
func advise(address, size uintptr) {
	if !enabled || address >= reserved.lo && address+size <= reserved.hi {
		return
	}
	lo, hi := address&^(page-1), (address+size+page-1)&^(page-1)
	_, _, _ = unix.Syscall(unix.SYS_MADVISE, lo, hi-lo, unix.MADV_HUGEPAGE)
}

// Reserve puts the heap's next [ReservedSize] bytes on huge pages, whoever allocates them. It is for the moment
// after [Enable].
//
// Advice is lost on memory that the runtime has yet to map, so the heap must first own a large block and free it
// untouched. A slice would be freed only by a collection, which costs a short run a twentieth of its time. A stack
// is freed as soon as its goroutine ends.
func Reserve() {
	mode, err := os.ReadFile("/sys/kernel/mm/transparent_hugepage/enabled")
	if !enabled || err != nil || !strings.Contains(string(mode), "[madvise]") {
		return
	}
	top := make(chan uintptr)
	go func() { top <- growStack(nil) }()
	end := (<-top + page - 1) &^ (page - 1)
	advise(end-ReservedSize, ReservedSize)
	reserved.lo, reserved.hi = end-ReservedSize, end
}

// Stacks grow by doubling, so a frame with an argument and a copy of this type needs one of ReservedSize.
type filler [ReservedSize / 16 * 5]byte

// growStack returns an address near the top of its stack. Its frame has room to pass on a filler, which it never has.
//
//go:noinline
func growStack(never *filler) uintptr {
	if never != nil {
		accept(*never)
	}
	return uintptr(unsafe.Pointer(&never))
}

//go:noinline
func accept(filler) {}

// Prefault has the kernel clear the first size bytes that were reserved, on another core, ahead of their use.
func Prefault(size uintptr) {
	lo, hi := reserved.lo, min(reserved.lo+size, reserved.hi)
	go func() {
		for at := lo; at < hi; at += page { // One long call would hold up every mmap.
			_, _, _ = unix.Syscall(unix.SYS_MADVISE, at, page, unix.MADV_POPULATE_WRITE)
		}
	}()
}
