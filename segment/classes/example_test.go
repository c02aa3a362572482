package classes_test

import (
	"context"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"log"

	"github.com/spectralseg/spectralseg/segment/classes"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// rock draws dark pores on a pale grain.
func rock(pores ...image.Rectangle) *classes.Picture {
	img := image.NewGray(image.Rect(0, 0, 100, 100))
	draw.Draw(img, img.Rect, image.NewUniform(color.Gray{Y: 190}), image.Point{}, draw.Src)
	for _, pore := range pores {
		draw.Draw(img, pore, image.NewUniform(color.Gray{Y: 40}), image.Point{}, draw.Src)
	}
	picture, err := classes.Describe(context.Background(), img, classes.Options{})
	if err != nil {
		log.Fatal(err)
	}
	return picture
}

func Example() {
	const grain, pore = 1, 2
	ctx, strokes := context.Background(), mask.New(100, 100)
	for x := range 100 { // One line across the picture, and through its pore.
		if strokes.Labels[50*100+x] = grain; x >= 40 && x < 60 {
			strokes.Labels[50*100+x] = pore
		}
	}
	example, err := rock(image.Rect(40, 40, 60, 60)).Example(ctx, strokes)
	if err != nil {
		log.Fatal(err)
	}
	classifier, err := classes.Learn(ctx, []*classes.Example{example}, 0)
	if err != nil {
		log.Fatal(err)
	}

	labels, err := classifier.Apply(ctx, rock(image.Rect(10, 10, 30, 40), image.Rect(60, 70, 90, 90)))
	if err != nil {
		log.Fatal(err)
	}
	pores := 0
	for _, label := range labels.Labels {
		if label == pore {
			pores++
		}
	}
	fmt.Printf("porosity %.0f%%\n", float64(pores)/100)
	// Output: porosity 12%
}
