package jpeg

import (
	"image"
	"image/color"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/segment/imagefile/internal/codec"
)

// image returns the decoded picture, on the decoder's own planes if package image has a type for them.
func (d *decoder) image() image.Image {
	bounds := image.Rect(0, 0, d.width, d.height)
	c := d.components
	if len(c) < 3 {
		return &image.Gray{Pix: c[0].plane, Stride: 8 * c[0].across, Rect: bounds}
	}
	hasChroma := d.hasChroma()
	if ratio, ok := d.subsampling(); ok && hasChroma {
		return &image.YCbCr{
			Y: c[0].plane, Cb: c[1].plane, Cr: c[2].plane,
			YStride: 8 * c[0].across, CStride: 8 * c[1].across, SubsampleRatio: ratio, Rect: bounds,
		}
	}
	samples := d.interleave(4)
	parallel.For(d.height, func(y int) { toRGBA(samples.Row(y), hasChroma, len(c) == 4) })
	return samples.Image()
}

// hasChroma reports whether the first three components are Y, Cb and Cr. The standard does not say, so this
// follows the custom of JFIF and of Adobe's Technical Note 5116.
func (d *decoder) hasChroma() bool {
	c := d.components
	switch {
	case len(c) == 4:
		return d.adobe && d.adobeTransform != 0
	case d.jfif:
		return true
	case d.adobe:
		return d.adobeTransform != 0
	}
	return c[0].id != 'R' || c[1].id != 'G' || c[2].id != 'B'
}

// toRGBA converts pixels of four bytes in place. Inks are stored inverted, as Photoshop writes them.
func toRGBA(pixels []uint8, hasChroma, inks bool) {
	for p := pixels; len(p) >= 4; p = p[4:] {
		if hasChroma {
			p[0], p[1], p[2] = color.YCbCrToRGB(p[0], p[1], p[2])
		}
		if inks && hasChroma {
			p[0], p[1], p[2] = color.CMYKToRGB(p[0], p[1], p[2], ^p[3])
		} else if inks {
			p[0], p[1], p[2] = color.CMYKToRGB(^p[0], ^p[1], ^p[2], ^p[3])
		}
		p[3] = 255
	}
}

// subsampling reports whether the planes fit an image.YCbCr.
func (f *frame) subsampling() (image.YCbCrSubsampleRatio, bool) {
	c := f.components
	if len(c) != 3 || c[1].h != c[2].h || c[1].v != c[2].v || c[0].h%c[1].h != 0 || c[0].v%c[1].v != 0 {
		return 0, false
	}
	ratio, ok := map[image.Point]image.YCbCrSubsampleRatio{
		{1, 1}: image.YCbCrSubsampleRatio444, {1, 2}: image.YCbCrSubsampleRatio440,
		{2, 1}: image.YCbCrSubsampleRatio422, {2, 2}: image.YCbCrSubsampleRatio420,
		{4, 1}: image.YCbCrSubsampleRatio411, {4, 2}: image.YCbCrSubsampleRatio410,
	}[image.Pt(c[0].h/c[1].h, c[0].v/c[1].v)]
	return ratio, ok
}

// interleave brings every component to full size, as the first channels of pixels that have the given number.
func (f *frame) interleave(channels int) codec.Samples[uint8] {
	out := codec.NewSamples[uint8](f.width, f.height, channels, 255)
	columns := make([]int, f.width)
	for i, c := range f.components {
		for x := range columns {
			columns[x] = x * c.h / f.maxH
		}
		parallel.Ranges(f.height, 64, func(top, bottom int) {
			for y := top; y < bottom; y++ {
				dst, src := out.Row(y)[i:], c.plane[y*c.v/f.maxV*8*c.across:]
				for x, column := range columns {
					dst[x*channels] = src[column]
				}
			}
		})
	}
	return out
}
