package segment

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/spectralseg/spectralseg/segment/internal/regions"
	"github.com/spectralseg/spectralseg/sparse"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

// usualCut is the dearest normalized cut that is made at the default detail. Detail moves it a hundredfold either way.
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

// cutRecursively is the Recursive method: Shi and Malik, "Normalized Cuts and Image Segmentation" (2000),
// section 3.2. They split every piece whose cut is cheap enough; splitting the cheapest first can also stop at k.
func (c *cut) cutRecursively(ctx context.Context) ([]int, error) {
	most, limit := c.opts.count(), math.MaxFloat64
	if most == 0 {
		most, limit = 4*c.opts.expected(), usualCut*math.Pow(100, 2*c.opts.detail()-1)
	}
	if isFlat(c.Graph) {
		most = 1
	}
	labels := make([]int, c.Graph.Weights.Size())
	return labels, c.locked(ctx, func() error {
		if c.whole == nil {
			c.whole = &piece{vertices: firstIntegers(len(labels)), weights: c.Graph.Weights, order: c.Graph.Order()}
		}
		if err := c.search(ctx, c.whole); err != nil {
			return err
		}
		c.Eigenvalues, c.Eigenvectors = c.whole.pairs.Values, c.whole.pairs.Vectors
		pieces, err := c.split(ctx, []*piece{c.whole}, most, limit)
		number(labels, pieces)
		return err
	})
}

// number labels each vertex by its piece.
func number(labels []int, pieces []*piece) {
	for label, p := range pieces {
		for _, v := range p.vertices {
			labels[v] = label
		}
	}
}

// split divides pieces that have been searched until there are the most allowed, or every cut costs more than the limit.
func (c *cut) split(ctx context.Context, pieces []*piece, most int, limit float64) ([]*piece, error) {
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
			return nil, err
		}
	}
	return pieces, nil
}

// search makes sure that the piece's cut is known.
func (c *cut) search(ctx context.Context, p *piece) error {
	c.lap(&c.Times.Cluster)
	if !p.searched {
		pairs, err := sparse.LowestEigenpairs(ctx, p.weights, 2, sparse.EigenOptions{Order: p.order, Tolerance: regions.Tolerance})
		if err != nil {
			return err
		}
		if err := p.sweep(ctx, pairs, c.cells()); err != nil {
			return err
		}
		if p.searched, p.searchTook = true, time.Since(c.lapStart); len(p.vertices) == c.Graph.Weights.Size() {
			p.pairs = pairs
		}
	}
	c.credit(&c.Times.Eigen, p.searchTook)
	return nil
}

// sweep searches the second solution of (D - W)y = λDy for the lowest normalized cut.
// The whole graph's vertices from firstHub on are hubs.
func (p *piece) sweep(ctx context.Context, pairs *sparse.Eigenpairs, firstHub int) (err error) {
	cells, _ := slices.BinarySearch(p.vertices, firstHub)
	if cells < 2 {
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
	if !slices.Contains(p.cut.Side[:cells], !p.cut.Side[0]) { // hubs alone make no segment
		p.cut.Cost = math.Inf(1)
	}
	return nil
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
