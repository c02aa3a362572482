// Package feature holds what the networks say of a patch, for the graph's weights and for merging.
package feature

// InForeground reports whether a value of the foreground map lies within its outline.
func InForeground(probability float32) bool { return probability > 0.5 }

// A Vector describes a patch: first its Appearance, then its Grouping.
type Vector [AppearanceDims + GroupingDims]float32

// The lengths of the parts of Vector.
const (
	AppearanceDims = 112
	GroupingDims   = 15
)

// Appearance is a unit vector. Patches of one kind of thing point the same way.
func (f *Vector) Appearance() []float32 { return f[:AppearanceDims] }

// Grouping is a point. Patches that a person would put into one region lie together.
func (f *Vector) Grouping() []float32 { return f[AppearanceDims:] }
