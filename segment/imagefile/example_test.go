package imagefile_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/spectralseg/spectralseg/segment/imagefile"
)

func ExampleRead() {
	// The camera was held on its side, and stored 19 x 27 pixels.
	picture, err := imagefile.Read(context.Background(), "testdata/forms/color-lossy-turned-6.jpg", imagefile.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(picture.Format, picture.Image.Bounds().Size())
	// Output: jpeg (27,19)
}

func ExampleError() {
	_, err := imagefile.Read(context.Background(), "testdata/forms/color.bmp", imagefile.Options{MaxPixels: 500})
	fmt.Println(err)
	fmt.Println(errors.Is(err, imagefile.ErrTooLarge))
	// Output:
	// imagefile: testdata/forms/color.bmp: too large: 27 x 19 pixels is over the limit of 500
	// true
}

func ExampleOpen() {
	// A stack from ImageJ, with two channels for each slice and time point.
	stack, err := imagefile.Open("testdata/stacks/imagej.tif")
	if err != nil {
		log.Fatal(err)
	}
	defer stack.Close()
	for page := 1; page <= stack.Pages(); page += 2 {
		picture, err := stack.Read(context.Background(), imagefile.Options{Page: page, Channels: []int{2}})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("page %d: %v in the corner, %v\n", page, picture.Image.At(0, 0), picture.Resolution)
	}
	// Output:
	// page 1: {12} in the corner, {4 2 micron}
	// page 3: {32} in the corner, {4 2 micron}
	// page 5: {52} in the corner, {4 2 micron}
}
