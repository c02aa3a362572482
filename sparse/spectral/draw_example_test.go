package spectral_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/spectralseg/spectralseg/sparse"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

func hexagon() *sparse.Symmetric {
	var edges []sparse.Entry
	for v := range 6 {
		edges = append(edges, sparse.Entry{Row: v, Col: (v + 1) % 6, Value: 1})
	}
	ring, err := sparse.NewSymmetric(6, edges)
	if err != nil {
		log.Fatal(err)
	}
	return ring
}

// A ring is drawn as a regular polygon.
func ExampleDraw() {
	d, err := spectral.Draw(context.Background(), hexagon(), spectral.DrawOptions{})
	if err != nil {
		log.Fatal(err)
	}
	var radii []float64
	for v := range 6 {
		radii = append(radii, math.Hypot(d.Axes[0][v], d.Axes[1][v]))
	}
	fmt.Printf("radii %.3f\neigenvalues %.3f, energy %.3f\n", radii, d.Values, d.Energy)
	// Output:
	// radii [0.577 0.577 0.577 0.577 0.577 0.577]
	// eigenvalues [1.000 1.000], energy 2.000
}

func ExampleCheegerCut() {
	b, err := spectral.CheegerCut(context.Background(), hexagon())
	if err != nil {
		log.Fatal(err)
	}
	lower, upper := b.Bounds()
	fmt.Printf("%.3f <= %.3f <= %.3f\n", lower, b.Cost, upper)
	// Output: 0.250 <= 0.333 <= 1.000
}
