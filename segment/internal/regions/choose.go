package regions

import (
	"context"
	"math"
)

// The policies' constants are read from the scores that segment/internal/regions/fit prints.
const (
	// SizeWeight is the Policy.SizeWeight of MergeToDetail.
	SizeWeight = 0.07
	// coarsest, natural and finest are its Policy.Limit at detail 0, 0.5 and 1.
	coarsest, natural, finest = -0.15, -0.5, -1.8
	// oneRegionLimit is the price below which even the last two regions are merged.
	oneRegionLimit = -1.2

	// With a count to reach, segments are scarce, and size counts for more so that none is spent on a spot.
	countSizeWeight = 0.125
	// neighbourLimit is the price up to which neighbours are merged before any lookalikes.
	neighbourLimit = -0.7
	// figureWeight costs a little covering at k = 2, and is what keeps a subject out of its background.
	figureWeight = 0.2
)

// speck is the share of the picture below which a detached piece is no region of its own.
const speck = 0.0005

// MergeToDetail merges until the regions left are as distinct as detail asks, from 0 for very to 1 for barely.
func (m *Map) MergeToDetail(ctx context.Context, judge Judge, detail float64) error {
	limit := natural + (coarsest-natural)*(1-2*detail)
	if detail > 0.5 {
		limit = natural + (finest-natural)*(2*detail-1)
	}
	if err := m.Merge(ctx, judge, Policy{SizeWeight: SizeWeight, Limit: float32(limit), Fewest: 2}); err != nil {
		return err
	}
	if err := m.Merge(ctx, judge, Policy{SizeWeight: SizeWeight, Limit: float32(min(limit, oneRegionLimit)), Fewest: 1, SliversFirst: true}); err != nil {
		return err
	}
	m.linkLookalikes(func(r *region) bool { return r.perimeter == 0 && r.area < speck*m.area })
	return m.Merge(ctx, judge, Policy{Limit: math.MaxFloat32, Fewest: 1, OnlyDetached: true})
}

// MergeToCount merges until k regions are left. Once the neighbours that belong together have been joined,
// regions that look alike may be joined without touching.
func (m *Map) MergeToCount(ctx context.Context, judge Judge, k int) error {
	for _, sliversFirst := range []bool{false, true} {
		if err := m.Merge(ctx, judge, Policy{SizeWeight: countSizeWeight, Limit: neighbourLimit, Fewest: k, SliversFirst: sliversFirst}); err != nil || m.count <= k {
			return err
		}
	}
	m.linkLookalikes(func(*region) bool { return true })
	return m.Merge(ctx, judge, Policy{SizeWeight: countSizeWeight, FigureWeight: figureWeight, Limit: math.MaxFloat32, Fewest: k})
}
