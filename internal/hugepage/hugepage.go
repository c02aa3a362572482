// Package hugepage allocates slices on huge pages where the system gives those only on request, once the
// program has called [Enable].
//
// The first touch of fresh memory faults once a page. In a virtual machine the faults for a solver's arrays can take
// longer than the arithmetic on them, and a huge page needs one where ordinary pages need 512.
package hugepage

import (
	"math/bits"
	"unsafe"
)

// ReservedSize is how many bytes Reserve takes: 256 MB, or 64 where addresses have 32 bits.
const ReservedSize = bits.UintSize * bits.UintSize << 16

// worthACall is the size in bytes from which a system call costs less than the faults it may save.
const worthACall = 32 << 10

// Make returns make([]T, n). The memory belongs to the garbage collector as usual.
func Make[T any](n int) []T {
	s := make([]T, n)
	if size := uintptr(n) * unsafe.Sizeof(s[0]); size >= worthACall {
		advise(uintptr(unsafe.Pointer(&s[0])), size)
	}
	return s
}
