package export

import (
	"image"

	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// Cutouts calls save with a picture of each region in turn, and stops at the first error. regions must be what
// [mask.Regions] gives for img and m.
//
// A cutout is cropped to the segment's bounding box, which the table of regions gives. The segment's pixels keep their
// colour and alpha, at 8 bits a sample; all others are transparent black, so the file holds nothing of them.
func Cutouts(img image.Image, m *mask.Mask, regions []mask.Region, save func(label int, cutout image.Image) error) error {
	picture, err := raster.New(img, nil)
	if err != nil {
		return err
	}
	for _, r := range regions {
		box := r.Bounds
		cutout := image.NewNRGBA(image.Rectangle{Max: box.Size()})
		for y := range box.Dy() {
			pixels := cutout.Pix[y*cutout.Stride:][:cutout.Stride]
			picture.Row(pixels, box.Min.X, box.Min.Y+y)
			for x, label := range m.Labels[(box.Min.Y+y)*m.Width+box.Min.X:][:box.Dx()] {
				if int(label) != r.Label {
					*(*[4]uint8)(pixels[4*x:]) = [4]uint8{}
				}
			}
		}
		if err := save(r.Label, cutout); err != nil {
			return err
		}
	}
	return nil
}
