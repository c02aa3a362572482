package hugepage

import (
	"os"
	"strings"

	"golang.org/x/sys/unix"
)

// refused honours the runtime's own switch for keeping huge pages out of the heap.
var refused = strings.Contains(os.Getenv("GODEBUG"), "disablethp=1")

// advise asks for huge pages wherever the range lies, so slices smaller than a page share one with their neighbours
// in the heap. Advice changes no contents, and failure costs only time.
func advise(address, size uintptr) {
	const page = 2 << 20
	if lo, hi := address&^(page-1), (address+size+page-1)&^(page-1); !refused {
		_, _, _ = unix.Syscall(unix.SYS_MADVISE, lo, hi-lo, unix.MADV_HUGEPAGE)
	}
}
