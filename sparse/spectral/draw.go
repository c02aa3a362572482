package spectral

import (
	"context"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/internal/fault"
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
	// Negative numbers count from the highest, which is -1. Those put neighbours far apart.
	Vectors []int
	// Normalized solves Lx = λDx in place of Lx = λx (Koren, 2005), which keeps loosely attached vertices
	// from taking over the picture.
	Normalized bool
}

// Draw places the vertices by eigenvectors of the Laplacian. Among centred drawings with orthonormal axes,
// eigenvectors 2 and 3 give the one of least energy, and that energy is the sum of their eigenvalues (Hall, 1970).
// Where an eigenvalue is repeated, any vector of its space is as good, and Draw prefers those that keep vertices apart.
// A component too small to have one of the eigenvectors is flat along that axis, as it is where two numbers
// name the same one.
func Draw(ctx context.Context, weights *sparse.Symmetric, opts DrawOptions) (*Drawing, error) {
	if weights == nil {
		return nil, fault.In("spectral", "the matrix is nil")
	}
	if opts.Vectors == nil {
		opts.Vectors = []int{2, 3}
	}
	if sorted := slices.Compact(slices.Sorted(slices.Values(opts.Vectors))); len(sorted) < max(2, len(opts.Vectors)) ||
		slices.Contains(sorted, 0) || slices.Contains(sorted, 1) {
		return nil, fault.In("spectral", "a drawing needs two or more different eigenvectors, from number 2 up or -1 down, not %v", opts.Vectors)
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
	basis, spectrum, err := eigenbasis(ctx, weights, opts)
	if err != nil {
		return nil, err
	}
	small := len(members) <= mostUnfolded
	if small {
		basis = withMidpoints(basis, weights)
	}
	axes, values := make([][]float64, len(opts.Vectors)), make([]float64, len(opts.Vectors))
	var free []freeAxis
	var used []int
	for a, number := range opts.Vectors {
		index := number - 1
		if number < 0 {
			index = len(basis) + number
		}
		if index >= 1 && index < len(basis) && !slices.Contains(used, index) {
			free, used = append(free, newFreeAxis(basis, spectrum, index, free)), append(used, index)
			axes[a], values[a] = free[len(free)-1].coordinates[:len(members)], spectrum[index]
		}
	}
	if small {
		unfold(free)
	}
	if values[0] > 0 && sameEigenvalue(values[0], values[1]) {
		turnUpright(axes[0], axes[1])
	}
	for a, axis := range axes {
		for i, x := range axis {
			d.Axes[a][members[i]] = x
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
