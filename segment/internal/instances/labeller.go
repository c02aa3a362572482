package instances

import (
	"context"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/internal/label"
	"github.com/spectralseg/spectralseg/segment/internal/ncut"
	"github.com/spectralseg/spectralseg/sparse"
)

// An instance is cut only at a neck: where the cut weighs less than this share of one straight across its width. The first
// is for a known k, and the second for the highest detail.
const knownNeck, loosestNeck = 0.5, 0.7

// A Labeller makes segments of the pieces of a graph that has a Field.
type Labeller struct {
	graph   *pixelgraph.Graph
	studies *label.Cache[struct{}, study]
}

// A study is what all cuts stand on.
type study struct {
	*Census
	pairs sparse.Eigenpairs
}

// NewLabeller returns the labeller of g.
func NewLabeller(g *pixelgraph.Graph) *Labeller {
	return &Labeller{g, label.NewCache[struct{}, study]()}
}

// Label implements [label.Labeller].
func (l *Labeller) Label(ctx context.Context, r label.Request) (*label.Labelling, error) {
	const fewestPairs, mostPairs, mostEntries = 3, 17, 4_000_000
	answer := new(label.Labelling)
	census, took, err := l.studies.Get(ctx, struct{}{}, &answer.Reused, func() (s study, err error) {
		s.Census = NewCensus(l.graph)
		s.pairs.Values, s.pairs.Vectors, err = Spectrum(ctx, l.graph, min(max(mostEntries/l.graph.Weights.Size(), fewestPairs), mostPairs))
		return s, err
	})
	if err != nil {
		return nil, err
	}
	answer.Pairs, answer.Eigen = census.pairs, took

	k, most, limit := r.K, r.K, knownNeck
	if k == 0 {
		// Less detail gives kinds of instances, down to all of them against the background. More parts them at slighter necks.
		detail := r.Detail
		k = max(int(math.Round(math.Pow(float64(census.Count()), min(2*detail, 1)))), 2)
		if most, limit = k, loosestNeck*(2*detail-1); detail > 0.5 {
			most = 4 * k
		}
		answer.Overflow = k > math.MaxUint16
		k, most = min(k, math.MaxUint16), min(most, math.MaxUint16)
	}
	labels, count, err := census.Label(ctx, k, r.Seed)
	if answer.Labels = labels; err == nil && count < most {
		err = ncut.PartAtNecks(ctx, l.graph.Weights, answer, count, most, limit, census.neckScale())
	}
	if err != nil {
		return nil, err
	}
	answer.Background = census.Background(labels)
	if answer.Instances = slices.Max(labels) + 1 - len(answer.Background); census.AsksForKinds(k) {
		answer.Instances = census.Count() - census.backgrounds()
	}
	return answer, nil
}
