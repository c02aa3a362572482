// Package kernel holds the solver's inner loops, each in AVX2, in NEON and in portable Go.
//
// The assembly fuses and reorders sums, so the versions agree to rounding and not to the bit.
package kernel

// Quad is one row of a block of four vectors. Stored this way, a row fills one or two vector registers, and a pass
// over a sparse matrix serves four vectors at nearly the price of one.
type Quad = [4]float64

// Square is a 4×4 matrix, by rows.
type Square = [4]Quad

// Identity is the identity matrix.
var Identity = Square{{1}, {1: 1}, {2: 1}, {3: 1}}
