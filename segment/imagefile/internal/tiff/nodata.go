package tiff

import (
	"cmp"
	"errors"
	"image"
	"image/color"
	"math"
	"strconv"
	"strings"

	"github.com/spectralseg/spectralseg/segment/imagefile/internal/codec"
)

// noData is the value that marks a missing measurement, and the range of the samples that count as that value.
type noData struct{ value, lo, hi float64 }

// readNoData returns nil if the page names no value that its samples can hold.
func (p *page) readNoData() *noData {
	text := strings.ReplaceAll(strings.TrimSpace(cmp.Or(p.beside.NoData, p.optional().text(tagNoData, 400))), ",", ".")
	value, err := strconv.ParseFloat(text, 64)
	if err != nil && !errors.Is(err, strconv.ErrRange) {
		return nil
	}
	if p.format != formatFloat {
		if value != math.Trunc(value) || p.format == formatUnsigned && (value < 0 || value > math.Ldexp(1, p.bits)-1) {
			return nil
		}
		return &noData{value, value, value}
	}
	// The lowest and highest floats are often written with few digits, or in the other precision.
	const extreme = 0.99 * math.MaxFloat32
	switch {
	case value <= -extreme:
		return &noData{value, math.Inf(-1), -extreme}
	case value >= extreme:
		return &noData{value, extreme, math.Inf(1)}
	}
	rounding := 0x1p-23 * math.Abs(value)
	if p.bits == 16 {
		rounding = 0x1p-11 * math.Abs(value)
	}
	return &noData{value, value - rounding, value + rounding}
}

// matches also takes NaN, which is never data. It may be called on nil.
func (n *noData) matches(v float64) bool { return math.IsNaN(v) || n != nil && v >= n.lo && v <= n.hi }

// findMissing tells for each pixel whether the mask hides it, or none of its first bands holds data.
// It returns nil if there is no such pixel.
func findMissing[T codec.Sample](v *view, s codec.Samples[T], bands int) ([]bool, error) {
	var missing []bool
	mark := func(i int) {
		if missing == nil {
			missing = make([]bool, s.Width*s.Height)
		}
		missing[i] = true
	}
	if v.mask != nil {
		mask, _, err := readBands([]band{{page: v.mask}}, uint8(1))
		if err != nil {
			return nil, err
		}
		for i, shown := range mask.Pix {
			if shown == 0 {
				mark(i)
			}
		}
	}
	if v.noData == nil && (v.format != formatFloat || bands == 1) {
		return missing, nil
	}
	partial := false
	for i := range s.Width * s.Height {
		gaps := 0
		for _, sample := range s.Pix[i*s.Channels:][:bands] {
			if v.noData.matches(float64(sample)) {
				gaps++
			}
		}
		if gaps == bands {
			mark(i)
		} else if gaps > 0 {
			partial = true
		}
	}
	switch {
	case !partial || v.bits <= 8:
	case v.separate:
		for c := range v.shown {
			fillGaps(s, c, c+1, v.noData)
		}
	default:
		fillGaps(s, 0, len(v.shown), v.noData)
	}
	return missing, nil
}

// fillGaps moves the no-data value in the channels from first up to end, which share a scale, to just outside the
// range of their data. In a pixel that is kept for its other bands, a value such as -9999 would flatten all the rest.
func fillGaps[T codec.Sample](s codec.Samples[T], first, end int, n *noData) {
	each := func(visit func(sample *T)) {
		for at := 0; at < len(s.Pix); at += s.Channels {
			for c := first; c < end; c++ {
				visit(&s.Pix[at+c])
			}
		}
	}
	lo, hi := math.Inf(1), math.Inf(-1)
	each(func(sample *T) {
		if v := float64(*sample); !n.matches(v) && !math.IsInf(v, 0) {
			lo, hi = min(lo, v), max(hi, v)
		}
	})
	var filler float64
	if lo <= hi {
		margin := hi/2 - lo/2
		if margin == 0 {
			margin = max(math.Abs(lo), 1)
		}
		if filler = lo - margin; n != nil && !math.IsNaN(n.value) {
			filler = min(max(n.value, filler), hi+margin)
		}
	}
	each(func(sample *T) {
		if n.matches(float64(*sample)) {
			*sample = T(filler)
		}
	})
}

// leaveOut makes the missing pixels transparent. It reports whether the last channel is then an alpha.
func leaveOut[T codec.Sample](s codec.Samples[T], hasAlpha bool, missing []bool) (codec.Samples[T], bool) {
	if missing == nil {
		return s, hasAlpha
	}
	holdsNaN := T(1)/2 != 0
	if !hasAlpha && !holdsNaN {
		wider := codec.NewSamples(s.Width, s.Height, s.Channels+1, s.White)
		for i := range missing {
			copy(wider.Pix[i*wider.Channels:], s.Pix[i*s.Channels:][:s.Channels])
			wider.Pix[i*wider.Channels+s.Channels] = s.White
		}
		s, hasAlpha = wider, true
	}
	for i, gone := range missing {
		switch pixel := s.Pix[i*s.Channels:][:s.Channels]; {
		case gone && hasAlpha:
			pixel[s.Channels-1] = 0
		case gone:
			for c := range pixel {
				pixel[c] = T(math.NaN())
			}
		}
	}
	return s, hasAlpha
}

// withClearLevel shows a grey picture with one level transparent. It keeps the values, which may be labels.
func withClearLevel(gray *image.Gray, level uint8) *image.Paletted {
	palette := make(color.Palette, 256)
	for v := range palette {
		palette[v] = color.NRGBA{R: uint8(v), G: uint8(v), B: uint8(v), A: 255}
	}
	palette[level] = color.NRGBA{}
	return &image.Paletted{Pix: gray.Pix, Stride: gray.Stride, Rect: gray.Rect, Palette: palette}
}
