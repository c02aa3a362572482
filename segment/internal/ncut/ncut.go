// Package ncut cuts a graph in two again and again: Shi and Malik, "Normalized Cuts and Image Segmentation" (2000),
// section 3.2. They split every piece whose cut is cheap enough; splitting the cheapest first can also stop at k.
package ncut

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/spectralseg/spectralseg/segment/internal/label"
	"github.com/spectralseg/spectralseg/sparse"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

// usualCut is the costliest normalized cut that is made at the default detail. Detail moves it a hundredfold either way.
const usualCut = 0.0015

// A piece is part of the graph, with the best way found to cut it in two.
type piece struct {
	vertices []int // of the whole graph, ascending
	weights  *sparse.Symmetric
	order    []int // of elimination, or nil

	searched   bool               // whether the rest is known
	cut        spectral.Cut       // of infinite cost if the piece cannot be split
	searchTook time.Duration      // nearly all of it in the eigensolver
	halves     *[2]*piece         // nil until a cut needs them
	pairs      *sparse.Eigenpairs // kept for the whole graph alone
}

// A Labeller cuts one graph.
type Labeller struct {
	lock     label.Lock
	whole    *piece // with the halves that cuts have needed
	firstHub int
}

// NewLabeller returns the labeller of a graph whose last vertices are hubs. order is that of elimination.
func NewLabeller(weights *sparse.Symmetric, hubs int, order []int) *Labeller {
	return &Labeller{label.NewLock(), &piece{vertices: label.Range(weights.Size()), weights: weights, order: order}, weights.Size() - hubs}
}

// Label implements [label.Labeller].
func (l *Labeller) Label(ctx context.Context, r label.Request) (*label.Labelling, error) {
	most, limit := r.K, math.MaxFloat64
	if most == 0 {
		most, limit = 4*r.Expected(), usualCut*math.Pow(100, 2*r.Detail-1)
	}
	c := cutter{&label.Labelling{Labels: make([]int, len(l.whole.vertices))}, l.firstHub, func([]int) float64 { return 1 }, 0}
	return c.Labelling, l.lock.Do(ctx, func() error {
		if err := c.search(ctx, l.whole); err != nil {
			return err
		}
		c.Pairs = *l.whole.pairs
		return c.split(ctx, []*piece{l.whole}, most, limit)
	})
}

// PartAtNecks goes on from count labels. scale gives the factor on the cost of cutting a piece, which may be infinite.
func PartAtNecks(ctx context.Context, weights *sparse.Symmetric, l *label.Labelling, count, most int, limit float64, scale func(vertices []int) float64) error {
	const leastShare = 0.1 // Less is a piece of the rim.
	c, pieces := cutter{l, weights.Size(), scale, leastShare}, make([]*piece, count)
	for v, label := range l.Labels {
		if pieces[label] == nil {
			pieces[label] = new(piece)
		}
		pieces[label].vertices = append(pieces[label].vertices, v)
	}
	for _, p := range pieces {
		if p.searched, p.cut.Cost = math.IsInf(scale(p.vertices), 1), math.Inf(1); !p.searched {
			p.weights = weights.Submatrix(p.vertices)
		}
		if err := c.search(ctx, p); err != nil {
			return err
		}
	}
	return c.split(ctx, pieces, most, limit)
}

// A cutter is a labelling under way.
type cutter struct {
	*label.Labelling
	firstHub int
	scale    func(vertices []int) float64
	// leastShare is that of a piece's vertices which either side of its cut must have.
	leastShare float64
}

// split divides pieces that have been searched until there are the most allowed, or every cut costs more than the limit.
// It labels each vertex by its piece.
func (c cutter) split(ctx context.Context, pieces []*piece, most int, limit float64) error {
	for len(pieces) < most {
		best := 0
		for i, p := range pieces {
			if p.cut.Cost < pieces[best].cut.Cost {
				best = i
			}
		}
		p := pieces[best]
		if p.cut.Cost > limit {
			break
		}
		if p.halves == nil {
			p.halves = &[2]*piece{p.side(false), p.side(true)}
			p.weights, p.order = nil, nil
		}
		pieces[best] = p.halves[0]
		if pieces = append(pieces, p.halves[1]); len(pieces) == most {
			break
		}
		if err := cmp.Or(c.search(ctx, p.halves[0]), c.search(ctx, p.halves[1])); err != nil {
			return err
		}
	}
	for label, p := range pieces {
		for _, v := range p.vertices {
			c.Labels[v] = label
		}
	}
	return nil
}

// search makes sure that the piece's cut is known.
func (c cutter) search(ctx context.Context, p *piece) error {
	if c.Reused += p.searchTook; !p.searched {
		start := time.Now()
		pairs, err := sparse.LowestEigenpairs(ctx, p.weights, 2, sparse.EigenOptions{Order: p.order, Tolerance: label.Tolerance})
		if err != nil {
			return err
		}
		if err := p.sweep(ctx, pairs, c.firstHub); err != nil {
			return err
		}
		if p.cut.Cost *= c.scale(p.vertices); p.smallerShare() < c.leastShare {
			p.cut.Cost = math.Inf(1)
		}
		if p.searched, p.searchTook = true, time.Since(start); len(p.vertices) == len(c.Labels) {
			p.pairs = pairs
		}
	}
	c.Eigen += p.searchTook
	return nil
}

// sweep searches the second solution of (D - W)y = λDy for the lowest normalized cut.
// The whole graph's vertices from firstHub on are hubs.
func (p *piece) sweep(ctx context.Context, pairs *sparse.Eigenpairs, firstHub int) (err error) {
	nodes, _ := slices.BinarySearch(p.vertices, firstHub)
	if nodes < 2 {
		p.cut.Cost = math.Inf(1)
		return nil
	}
	y := p.weights.RowSums()
	for v, degree := range y {
		if y[v] = pairs.Vectors[1][v]; degree > 0 {
			y[v] /= math.Sqrt(degree)
		}
	}
	if p.cut, err = spectral.SweepContext(ctx, p.weights, y, spectral.NormalizedCut); err != nil {
		return err
	}
	if !slices.Contains(p.cut.Side[:nodes], !p.cut.Side[0]) { // hubs alone make no segment
		p.cut.Cost = math.Inf(1)
	}
	return nil
}

func (p *piece) smallerShare() float64 {
	count := 0
	for _, side := range p.cut.Side {
		if side {
			count++
		}
	}
	return float64(min(count, len(p.vertices)-count)) / float64(len(p.vertices))
}

// side returns one side of the piece's cut.
func (p *piece) side(which bool) *piece {
	part, position := new(piece), make([]int, len(p.vertices))
	var keep []int
	for v, side := range p.cut.Side {
		if side == which {
			position[v] = len(keep)
			keep, part.vertices = append(keep, v), append(part.vertices, p.vertices[v])
		}
	}
	for _, v := range p.order {
		if p.cut.Side[v] == which {
			part.order = append(part.order, position[v])
		}
	}
	part.weights = p.weights.Submatrix(keep)
	return part
}
