//go:build !linux

package hugepage

func advise(_, _ uintptr) {}

// Reserve does nothing here.
func Reserve(int) {}
