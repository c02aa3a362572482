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

func ExampleEdgeResistances() {
	r, err := spectral.EdgeResistances(context.Background(), hexagon(), spectral.ResistanceOptions{})
	if err != nil {
		log.Fatal(err)
	}
	// One resistor beside five in a row.
	fmt.Printf("%d edges, the first with %.4f\n", len(r.Edges), r.Edges[0].Resistance)
	// Output: 6 edges, the first with 0.8333
}

func ExampleLowStretchTree() {
	tree, err := spectral.LowStretchTree(context.Background(), hexagon(), 0)
	if err != nil {
		log.Fatal(err)
	}
	// Five edges have stretch 1, and the one left out has 5.
	fmt.Printf("%d edges, mean stretch %.4f\n", tree.Edges, tree.Stretch)
	// Output: 5 edges, mean stretch 1.6667
}

func ExampleColor() {
	c, err := spectral.Color(context.Background(), hexagon(), 0)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(c.Color, c.LowerBound, c.IndependentBound)
	// Output: [0 1 0 1 0 1] 2 3
}
