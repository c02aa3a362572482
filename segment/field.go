package segment

import (
	"context"
	"math"

	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/internal/things"
)

// loosestNeck is the dearest normalized cut that the highest detail makes within a thing. A disc's costs about twice that.
const loosestNeck = 0.06

// A fieldStudy is what all cuts of a field stand on.
type fieldStudy struct {
	*things.Census
	values  []float64
	vectors [][]float64
}

func (a *Analysis) studyField(ctx context.Context) (timed[fieldStudy], error) {
	const fewestPairs, mostPairs, mostEntries = 3, 17, 4_000_000
	return remember(ctx, a, a.fields, struct{}{}, func() (s fieldStudy, err error) {
		s.Census = things.NewCensus(a.graph)
		s.values, s.vectors, err = things.Spectrum(ctx, a.graph, min(max(mostEntries/a.cells(), fewestPairs), mostPairs))
		return s, err
	})
}

// cutField serves both methods, since a field's cheapest cuts are those between its pieces.
func (c *cut) cutField(ctx context.Context) ([]int, error) {
	study, err := c.studyField(ctx)
	if err != nil {
		return nil, err
	}
	census := study.value.Census
	c.Eigenvalues, c.Eigenvectors = study.value.values, study.value.vectors
	c.credit(&c.Times.Eigen, study.took)

	k, most, limit := c.opts.count(), c.opts.count(), math.MaxFloat64
	if k == 0 {
		// Less detail gives kinds of things, down to all of them against the ground. More parts them at slighter necks.
		detail := c.opts.detail()
		k = max(int(math.Round(math.Pow(float64(census.Count()), min(2*detail, 1)))), 2)
		if most, limit = k, loosestNeck*(2*detail-1); detail > defaultDetail {
			most = 4 * k
		}
		if k > math.MaxUint16 {
			c.Notes = append(c.Notes, "there are more things than a mask has labels, so some share one; segment a part of the picture to count them")
		}
		k, most = min(k, math.MaxUint16), min(most, math.MaxUint16)
	}
	labels, count, err := census.Label(ctx, k, c.opts.Seed)
	if err != nil || count >= most {
		return labels, err
	}
	// Things are parted before the ground, unless far more segments are wanted than they could give.
	onlyThings := c.opts.K == 0 || most-count <= census.Things()
	return labels, c.partAtNecks(ctx, labels, count, most, limit, func(v int) bool { return !onlyThings || census.Role(v) == pixelgraph.Thing })
}

// partAtNecks goes on from count labels by normalized cuts, of those segments whose first vertex may be parted.
func (c *cut) partAtNecks(ctx context.Context, labels []int, count, most int, limit float64, mayPart func(vertex int) bool) error {
	pieces := make([]*piece, count)
	for v, label := range labels {
		if pieces[label] == nil {
			pieces[label] = &piece{searched: !mayPart(v)}
			pieces[label].cut.Cost = math.Inf(1)
		}
		pieces[label].vertices = append(pieces[label].vertices, v)
	}
	for _, p := range pieces {
		if !p.searched {
			p.weights = c.Graph.Weights.Submatrix(p.vertices)
		}
		if err := c.search(ctx, p); err != nil {
			return err
		}
	}
	pieces, err := c.split(ctx, pieces, most, limit)
	number(labels, pieces)
	return err
}

// explainField tells what the user may want to change about a field's graph.
func (c *cut) explainField() {
	if c.Graph.Field.Cramped {
		c.Notes = append(c.Notes, "the things are too small for the graph, so some may be missed; a larger --size finds more, and --size 0 the most")
	}
	if c.hasModel {
		c.Notes = append(c.Notes, "the things are too small for the model, so the embedded network found them; --objects can be left out")
	}
}

// shareTheGround gives the stretches of ground that have no marker the label of the markers on the ground. Current
// would reach them only through the things or the crack around them.
func (c *cut) shareTheGround(labels []int, pins []pin) {
	f := c.Graph.Field
	marked, ground := make([]bool, len(f.Roles)), uint16(0)
	for _, p := range pins {
		piece := f.Piece[c.Graph.Vertex[p.cell]]
		if marked[piece] = true; f.Roles[piece] == pixelgraph.Ground {
			if ground != 0 && ground != p.label { // the markers tell rooms apart, and nearness is the better guide
				return
			}
			ground = p.label
		}
	}
	for v, piece := range f.Piece {
		if ground != 0 && !marked[piece] && f.Roles[piece] == pixelgraph.Ground {
			labels[v] = int(ground) - 1
		}
	}
}
