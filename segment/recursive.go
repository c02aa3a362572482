package segment

import (
	"context"
	"math"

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
	order    []int        // of elimination
	cut      spectral.Cut // of infinite cost if the piece cannot be split
}

// cutRecursively is the Recursive method: Shi and Malik, "Normalized Cuts and Image Segmentation" (2000),
// section 3.2. They split every piece whose cut is cheap enough; splitting the cheapest first can also stop at k.
func (r *run) cutRecursively(ctx context.Context) ([]int, error) {
	whole := &piece{vertices: make([]int, r.Graph.Weights.Size()), weights: r.Graph.Weights, order: r.Graph.Order()}
	for v := range whole.vertices {
		whole.vertices[v] = v
	}
	if err := r.findCut(ctx, whole); err != nil {
		return nil, err
	}
	most, limit := r.Options.count(), math.MaxFloat64
	if most == 0 {
		most, limit = 4*r.Options.expected(), usualCut*math.Pow(100, 2*r.Options.detail()-1)
	}
	if isFlat(r.Graph) {
		most = 1
	}
	pieces := []*piece{whole}
	for len(pieces) < most {
		best := 0
		for i, p := range pieces {
			if p.cut.Cost < pieces[best].cut.Cost {
				best = i
			}
		}
		if pieces[best].cut.Cost > limit {
			break
		}
		a, b := pieces[best].side(false), pieces[best].side(true)
		pieces[best] = a
		pieces = append(pieces, b)
		for _, p := range []*piece{a, b} {
			if len(pieces) == most {
				break
			}
			if err := r.findCut(ctx, p); err != nil {
				return nil, err
			}
		}
	}
	labels := make([]int, len(whole.vertices))
	for label, p := range pieces {
		for _, v := range p.vertices {
			labels[v] = label
		}
	}
	return labels, nil
}

// findCut sweeps the second solution of (D - W)y = λDy for the lowest normalized cut.
// The first pairs found, those of the whole graph, are kept as the result's evidence.
func (r *run) findCut(ctx context.Context, p *piece) error {
	r.lap(&r.Times.Cluster)
	pairs, err := sparse.LowestEigenpairs(ctx, p.weights, 2, sparse.EigenOptions{Order: p.order, Tolerance: regions.Tolerance})
	if err != nil {
		return err
	}
	r.lap(&r.Times.Eigen)
	if r.Eigenvalues == nil {
		r.Eigenvalues, r.Eigenvectors = pairs.Values, pairs.Vectors
	}
	if len(p.vertices) < 2 {
		p.cut.Cost = math.Inf(1)
		return nil
	}
	y := p.weights.RowSums()
	for v, degree := range y {
		if y[v] = pairs.Vectors[1][v]; degree > 0 {
			y[v] /= math.Sqrt(degree)
		}
	}
	p.cut, err = spectral.Sweep(p.weights, y, spectral.NormalizedCut)
	return err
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
