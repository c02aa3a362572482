package spectral

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/sparse"
)

// Drawing gives each vertex of a graph a position.
type Drawing struct {
	// Axes holds the coordinates: vertex v is at Axes[0][v], Axes[1][v] and so on.
	// Every piece is drawn about the origin as if it were alone; [Drawing.Packed] moves them apart.
	Axes [][]float64
	// Piece tells which piece each vertex is in, from 0. The pieces are the connected components,
	// except that in a Tutte drawing all those with a pin are one.
	Piece []int
	// Values has each axis's eigenvalue, summed over the pieces. It is nil in a Tutte drawing.
	Values []float64
	// Energy is the sum over the edges of weight times squared length.
	Energy float64
}

// DrawOptions configures [Draw]. The zero value gives Hall's drawing in the plane.
type DrawOptions struct {
	// Vectors lists the eigenvector of each axis, counting the constant one as 1. Nil means 2 and 3.
	Vectors []int
	// Normalized solves Lx = λDx in place of Lx = λx (Koren, 2005), which keeps loosely attached vertices
	// from taking over the picture.
	Normalized bool
}

// Draw places the vertices by eigenvectors of the Laplacian. Among centred drawings with orthonormal axes,
// eigenvectors 2 and 3 give the one of least energy, and that energy is the sum of their eigenvalues (Hall, 1970).
// A component too small to have one of the eigenvectors is flat along that axis.
func Draw(ctx context.Context, weights *sparse.Symmetric, opts DrawOptions) (*Drawing, error) {
	if weights == nil {
		return nil, errors.New("spectral: the matrix is nil")
	}
	if opts.Vectors == nil {
		opts.Vectors = []int{2, 3}
	}
	if sorted := slices.Compact(slices.Sorted(slices.Values(opts.Vectors))); len(sorted) < max(2, len(opts.Vectors)) || sorted[0] < 2 {
		return nil, fmt.Errorf("spectral: a drawing needs two or more different eigenvectors, from number 2 up, not %v", opts.Vectors)
	}
	d := &Drawing{Axes: make([][]float64, len(opts.Vectors)), Values: make([]float64, len(opts.Vectors))}
	for a := range d.Axes {
		d.Axes[a] = make([]float64, weights.Size())
	}
	d.Piece, _ = weights.Components()
	for _, members := range membersOf(d.Piece) {
		values, err := d.drawComponent(ctx, weights, members, opts)
		if err != nil {
			return nil, err
		}
		for a, value := range values {
			d.Values[a] += value
		}
	}
	d.Energy = energyOf(weights, d.Axes)
	return d, nil
}

// membersOf lists the vertices of each piece in ascending order.
func membersOf(piece []int) [][]int {
	if len(piece) == 0 {
		return nil
	}
	members := make([][]int, slices.Max(piece)+1)
	for v, p := range piece {
		members[p] = append(members[p], v)
	}
	return members
}

// drawComponent places the members of one component, and returns the eigenvalue of each axis.
func (d *Drawing) drawComponent(ctx context.Context, weights *sparse.Symmetric, members []int, opts DrawOptions) ([]float64, error) {
	if len(members) == 1 {
		return nil, nil
	}
	if len(members) < weights.Size() {
		weights = weights.Submatrix(members)
	}
	eigen := sparse.EigenOptions{Laplacian: sparse.Combinatorial}
	if opts.Normalized {
		eigen.Laplacian = sparse.Normalized
	}
	pairs, err := sparse.LowestEigenpairs(ctx, weights, slices.Max(opts.Vectors), eigen)
	if err != nil {
		return nil, err
	}
	axes, values := make([][]float64, len(opts.Vectors)), make([]float64, len(opts.Vectors))
	for a, number := range opts.Vectors {
		if number > len(members) {
			axes[a] = make([]float64, len(members))
			continue
		}
		axes[a], values[a] = pairs.Vectors[number-1], pairs.Values[number-1]
		if opts.Normalized {
			divideByRootDegree(axes[a], weights)
		}
	}
	if values[0] > 0 && math.Abs(values[1]/values[0]-1) < 1e-9 {
		turnUpright(axes[0], axes[1])
	}
	for a, axis := range axes {
		for i, v := range members {
			d.Axes[a][v] = axis[i]
		}
	}
	return values, nil
}

// divideByRootDegree turns an eigenvector of the normalized Laplacian into a solution of Lx = λDx.
func divideByRootDegree(vector []float64, weights *sparse.Symmetric) {
	for v, degree := range weights.RowSums() {
		vector[v] /= math.Sqrt(degree)
	}
}

// turnUpright picks one of the equally good rotations of two eigenvectors with the same eigenvalue. The outermost
// vertex goes to the top, as suits a triangle, or to a corner if that takes less room, as suits a square.
func turnUpright(xs, ys []float64) {
	far := 0
	for v := range xs {
		if math.Hypot(xs[v], ys[v]) > math.Hypot(xs[far], ys[far])*(1+1e-6) {
			far = v
		}
	}
	turn := func(angle float64) (area float64) {
		sin, cos := math.Sincos(angle)
		for v := range xs {
			xs[v], ys[v] = cos*xs[v]-sin*ys[v], sin*xs[v]+cos*ys[v]
		}
		return (slices.Max(xs) - slices.Min(xs)) * (slices.Max(ys) - slices.Min(ys))
	}
	atTop := turn(math.Pi/2 - math.Atan2(ys[far], xs[far]))
	if inCorner := turn(math.Pi / 4); inCorner > 0.9*atTop {
		turn(-math.Pi / 4)
	}
}

func energyOf(weights *sparse.Symmetric, axes [][]float64) float64 {
	energy := 0.0
	for _, axis := range axes {
		for v := range axis {
			cols, values := weights.Row(v)
			for k, u := range cols {
				length := axis[v] - axis[u]
				energy += values[k] * length * length / 2 // each edge is met from both ends
			}
		}
	}
	return energy
}
