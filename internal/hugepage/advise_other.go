//go:build !linux

package hugepage

func advise(_, _ uintptr) {}

// Enable does nothing here.
func Enable() {}

// Reserve does nothing here.
func Reserve() {}

// Prefault does nothing here.
func Prefault(uintptr) {}
