// Package cpu says which instruction sets the kernels may use.
//
// The build tag noasm switches all of them off. For a whole process, GODEBUG=cpu.avx512f=off and cpu.avx2=off switch
// off that set and those above it. Tests step through the sets with [Levels].
package cpu

import (
	"iter"
	"runtime"

	"golang.org/x/sys/cpu"
)

// Each set implies the lower ones of its architecture. Only Levels changes them.
var (
	// AVX2 includes FMA.
	AVX2 = assembly && cpu.X86.HasAVX2 && cpu.X86.HasFMA
	// AVX512 is the parts F, BW, DQ and VL, which came together in Skylake.
	AVX512 = AVX2 && cpu.X86.HasAVX512F && cpu.X86.HasAVX512BW && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL
	// VNNI is AVX-512's sums of integer products.
	VNNI = AVX512 && cpu.X86.HasAVX512VNNI

	// NEON is part of every arm64 processor.
	NEON = assembly && runtime.GOARCH == "arm64"
)

// Levels yields the name of each set that may be used, from the highest down, and last "go". Meanwhile the sets above
// that one are switched off. It is for tests and benchmarks, and no kernel may be running when a level begins or ends.
func Levels() iter.Seq[string] {
	return func(yield func(string) bool) {
		for _, set := range []struct {
			name string
			on   *bool
		}{{"vnni", &VNNI}, {"avx512", &AVX512}, {"avx2", &AVX2}, {"neon", &NEON}} {
			if !*set.on {
				continue
			}
			if !yield(set.name) {
				return
			}
			*set.on = false
			defer func() { *set.on = true }()
		}
		yield("go")
	}
}
