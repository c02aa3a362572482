package regions

import (
	"context"
	"math"
)

var (
	SizeWeight                = float32(0.1)
	CountSizeWeight           = float32(0.1)
	coarsest, natural, finest = -0.2, -0.58, -1.8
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
	m.linkLookalikes(func(r *region) bool { return r.perimeter == 0 && r.area < speck*m.area })
	for _, b := range m.borders {
		if !b.ended() && b.length == 0 {
			return m.Merge(ctx, judge, Policy{SizeWeight: SizeWeight, Limit: math.MaxFloat32, Fewest: 1, OnlyDetached: true})
		}
	}
	// The last two become one only if nothing at all parts them.
	return m.Merge(ctx, judge, Policy{SizeWeight: SizeWeight, Limit: float32(finest), Fewest: 1})
}

// MergeToCount merges until k regions are left. Once the neighbours that belong together have been joined,
// regions that look alike may be joined without touching.
func (m *Map) MergeToCount(ctx context.Context, judge Judge, k int) error {
	if err := m.Merge(ctx, judge, Policy{SizeWeight: CountSizeWeight, Limit: -1, Fewest: k}); err != nil {
		return err
	}
	m.linkLookalikes(func(*region) bool { return true })
	return m.Merge(ctx, judge, Policy{SizeWeight: CountSizeWeight, Limit: math.MaxFloat32, Fewest: k})
}
