package segment_test

import (
	"context"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"log"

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
