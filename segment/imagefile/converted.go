package imagefile

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/spectralseg/spectralseg/segment/imagefile/internal/codec"
	"github.com/spectralseg/spectralseg/segment/imagefile/internal/convert"
)

// A converter takes about this much for each pixel: a few planes of 16 bits, and on a slow machine the time to pack them.
const (
	convertingBytesPerPixel = 16
	convertingTimePerPixel  = 2 * time.Microsecond
	convertingTime          = 30 * time.Second // for any picture
)

// convert has another program turn the file's bytes into a PNG, which then stands in for them.
func (f *File) convert(ctx context.Context, opts Options) error {
	if opts.NoConverter {
		return convert.Refusal(f.format)
	}
	size := convert.Size(f.format, f.unconverted)
	pixels := min(int64(size.X)*int64(size.Y), beyondAnyMachine)
	if err := cmp.Or(opts.checkSize(size.X, size.Y), checkMemory(pixels*convertingBytesPerPixel)); err != nil {
		return err
	}
	limit := (convertingTime + time.Duration(pixels)*convertingTimePerPixel).Round(time.Second)
	result, err := convert.ToPNG(ctx, f.format, f.unconverted, limit)
	if err != nil {
		return err
	}
	unreadable := fmt.Errorf("%s did not turn it into a readable PNG; convert it yourself first", result.Converter)
	if !bytes.HasPrefix(result.PNG, []byte(pngSignature)) {
		return unreadable
	}
	png, err := openPNG(result.PNG)
	if err != nil {
		return unreadable
	}
	profile := rgbProfile(convert.Profile(f.unconverted))
	f.unconverted = nil
	f.document = &codec.Document{Pages: 1, Page: func(int) (*codec.Header, error) {
		header, err := png.Page(0)
		if err != nil {
			return nil, err
		}
		header.Orientation, header.Lossy = cmp.Or(result.Orientation, header.Orientation), true
		if len(header.Profile) == 0 {
			header.Profile = profile
		}
		header.Notes, header.XMP = slices.Concat(header.Notes, result.Notes), nil
		if n := max(result.Pictures, png.Pages); n > 1 {
			header.Notes = append(header.Notes, fmt.Sprintf("it holds %d pictures; only the main one was converted", n))
		}
		return header, nil
	}}
	return nil
}
