package tiff

import (
	"errors"
	"image"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/segment/imagefile/internal/codec"
)

// A band is one sample of each pixel of a stored picture.
type band struct {
	page   *page
	sample int
	absent error // why it cannot be read, if it lies in a file that is not there
}

// A view is what is read for one page of a stack: some bands of one or more stored pictures.
type view struct {
	codec.Header
	*page       // the first, whose size and type of sample the others share
	mask  *page // or nil

	bands    []band // all there are to pick from
	shown    []band
	separate bool // those are measurements of their own, not the parts of a colour
	// witnesses are read only to tell whether a pixel has any data.
	witnesses []band
	useAlpha  bool
}

func (s *stack) newView(planes []plane) (*view, error) {
	v := &view{}
	own := planes[slices.IndexFunc(planes, func(p plane) bool { return p.elsewhere == "" })]
	var err error
	if v.page, err = s.page(own); err != nil {
		return nil, err
	}
	for channel, at := range planes {
		p, absent := new(*v.page), error(nil)
		if p.skip = at.skip; at.elsewhere != "" {
			if p, err = s.pageElsewhere(at); err != nil {
				p, absent = v.page, Absent{channel + 1, at.elsewhere}
			}
		} else if at.directory != own.directory {
			if p, err = s.page(at); err != nil {
				return nil, err
			}
		}
		switch {
		case p.size() != v.size() || p.bits != v.bits || p.format != v.format:
			return nil, codec.Unsupported("a mix of sizes or sample types among the channels")
		case len(planes) > 1 && p.samples > 1 && !p.storesChannels():
			return nil, codec.Unsupported("a channel in this colour model")
		case len(v.bands)+p.samples > maxSamples:
			return nil, errors.New("too many channels")
		}
		for sample := range p.samples {
			v.bands = append(v.bands, band{p, sample, absent})
		}
		v.Lossy = v.Lossy || p.compression == compressionJPEG
	}
	if own.mask == 0 {
		v.mask = s.externalMask(v)
	} else if v.mask, err = s.page(plane{directory: own.mask}); err != nil {
		return nil, err
	}
	v.Width, v.Height = v.width, v.height
	v.showUsual(len(planes) > 1)
	return v, nil
}

// showUsual chooses what is shown when no channels are picked.
func (v *view) showUsual(severalPlanes bool) {
	v.useAlpha = v.alpha != 0
	data := slices.DeleteFunc(slices.Clone(v.bands), func(b band) bool { return b.page.alpha != 0 && b.sample == b.page.alphaSample })
	v.shown, v.separate = data, severalPlanes || v.photometric == photometricGray && len(data) > 1
	if !v.separate {
		v.shown, v.Unused = data[:v.colors], len(data)-v.colors
		if v.noData != nil && v.photometric == photometricRGB {
			v.witnesses = data[v.colors:]
		}
	}
	if v.Channels, v.Pick = len(v.bands), v.pick; !severalPlanes && !v.storesChannels() {
		v.Channels, v.Pick = 3+min(v.alpha, 1), nil
	}
	v.prepare()
}

func (v *view) pick(channels []int) {
	v.shown, v.witnesses, v.separate = nil, nil, true
	for _, c := range channels {
		v.shown = append(v.shown, v.bands[c])
	}
	// Many programs label any four channels as RGBA. On maps the fourth really is an alpha.
	mislabelled := len(v.bands) == 4 && v.photometric == photometricRGB && v.alpha == alphaStraight && !v.isMap()
	v.useAlpha = v.useAlpha && !mislabelled && codec.KeepsAlpha(channels, v.alphaSample, len(v.bands))
	v.prepare()
}

// read returns the bands to read: those shown, the witnesses, and any alpha.
func (v *view) read() []band {
	bands := slices.Concat(v.shown, v.witnesses)
	if v.useAlpha {
		bands = append(bands, band{page: v.page, sample: v.alphaSample})
	}
	return bands
}

// prepare chooses the smallest type that holds the samples exactly.
func (v *view) prepare() {
	white := math.Ldexp(1, v.bits) - 1
	switch v.format {
	case formatSigned:
		white = math.Ldexp(1, v.bits-1) - 1
	case formatFloat:
		white = 1
	}
	switch unsigned := v.format == formatUnsigned; {
	case unsigned && v.bits <= 8:
		decodeAs(v, uint8(white), 1)
	case unsigned && v.bits <= 16:
		decodeAs(v, uint16(white), 2)
	case v.bits <= 24 || v.format == formatFloat && v.bits == 32:
		decodeAs(v, float32(white), 4)
	default:
		decodeAs(v, white, 8)
	}
}

func decodeAs[T codec.Sample](v *view, white T, sampleBytes int) {
	v.BytesPerPixel = v.bytesPerPixel(sampleBytes)
	v.Decode = func() (image.Image, error) {
		for _, b := range v.read() {
			if b.absent != nil {
				return nil, b.absent
			}
		}
		samples, unwritten, err := readBands(v.read(), white)
		if err != nil {
			return nil, err
		}
		if unwritten && v.noData == nil && v.mask == nil && !v.useAlpha {
			v.Notes = append(v.Notes, "parts of it were never written, and count as 0 since it has no no-data value")
		}
		return interpret(v, samples)
	}
}

// bytesPerPixel counts the samples, the image made of them, and the room that compression may need.
func (v *view) bytesPerPixel(sampleBytes int) int64 {
	channels := len(v.read())
	bytes := channels * sampleBytes
	masked := v.noData != nil || v.mask != nil
	if masked { // The samples are copied to add an alpha.
		bytes += (channels+1)*sampleBytes + 2
	}
	switch {
	case v.separate && len(v.shown) > 1:
		bytes += (channels+1)*sampleBytes + 4
	case sampleBytes <= 2 && (channels > 1 || masked) || v.photometric == photometricPalette:
		bytes += 4 * sampleBytes
	case sampleBytes == 2:
		bytes += 2
	}
	if v.compression == compressionJPEG || v.photometric == photometricYCbCr {
		bytes += 4 * v.samples
	}
	return int64(bytes)
}
