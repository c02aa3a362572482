// Package sparse finds the lowest and highest eigenpairs of large graph Laplacians.
//
// Build the graph's weights with [NewSymmetric] and call [LowestEigenpairs] or [HighestEigenpairs]. The parts can be
// used alone: [Cholesky] solves positive definite systems, [GridOrder] keeps its factor small on a grid, and
// [Lanczos] finds the largest eigenpairs of any symmetric [Operator].
//
// The same input gives the same bits, whatever the number of threads.
package sparse
