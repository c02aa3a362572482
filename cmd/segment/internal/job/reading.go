package job

import (
	"context"
	"image"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/method"
	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/segment/imagefile"
)

// A Picture is a page as the job needs it.
type Picture struct {
	// Picture has its Image stretched.
	*imagefile.Picture
	// Unstretched is the image as it was read, and Whole has all its channels. Each is nil unless it was asked for.
	Unstretched image.Image
	Whole       *imagefile.Picture
	// AsRead says that Image is what the file shows, with no stretch and no channels picked.
	AsRead bool
}

// Prepare stretches and calibrates a page that was read with j.Reading. With whole, it may call read for the other channels.
func (j *Job) Prepare(ctx context.Context, file *imagefile.Picture, whole bool, read func(context.Context, imagefile.Options) (*imagefile.Picture, error), page int) (p Picture, err error) {
	if p.Picture = file; j.pixelSize != nil {
		file.Calibrate(*j.pixelSize)
	}
	if method.UsesUnstretched(j.Method) || j.Settings.Classes {
		p.Unstretched = file.Image
	}
	if whole {
		p.Whole = new(*file)
	}
	if all := j.Reading; whole && (len(all.Channels) > 0 || file.Unused > 0) {
		all.Page, all.Channels = page, make([]int, file.Channels)
		for i := range all.Channels {
			all.Channels[i] = i + 1
		}
		again, err := read(ctx, all)
		if err != nil {
			return p, err
		}
		p.Whole.Image = again.Image
	}
	stretched := raster.Stretch(file.Image, j.Settings.ROI)
	file.Image, p.AsRead = stretched, stretched == file.Image && len(j.Reading.Channels) == 0
	return p, nil
}
