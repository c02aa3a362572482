package regions

// A Policy says in which order to merge, and when to stop. The cost of a merge starts from the logarithm of the
// probability that a person would keep the two regions apart.
type Policy struct {
	// SizeWeight is how much the logarithm of the two regions' size adds to the cost of merging them.
	SizeWeight float32
	// SpeckWeight is how much more that logarithm takes off below the size of a speck, so that a doubtful outline
	// through a large region outlasts a sure one around a few nodes.
	SpeckWeight float32
	// ForegroundWeight is what it adds that one is the foreground and the other is not.
	ForegroundWeight float32
	// Limit is the highest cost to pay.
	Limit float32
	// Fewest is the number of regions at which to stop in any case.
	Fewest int
	// SliversFirst merges slivers before anything else.
	SliversFirst bool
	// OnlyDetached keeps apart the regions that touch.
	OnlyDetached bool
}

// surcharge is what the policy adds to the cost of merging two regions of the map.
func (policy Policy) surcharge(p, q *region, m *Map) float32 {
	const (
		typicalSize    = 0.05 // the share of the picture at which size adds nothing
		speckSize      = 0.005
		sliverDiscount = 5
	)
	size := p.area * q.area / (p.area + q.area) / m.area
	surcharge := policy.SizeWeight*log(size/typicalSize) + policy.ForegroundWeight*p.foregroundDifference(q)
	surcharge += policy.SpeckWeight * min(log(size/speckSize), 0)
	if policy.SliversFirst && (m.isSliver(p) || m.isSliver(q)) {
		surcharge -= sliverDiscount
	}
	return surcharge
}

// isSliver reports whether a region is a few nodes, a strip one node wide, or a strip of two along the picture's edge.
// Nodes that straddle an outline mix the colours on its two sides, and so look like such a region; so do a scan's
// black margin and a thin frame. In a picture that is itself a strip, every region lies along the edge.
func (m *Map) isSliver(r *region) bool {
	return r.perimeter >= 1.4*r.area || r.frame >= max(0.4, 4*m.frameShare)*r.area
}
