package regions

import (
	"context"
	"math"

	"github.com/spectralseg/spectralseg/pixelgraph"
)

// A Tuning holds the constants of the policies. They are read from the scores that the fitting program prints.
type Tuning struct {
	// ToDetail holds the weights of mergeToDetail.
	ToDetail Policy
	// Coarsest, Natural and Finest are its Policy.Limit at detail 0, 0.5 and 1.
	Coarsest, Natural, Finest float64
	// OneRegionLimit is the cost below which even the last two regions are merged.
	OneRegionLimit float64

	// ToCount holds the weights of mergeToCount. Segments are scarce there, so size counts for more, and none is
	// spent on a spot.
	ToCount Policy
	// NeighbourLimit is the cost up to which neighbours are merged before any lookalikes.
	NeighbourLimit float32
	// PairForegroundWeight is the Policy.ForegroundWeight for two segments, which should be the foreground and its background.
	PairForegroundWeight float32
}

var (
	plainTuning = Tuning{
		ToDetail: Policy{SizeWeight: 0.07}, Coarsest: -0.15, Natural: -0.75, Finest: -1.8, OneRegionLimit: -1.2,
		ToCount: Policy{SizeWeight: 0.16, SpeckWeight: 0.6, ForegroundWeight: 0.3}, NeighbourLimit: -0.7, PairForegroundWeight: 1.2,
	}
	objectsTuning = Tuning{
		ToDetail: Policy{SizeWeight: 0.085}, Coarsest: -0.15, Natural: -0.67, Finest: -2, OneRegionLimit: -1.2,
		ToCount: Policy{SizeWeight: 0.11, SpeckWeight: 0.6}, NeighbourLimit: -0.7, PairForegroundWeight: 0.3,
	}
)

func tuningFor(g *pixelgraph.Graph) Tuning {
	if g.Hubs > 0 {
		return objectsTuning
	}
	return plainTuning
}

// speck is the share of the picture below which a detached piece is no region of its own.
const speck = 0.0005

// MergeTo merges until k regions are left or, if k is 0, until those left are as distinct as detail asks.
func (m *Map) MergeTo(ctx context.Context, judge Judge, k int, detail float64) error {
	if k > 0 {
		return m.mergeToCount(ctx, judge, k)
	}
	return m.mergeToDetail(ctx, judge, detail)
}

// mergeToDetail merges until the regions left are as distinct as detail asks, from 0 for very to 1 for barely.
func (m *Map) mergeToDetail(ctx context.Context, judge Judge, detail float64) error {
	t, policy := &m.Tuning, m.Tuning.ToDetail
	limit := t.Natural + (t.Coarsest-t.Natural)*(1-2*detail)
	if detail > 0.5 {
		limit = t.Natural + (t.Finest-t.Natural)*(2*detail-1)
	}
	policy.Limit, policy.Fewest = float32(limit), 2
	if err := m.Merge(ctx, judge, policy); err != nil {
		return err
	}
	policy.Limit, policy.Fewest, policy.SliversFirst = float32(min(limit, t.OneRegionLimit)), 1, true
	if err := m.Merge(ctx, judge, policy); err != nil {
		return err
	}
	m.linkLookalikes(func(r *region) bool { return r.perimeter == 0 && r.area < speck*m.area })
	return m.Merge(ctx, judge, Policy{Limit: math.MaxFloat32, Fewest: 1, OnlyDetached: true})
}

// mergeToCount merges until k regions are left. Once the neighbours that belong together have been joined,
// regions that look alike may be joined without touching.
func (m *Map) mergeToCount(ctx context.Context, judge Judge, k int) error {
	policy := m.Tuning.ToCount
	policy.Limit, policy.Fewest = m.Tuning.NeighbourLimit, k
	if k == 2 {
		policy.ForegroundWeight = m.Tuning.PairForegroundWeight
	}
	for _, policy.SliversFirst = range []bool{false, true} {
		if err := m.Merge(ctx, judge, policy); err != nil || m.count <= k {
			return err
		}
	}
	m.linkLookalikes(func(*region) bool { return true })
	policy.Limit, policy.SliversFirst = math.MaxFloat32, false
	return m.Merge(ctx, judge, policy)
}
