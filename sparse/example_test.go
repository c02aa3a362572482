package sparse_test

import (
	"context"
	"fmt"
	"log"

	"github.com/spectralseg/spectralseg/sparse"
)

// The Laplacian of a ring of six has the eigenvalues 2 - 2cos(2πk/6), most of them twice.
func ExampleLowestEigenpairs() {
	var edges []sparse.Entry
	for i := range 6 {
		edges = append(edges, sparse.Entry{Row: i, Col: (i + 1) % 6, Value: 1})
	}
	ring, err := sparse.NewSymmetric(6, edges)
	if err != nil {
		log.Fatal(err)
	}
	pairs, err := sparse.LowestEigenpairs(context.Background(), ring, 5, sparse.EigenOptions{Laplacian: sparse.Combinatorial})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4f\n", pairs.Values)
	// Output: [0.0000 1.0000 1.0000 3.0000 3.0000]
}

// A factor solves systems, and lets Lanczos find a matrix's smallest eigenvalue.
func ExampleCholesky() {
	ctx := context.Background()
	m, err := sparse.NewSymmetric(2, []sparse.Entry{{Row: 0, Col: 0, Value: 3}, {Row: 1, Col: 1, Value: 3}, {Row: 0, Col: 1, Value: 1}})
	if err != nil {
		log.Fatal(err)
	}
	inverse, err := sparse.NewCholesky(ctx, m, nil)
	if err != nil {
		log.Fatal(err)
	}
	x := make([]float64, 2)
	inverse.MulVec(x, []float64{5, 7})
	largest, err := sparse.Lanczos(ctx, inverse, 1, sparse.LanczosOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("solution %.4f, smallest eigenvalue %.4f\n", x, 1/largest.Values[0])
	// Output: solution [1.0000 2.0000], smallest eigenvalue 2.0000
}
