package segment_test

import (
	"context"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"log"

	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment"
)

func ExampleImage() {
	// A red square of 40 x 40 pixels on white.
	img := image.NewRGBA(image.Rect(0, 0, 120, 80))
	draw.Draw(img, img.Rect, image.White, image.Point{}, draw.Src)
	draw.Draw(img, image.Rect(20, 20, 60, 60), image.NewUniform(color.RGBA{R: 200, A: 255}), image.Point{}, draw.Src)

	result, err := segment.Image(context.Background(), img, segment.Options{})
	if err != nil {
		log.Fatal(err)
	}
	areas := map[uint16]int{}
	for _, label := range result.Mask.Labels {
		areas[label]++
	}
	fmt.Println(areas)
	// Output: map[1:8000 2:1600]
}

func ExampleAnalyze() {
	// Four stripes of 30 x 80 pixels.
	img := image.NewRGBA(image.Rect(0, 0, 120, 80))
	for i, c := range []color.RGBA{{200, 0, 0, 255}, {250, 220, 0, 255}, {0, 90, 0, 255}, {90, 160, 255, 255}} {
		draw.Draw(img, image.Rect(30*i, 0, 30*i+30, 80), image.NewUniform(c), image.Point{}, draw.Src)
	}

	ctx := context.Background()
	analysis, err := segment.Analyze(ctx, img, pixelgraph.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for k := 2; k <= 4; k++ {
		result, err := analysis.Cut(ctx, segment.CutOptions{K: k})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(result.Mask.Segments(), "segments")
	}
	// Output:
	// 2 segments
	// 3 segments
	// 4 segments
}
