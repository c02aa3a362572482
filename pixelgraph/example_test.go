package pixelgraph_test

import (
	"context"
	"fmt"
	"image"
	"log"

	"github.com/spectralseg/spectralseg/pixelgraph"
)

func ExampleBuild() {
	// Two black pixels and a white one, which is 100 units of lightness away.
	img := image.NewGray(image.Rect(0, 0, 3, 1))
	img.Pix[2] = 255

	g, err := pixelgraph.Build(context.Background(), img, pixelgraph.Options{Affinity: pixelgraph.Color, Radius: 1, Sigma: 100})
	if err != nil {
		log.Fatal(err)
	}
	neighbours, weights := g.Weights.Row(1)
	fmt.Printf("%v %.3f\n", neighbours, weights) // 1/e and 1/e²
	// Output: [0 2] [0.368 0.135]
}
