// Package kernel holds the solver's inner loops, each in AVX2 assembly and in portable Go.
//
// The assembly runs on amd64 processors with AVX2 and FMA, unless the noasm build tag is set. It fuses and reorders
// sums, so the two versions agree to rounding and not to the bit.
package kernel

// Quad is one row of a block of four vectors. Stored this way, a row fills one vector register, and a pass over a
// sparse matrix serves four vectors at nearly the price of one.
type Quad = [4]float64

// Square is a 4×4 matrix, by rows.
type Square = [4]Quad

// Identity is the identity matrix.
var Identity = Square{{1}, {1: 1}, {2: 1}, {3: 1}}
