// Package runs walks and fills stretches of equal labels. Masks are mostly long runs, so this is several times
// quicker than visiting each pixel.
package runs

// End returns the index just past the run of equal labels that goes on from labels[start].
func End(labels []uint16, start int) int {
	v := labels[start]
	four := [4]uint16{v, v, v, v}
	rest := labels[start:]
	for len(rest) >= 8 && [4]uint16(rest) == four && [4]uint16(rest[4:]) == four {
		rest = rest[8:]
	}
	for len(rest) > 0 && rest[0] == v {
		rest = rest[1:]
	}
	return len(labels) - len(rest)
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
