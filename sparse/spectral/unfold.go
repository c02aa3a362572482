package spectral

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/spectralseg/spectralseg/sparse"
)

// A symmetric graph has repeated eigenvalues, and so many drawings of equal energy. The solver's is an arbitrary one,
// such as a cube seen almost edge-on. This file chooses among them.

// mostUnfolded is the size of the largest component to unfold, which takes time in the square of the size.
const mostUnfolded = 150

func sameEigenvalue(a, b float64) bool { return math.Abs(a-b) <= 1e-9*max(a, b) }

// A freeAxis is an axis that may be any unit combination of the eigenvectors that share its eigenvalue.
type freeAxis struct {
	coordinates []float64
	// space holds those eigenvectors, and first is the index of the earliest.
	space [][]float64
	first int
	mix   []float64
}

// newFreeAxis returns the axis of the eigenvector with the given index, orthogonal to the earlier axes. Within a space
// of several, it is the projection of a fixed random vector, and so the same whichever basis the solver found.
func newFreeAxis(basis [][]float64, values []float64, index int, earlier []freeAxis) freeAxis {
	first, end := index, index+1
	for first > 1 && sameEigenvalue(values[first-1], values[first]) {
		first--
	}
	for end < len(values) && sameEigenvalue(values[end-1], values[end]) {
		end++
	}
	axis := freeAxis{make([]float64, len(basis[index])), basis[first:end], first, []float64{1}}
	if len(axis.space) > 1 {
		rng := rand.New(rand.NewPCG(uint64(index), 0))
		for v := range axis.coordinates {
			axis.coordinates[v] = rng.NormFloat64()
		}
		axis.mix = axis.project(axis.coordinates)
	}
	axis.settle(earlier)
	return axis
}

// project returns a vector's product with each of the axis's eigenvectors.
func (axis freeAxis) project(vector []float64) []float64 {
	mix := make([]float64, len(axis.space))
	for j, eigenvector := range axis.space {
		mix[j] = floats.Dot(vector, eigenvector)
	}
	return mix
}

// settle makes the mix a unit vector orthogonal to the earlier axes, and sets the coordinates from it.
func (axis freeAxis) settle(earlier []freeAxis) {
	axis.removeOverlap(axis.mix, earlier)
	floats.Scale(1/floats.Norm(axis.mix, 2), axis.mix)
	clear(axis.coordinates)
	for j, eigenvector := range axis.space {
		floats.AddScaled(axis.coordinates, axis.mix[j], eigenvector)
	}
}

// withMidpoints extends each vector by its value at the middle of each edge, if those are few.
// Midpoints that repel as vertices do keep the edges from lying along each other.
func withMidpoints(basis [][]float64, weights *sparse.Symmetric) [][]float64 {
	var ends [][2]int
	for v := range weights.Size() {
		cols, _ := weights.Row(v)
		for _, u := range cols {
			if int(u) < v {
				ends = append(ends, [2]int{int(u), v})
			}
		}
	}
	if len(ends) > 2*mostUnfolded {
		return basis
	}
	extended := make([][]float64, len(basis))
	for j, vector := range basis {
		extended[j] = slices.Clone(vector)
		for _, e := range ends {
			extended[j] = append(extended[j], (vector[e[0]]+vector[e[1]])/2)
		}
	}
	return extended
}

// unfold lets the vertices repel each other while the axes stay orthonormal and within their eigenspaces.
// It is projected gradient descent with a step that dies away.
func unfold(axes []freeAxis) {
	if !slices.ContainsFunc(axes, func(axis freeAxis) bool { return len(axis.space) > 1 }) {
		return
	}
	const firstStep, lastStep, decay = 0.3, 1e-4, 0.97
	for step := firstStep; step > lastStep; step *= decay {
		pulls, strength := projectedRepulsion(axes)
		if !(strength > 1e-9) {
			return
		}
		for a, axis := range axes {
			floats.AddScaled(axis.mix, step/strength, pulls[a])
			axis.settle(axes[:a])
		}
	}
}

// removeOverlap makes a combination of the axis's eigenvectors orthogonal to the others that share its space.
func (axis freeAxis) removeOverlap(mix []float64, others []freeAxis) {
	for _, other := range others {
		if other.first == axis.first {
			floats.AddScaled(mix, -floats.Dot(mix, other.mix), other.mix)
		}
	}
}

// projectedRepulsion returns the direction in which each axis's mix should change, and their joint length.
func projectedRepulsion(axes []freeAxis) (pulls [][]float64, strength float64) {
	for a, force := range repulsion(axes) {
		pull := axes[a].project(force)
		axes[a].removeOverlap(pull, axes)
		pulls, strength = append(pulls, pull), math.Hypot(strength, floats.Norm(pull, 2))
	}
	return pulls, strength
}

// repulsion returns the force on each vertex along each axis. It falls as 1/distance, softened close up.
func repulsion(axes []freeAxis) [][]float64 {
	n := len(axes[0].coordinates)
	softening := floats.Dot(axes[0].coordinates, axes[0].coordinates) / float64(n*n)
	forces := make([][]float64, len(axes))
	for a := range forces {
		forces[a] = make([]float64, n)
	}
	for v := range n {
		for u := range v {
			squared := softening
			for _, axis := range axes {
				along := axis.coordinates[v] - axis.coordinates[u]
				squared += along * along
			}
			for a, axis := range axes {
				push := (axis.coordinates[v] - axis.coordinates[u]) / squared
				forces[a][v] += push
				forces[a][u] -= push
			}
		}
	}
	return forces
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
