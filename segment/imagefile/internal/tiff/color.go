package tiff

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/segment/imagefile/internal/codec"
)

const (
	photometricWhiteIsZero = 0
	photometricGray        = 1
	photometricRGB         = 2
	photometricPalette     = 3
	photometricMask        = 4
	photometricCMYK        = 5
	photometricYCbCr       = 6
	photometricLab         = 8
	photometricICCLab      = 9
)

// readColorModel finds out which samples give the colour and which is the alpha.
func (p *page) readColorModel() error {
	p.photometric = p.integer(tagPhotometric, photometricGray)
	unsigned := p.format == formatUnsigned
	switch model := p.photometric; {
	case model == photometricWhiteIsZero, model == photometricGray, model == photometricMask,
		model == photometricPalette && unsigned && p.bits <= 16:
		p.colors = 1
	case model == photometricRGB, model == photometricYCbCr && unsigned && p.bits == 8,
		(model == photometricLab || model == photometricICCLab) && unsigned && (p.bits == 8 || p.bits == 16):
		p.colors = 3
	case model == photometricCMYK:
		p.colors = 4
	default:
		return codec.Unsupported(fmt.Sprintf("colour model %d with this type of sample", model))
	}
	if p.samples < p.colors {
		return errors.New("too few samples for its colour model")
	}
	extras := p.numbers(tagExtraSamples, p.samples-p.colors) // They describe the last samples.
	if i := slices.IndexFunc(extras, func(kind uint64) bool { return kind == alphaPremultiplied || kind == alphaStraight }); i >= 0 {
		p.alpha, p.alphaSample = int(extras[i]), p.samples-len(extras)+i
	} else if len(extras) == 0 && p.samples == 4 && p.photometric == photometricRGB {
		p.alpha, p.alphaSample = alphaStraight, 3
	}
	// GDAL's word overrules the tags, which it writes alike for any four bands of bytes.
	roles := p.colorRoles()
	if role := roles[p.alphaSample]; role != "" && role != "alpha" {
		p.alpha = 0
	}
	return p.readChromaBlock()
}

// storesChannels reports whether each sample means something alone, unlike an index or a part of another colour model.
func (p *page) storesChannels() bool {
	return p.photometric <= photometricRGB || p.photometric == photometricMask
}

func (p *page) readChromaBlock() error {
	if p.photometric != photometricYCbCr || p.compression == compressionJPEG && !p.planar {
		return nil
	}
	block := image.Pt(2, 2)
	if sides := p.numbers(tagSubsampling, 2); len(sides) == 2 {
		block = image.Pt(int(min(sides[0], 5)), int(min(sides[1], 5)))
	}
	switch {
	case block == image.Pt(1, 1):
	case !block.In(image.Rect(1, 1, 5, 5)) || p.planar || p.samples != 3 || p.predictor != predictorNone:
		return codec.Unsupported("this layout of subsampled YCbCr")
	default:
		p.chromaBlock = block
	}
	return nil
}

// interpret turns the samples of a view's bands into an image.
func interpret[T codec.Sample](v *view, s codec.Samples[T]) (image.Image, error) {
	if v.photometric == photometricYCbCr { // First, since a no-data value is meant for red, green and blue.
		eachPixel(s, func(c []T) {
			r, g, b := color.YCbCrToRGB(uint8(c[0]), uint8(c[1]), uint8(c[2]))
			c[0], c[1], c[2] = T(r), T(g), T(b)
		})
	}
	missing, err := findMissing(v, s, len(v.shown)+len(v.witnesses))
	if err != nil {
		return nil, err
	}
	if len(v.witnesses) > 0 {
		kept := []int{0, 1, 2}[:v.colors]
		if v.useAlpha {
			kept = append(kept, s.Channels-1)
		}
		s = s.Keep(kept)
	}
	if v.photometric == photometricPalette && !v.separate {
		return lookUpColors(v, s, missing)
	}
	s = toRGB(v, s)
	if s.Channels == 1 && v.bits == 8 && v.format == formatUnsigned && missing != nil && v.mask == nil {
		gray := s.Image().(*image.Gray)
		return withClearLevel(gray, gray.Pix[slices.Index(missing, true)]), nil
	}
	s, hasAlpha := leaveOut(s, v.useAlpha, missing)
	if v.separate {
		return s.Separate(hasAlpha), nil
	}
	return s.Image(), nil
}

// toRGB converts to grey or to red, green and blue, with an alpha that is not premultiplied. It works in place.
func toRGB[T codec.Sample](v *view, s codec.Samples[T]) codec.Samples[T] {
	if v.useAlpha && v.alpha == alphaPremultiplied {
		eachPixel(s, func(c []T) { unpremultiply(c, s.White) })
	}
	switch v.photometric {
	case photometricWhiteIsZero:
		v.NegativeOf = new(float64(invert(0, s.White, v.format)))
		eachPixel(s, func(c []T) {
			for i := range v.shown {
				c[i] = invert(c[i], s.White, v.format)
			}
		})
	case photometricLab, photometricICCLab:
		eachPixel(s, func(c []T) { labToRGB(c, float64(s.White), v.photometric == photometricLab) })
	case photometricCMYK:
		return inksToRGB(s)
	}
	return s
}

func eachPixel[T codec.Sample](s codec.Samples[T], change func(channels []T)) {
	parallel.For(s.Height, func(y int) {
		for row := s.Row(y); len(row) > 0; row = row[s.Channels:] {
			change(row[:s.Channels])
		}
	})
}

// invert only changes the sign of a measurement, because subtracting a tiny one from white would lose it.
func invert[T codec.Sample](v, white T, format int) T {
	if format == formatUnsigned {
		return white - v
	}
	return -v
}

func unpremultiply[T codec.Sample](c []T, white T) {
	last := len(c) - 1
	if alpha := float64(c[last]) / float64(white); alpha > 0 && alpha < 1 {
		for i, v := range c[:last] {
			straight := float64(v) / alpha
			if v <= white {
				straight = min(straight, float64(white))
			}
			c[i] = T(straight)
		}
	}
}

// inksToRGB works in place, and drops the channel of black.
func inksToRGB[T codec.Sample](s codec.Samples[T]) codec.Samples[T] {
	rgb := s.Pix[:0]
	for c := s.Pix; len(c) > 0; c = c[s.Channels:] {
		light := float64(s.White-c[3]) / float64(s.White)
		under := func(ink T) T { return T(float64(s.White-ink) * light) }
		rgb = append(append(rgb, under(c[0]), under(c[1]), under(c[2])), c[4:s.Channels]...)
	}
	s.Pix, s.Channels = rgb, s.Channels-1
	return s
}

// labToRGB converts from CIE L*a*b* under D50 to sRGB. The samples of a* and b* are signed, or else offset by half.
func labToRGB[T codec.Sample](c []T, white float64, signed bool) {
	chroma := func(sample T) float64 {
		v := float64(sample) / (white + 1) * 256
		if !signed {
			return v - 128
		}
		return math.Mod(v+128, 256) - 128
	}
	cube := func(t float64) float64 {
		if t > 6.0/29 {
			return t * t * t
		}
		return (t - 4.0/29) * 108 / 841
	}
	lightness := (float64(c[0])/white*100 + 16) / 116
	x, y, z := 0.96422*cube(lightness+chroma(c[1])/500), cube(lightness), 0.82521*cube(lightness-chroma(c[2])/200)
	for i, linear := range [3]float64{
		3.1338561*x - 1.6168667*y - 0.4906146*z,
		-0.9787684*x + 1.9161415*y + 0.0334540*z,
		0.0719453*x - 0.2289914*y + 1.4052427*z,
	} {
		encoded := 12.92 * linear
		if linear > 0.0031308 {
			encoded = 1.055*math.Pow(linear, 1/2.4) - 0.055
		}
		c[i] = T(min(max(encoded, 0), 1)*white + 0.5)
	}
}

// lookUpColors keeps the indices where it can, since in a label map they are the labels.
func lookUpColors[T codec.Sample](v *view, s codec.Samples[T], missing []bool) (image.Image, error) {
	palette, err := v.palette()
	if err != nil {
		return nil, err
	}
	bounds := image.Rect(0, 0, s.Width, s.Height)
	if indices, ok := any(s.Pix).([]uint8); ok && s.Channels == 1 && v.mask == nil {
		if v.noData != nil {
			palette[int(v.noData.value)] = color.NRGBA{}
		}
		return &image.Paletted{Pix: indices, Stride: s.Width, Rect: bounds, Palette: palette}, nil
	}
	out := image.NewNRGBA(bounds)
	for i := range s.Width * s.Height {
		c := palette[int(s.Pix[i*s.Channels])].(color.NRGBA)
		if s.Channels == 2 {
			c.A = uint8(int(s.Pix[2*i+1]) * 255 / int(s.White))
		}
		if missing != nil && missing[i] {
			c.A = 0
		}
		out.SetNRGBA(i%s.Width, i/s.Width, c)
	}
	return out, nil
}

func (p *page) palette() (color.Palette, error) {
	n := 1 << p.bits
	levels := p.numbers(tagColorMap, 3*n)
	if len(levels) < 3*n {
		return nil, cmp.Or(p.err, errors.New("bad palette"))
	}
	shift := 0 // Levels should have 16 bits, but some writers give 8.
	for _, level := range levels {
		if level > 255 {
			shift = 8
		}
	}
	palette := make(color.Palette, n)
	for i := range palette {
		palette[i] = color.NRGBA{R: uint8(levels[i] >> shift), G: uint8(levels[n+i] >> shift), B: uint8(levels[2*n+i] >> shift), A: 255}
	}
	return palette, nil
}
