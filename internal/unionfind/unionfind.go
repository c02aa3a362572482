// Package unionfind keeps disjoint sets of the integers 0, 1, 2, ...
package unionfind

// Sets holds each element's parent. The zero value has no elements.
type Sets []int32

// New returns n elements, each in a set of its own.
func New(n int) Sets {
	s := make(Sets, n)
	for i := range s {
		s[i] = int32(i)
	}
	return s
}

// Add returns a new element in a set of its own.
func (s *Sets) Add() int {
	*s = append(*s, int32(len(*s)))
	return len(*s) - 1
}

// Find returns the element that stands for the set of i.
func (s Sets) Find(i int) int {
	for int(s[i]) != i {
		s[i] = s[s[i]]
		i = int(s[i])
	}
	return i
}

// Union joins the sets of a and b, and reports whether they were apart. What stood for b stands for both.
func (s Sets) Union(a, b int) bool {
	a, b = s.Find(a), s.Find(b)
	s[a] = int32(b)
	return a != b
}
