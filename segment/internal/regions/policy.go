package regions

// A Policy says in which order to merge, and when to stop. The price of a merge starts from the logarithm of the
// chance that a person would keep the two regions apart.
type Policy struct {
	// SizeWeight is how much the logarithm of the two regions' size adds to the price of merging them.
	SizeWeight float32
	// FigureWeight is what it adds that one lies against the picture's edge, like a background, and the other does not.
	FigureWeight float32
	// SubjectWeight is what it adds that one is the main subject and the other is not.
	SubjectWeight float32
	// Limit is the highest price to pay.
	Limit float32
	// Fewest is the number of regions at which to stop in any case.
	Fewest int
	// SliversFirst merges slivers before anything else.
	SliversFirst bool
	// OnlyDetached keeps apart the regions that touch.
	OnlyDetached bool
}

// surcharge is what the policy adds to the price of merging two regions of a picture with the given area.
func (policy Policy) surcharge(p, q *region, whole float32) float32 {
	const (
		typicalSize    = 0.05 // the share of the picture at which size adds nothing
		sliverDiscount = 5
	)
	size, mismatch := p.area*q.area/(p.area+q.area)/whole, p.backdrop()-q.backdrop()
	surcharge := policy.SizeWeight*log(size/typicalSize) + policy.FigureWeight*abs(mismatch) + policy.SubjectWeight*p.subjectDifference(q)
	if policy.SliversFirst && (p.isSliver() || q.isSliver()) {
		surcharge -= sliverDiscount
	}
	return surcharge
}

// isSliver reports whether a region is a few cells, or a strip one cell wide. Cells that straddle an edge mix the
// colours on its two sides, and so look like such a region.
func (r *region) isSliver() bool { return r.perimeter >= 1.4*r.area }

// backdrop is 0 for a region clear of the picture's edge, and 1 for one with a good part of its outline there.
func (r *region) backdrop() float32 { return min(2.5*r.frame/(r.perimeter+r.frame), 1) }
