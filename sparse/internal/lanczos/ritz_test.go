package lanczos

import "testing"

func TestPanicOfTheDenseSolverReachesTheCaller(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("no panic")
		}
	}()
	// gonum panics on a matrix that is too short.
	_ = diagonalize(t.Context(), nil, make([]float64, 2*slowSize))
}
