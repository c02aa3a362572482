// Package runs walks and fills stretches of equal labels. Masks are mostly long runs, so this is several times
// quicker than visiting each pixel.
package runs

import "math/bits"

// End returns the index just past the run of equal labels that goes on from labels[start].
func End(labels []uint16, start int) int {
	label := labels[start]
	four := uint64(label) * 0x0001_0001_0001_0001
	i := start + 1
	for ; i+8 <= len(labels); i += 8 {
		next := (*[8]uint16)(labels[i : i+8])
		if low, high := word(next[:4])^four, word(next[4:])^four; low|high != 0 {
			if low == 0 {
				return i + 4 + bits.TrailingZeros64(high)/16
			}
			return i + bits.TrailingZeros64(low)/16
		}
	}
	for i < len(labels) && labels[i] == label {
		i++
	}
	return i
}

// word returns four labels as one number, which the compiler makes a single load.
func word(v []uint16) uint64 {
	return uint64(v[0]) | uint64(v[1])<<16 | uint64(v[2])<<32 | uint64(v[3])<<48
}

// Fill sets every element of dst to v.
func Fill[T any](dst []T, v T) {
	done := min(len(dst), 16)
	for i := range dst[:done] {
		dst[i] = v
	}
	for done < len(dst) {
		done += copy(dst[done:], dst[:done])
	}
}
