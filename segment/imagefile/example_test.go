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
