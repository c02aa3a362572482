package kernel

import "unsafe"

// Lookahead is how many entries ahead a loop should prefetch, to cover the wait for main memory.
const Lookahead = 24

// Prefetch asks for the memory at p to be brought into the cache, and does not wait. Without assembly it does nothing.
// A graph with no small factor has its neighbours all over memory, where the processor cannot foresee them.
func Prefetch[T any](p *T) { prefetch(unsafe.Pointer(p)) }
