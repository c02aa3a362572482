package baselines_test

import (
	"context"
	"fmt"
	"image"
	"log"

	"github.com/spectralseg/spectralseg/baselines"
)

func ExampleOtsu() {
	img := &image.Gray{Rect: image.Rect(0, 0, 6, 1), Stride: 6, Pix: []uint8{10, 120, 12, 250, 125, 14}}
	result, err := baselines.Otsu(context.Background(), img, baselines.Options{K: 3})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Mask.Labels)
	// Output: [1 2 1 3 2 1]
}

func ExampleWatershed() {
	img := &image.Gray{Rect: image.Rect(0, 0, 7, 1), Stride: 7, Pix: []uint8{20, 20, 20, 200, 200, 200, 200}}
	result, err := baselines.Watershed(context.Background(), img, baselines.Options{K: 3})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Mask.Labels)
	fmt.Println(result.Notes[0])
	// Output:
	// [2 2 2 1 1 1 1]
	// only 2 segments instead of 3: the picture's gradient has no more basins
}
