// Package ordering orders the rows of a sparse matrix, to keep its Cholesky factor small or its products quick.
package ordering

import "errors"

// Matrix is a sparse symmetric matrix whose rows hold both triangles. Stored zeros count as absent.
type Matrix interface {
	Size() int
	Row(i int) (cols []int32, values []float64)
}

// Budget bounds a factor's size and the arithmetic that it takes.
type Budget struct {
	Entries, Flops float64
	// Links, unless zero, bounds those that minimum degree goes through. Hubs can make it slow to see that it must give up.
	Links float64
}

// FewLinks is a bound on links that takes about a second.
const FewLinks = 2e8

// ErrTooLarge reports a factor that would exceed its budget.
var ErrTooLarge = errors.New("the Cholesky factor would be too large")

// Largest is the budget where there is no other way than to factor: 16 GiB, and some minutes.
var Largest = Budget{Entries: 1 << 31, Flops: 1e13}

// LastResort is the budget once iterating has failed: 2 GB, and about a minute.
var LastResort = Budget{Entries: 2.5e8, Flops: 2e12}

// Worthwhile returns the budget beyond which products with m alone are likely to be quicker than factoring it.
// Graphs with a larger factor lack small separators. That makes them well conditioned, as a rule.
func Worthwhile(m Matrix) Budget {
	entries := 0.0
	for i := range m.Size() {
		cols, _ := m.Row(i)
		entries += float64(len(cols))
	}
	return Budget{Entries: min(5e6+25*entries, 5e8), Flops: 1e10 + 2e4*entries}
}
