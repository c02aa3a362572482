package export_test

import (
	"fmt"
	"image"
	"log"

	"github.com/spectralseg/spectralseg/segment/export"
	"github.com/spectralseg/spectralseg/segment/mask"
)

func ExampleCutouts() {
	img, m := image.NewGray(image.Rect(0, 0, 3, 2)), &mask.Mask{Width: 3, Height: 2, Labels: []uint16{1, 1, 2, 1, 1, 2}}
	regions, err := mask.Regions(img, m)
	if err != nil {
		log.Fatal(err)
	}
	err = export.Cutouts(img, m, regions, func(label int, cutout image.Image) error {
		fmt.Println(label, cutout.Bounds().Size())
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// 1 (2,2)
	// 2 (1,2)
}
