package matte_test

import (
	"context"
	"fmt"
	"image"
	"image/color"
	"log"

	"github.com/spectralseg/spectralseg/segment/matte"
)

func ExampleCutout() {
	// Red fades into blue over the middle of three bands, which the trimap leaves unknown.
	img, trimap := image.NewNRGBA(image.Rect(0, 0, 30, 10)), image.NewGray(image.Rect(0, 0, 30, 10))
	for i := range 30 * 10 {
		x, y := i%30, i/30
		red := uint8(20 * min(max(20-x, 0), 10))
		img.SetNRGBA(x, y, color.NRGBA{R: red, B: 200 - red, A: 255})
		trimap.SetGray(x, y, color.Gray{Y: []uint8{255, 128, 0}[x/10]})
	}

	cutout, err := matte.Cutout(context.Background(), img, matte.Options{Trimap: trimap})
	if err != nil {
		log.Fatal(err)
	}
	c := cutout.NRGBAAt(15, 5)
	fmt.Printf("alpha %.1f, red %.1f, blue %.1f\n", float64(c.A)/255, float64(c.R)/200, float64(c.B)/200)
	// Output: alpha 0.5, red 1.0, blue 0.0
}
