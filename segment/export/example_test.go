package export_test

import (
	"fmt"
	"image"
	"log"

	"github.com/spectralseg/spectralseg/segment/export"
	"github.com/spectralseg/spectralseg/segment/imagefile"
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

func ExampleMeasure() {
	picture := &imagefile.Picture{Image: &image.Gray{Pix: []uint8{10, 30, 200}, Stride: 3, Rect: image.Rect(0, 0, 3, 1)}}
	picture.Calibrate(imagefile.Calibration{Width: 0.5, Height: 0.5, Unit: "mm"})
	m := &mask.Mask{Width: 3, Height: 1, Labels: []uint16{1, 1, 2}}
	regions, _ := mask.Regions(picture.Image, m)
	segments, _ := export.Measure(picture, m, regions)
	for _, s := range segments {
		fmt.Printf("label %d: %g mm², mean %g\n", s.Label, s.InUnit.Area, s.Channels[0].Mean)
	}
	// Output:
	// label 1: 0.5 mm², mean 20
	// label 2: 0.25 mm², mean 200
}
