package lanczos

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/gonum"
)

// Extremes returns the least and the greatest eigenvalue of a symmetric operator, by the three-term recurrence alone.
// The ends of the spectrum need neither a basis nor orthogonality, so thousands of steps are cheap.
//
// Both values are approached from within. It stops when they have settled or after maxSteps, and also returns a slack
// that is more than the least has left to go, as a rule.
func Extremes(ctx context.Context, size, maxSteps int, apply func(dst, x []float64)) (least, greatest, slack float64, err error) {
	const settled = 1e-12
	previous, current, next := make([]float64, size), make([]float64, size), make([]float64, size)
	random := rand.New(rand.NewPCG(1, 2))
	for i := range current {
		current[i] = random.Float64() // the positive mean favours a graph's greatest eigenvector
	}
	floats.Scale(1/floats.Norm(current, 2), current)
	var diagonal, beside []float64
	least, greatest = math.Inf(1), math.Inf(-1)
	for check, beta, norm := 16, 0.0, 0.0; ; {
		if err := ctx.Err(); err != nil {
			return 0, 0, 0, err
		}
		apply(next, current)
		floats.AddScaled(next, -beta, previous)
		alpha := floats.Dot(next, current)
		floats.AddScaled(next, -alpha, current)
		beta = math.Sqrt(floats.Dot(next, next))
		diagonal, beside, norm = append(diagonal, alpha), append(beside, beta), max(norm, math.Abs(alpha), beta)
		if exhausted := beta <= settled*norm; exhausted || len(diagonal) == check {
			values := slices.Clone(diagonal)
			if !(gonum.Implementation{}).Dsterf(len(values), values, slices.Clone(beside)) {
				return 0, 0, 0, ErrNoConvergence
			}
			slack = math.Abs(least - values[0])
			moved := max(slack, math.Abs(values[len(values)-1]-greatest))
			least, greatest = values[0], values[len(values)-1]
			if exhausted || moved <= settled*norm {
				return least, greatest, 0, nil
			}
			if check += check / 2; check > maxSteps && !math.IsInf(slack, 0) {
				if slack > settled*norm {
					// A value may rest for many steps at its neighbour, which a random start favours by up to the size.
					slack += math.Abs(least) * math.Pow(math.Log(float64(size))/float64(2*len(values)), 2)
				}
				return least, greatest, slack, nil
			}
		}
		floats.Scale(1/beta, next)
		previous, current, next = current, next, previous
	}
}
