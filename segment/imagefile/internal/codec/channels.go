package codec

import (
	"encoding/binary"
	"image"
	"slices"

	"github.com/spectralseg/spectralseg/internal/raster"
)

// KeepsAlpha reports whether an alpha, one of count channels, still makes pixels transparent once some are picked.
// It does unless it is picked itself, or is the only one that is not.
func KeepsAlpha(picked []int, alpha, count int) bool {
	return len(picked) < count-1 && !slices.Contains(picked, alpha)
}

// PickDecoded is Header.Pick for any format: it takes the channels from the decoded picture.
func (h *Header) PickDecoded(channels []int) {
	const alpha = 3
	hasAlpha := h.Channels%2 == 0
	// Transparency that is no channel, such as a palette's, always counts.
	keepAlpha := !hasAlpha || KeepsAlpha(channels, h.Channels-1, h.Channels)
	places := slices.Clone(channels) // among red, green, blue and alpha
	if i := slices.Index(places, h.Channels-1); hasAlpha && i >= 0 {
		places[i] = alpha
	}
	decode := h.Decode
	h.BytesPerPixel *= 3
	h.Decode = func() (image.Image, error) {
		img, err := decode()
		if err != nil {
			return nil, err
		}
		if known, ok := img.(interface{ Opaque() bool }); !ok || known.Opaque() || !keepAlpha {
			return pick(img, places, false), nil
		}
		return pick(img, append(places, alpha), true), nil
	}
}

func pick(img image.Image, places []int, lastIsAlpha bool) image.Image {
	size := img.Bounds().Size()
	pick16 := func(pix []uint8, stride int) image.Image {
		return gather(size, places, 0xffff, func(dst []uint16, y int) {
			_, _ = binary.Decode(pix[y*stride:], binary.BigEndian, dst)
		}).Separate(lastIsAlpha)
	}
	switch m := img.(type) {
	case *image.Gray16:
		return m
	case *image.NRGBA64:
		return pick16(m.Pix, m.Stride)
	case *image.RGBA64:
		return pick16(m.Pix, m.Stride)
	case *raster.Float[float32]:
		return Samples[float32]{m.Pix, m.Width, m.Height, m.Channels, 1}.Keep(places).Separate(false)
	}
	picture, _ := raster.New(img, nil)
	return gather(size, places, 0xff, func(dst []uint8, y int) { picture.Row(dst, 0, y) }).Separate(lastIsAlpha)
}

// gather takes some channels from rows of red, green, blue and alpha.
func gather[T Sample](size image.Point, places []int, white T, read func(dst []T, y int)) Samples[T] {
	out, row := NewSamples(size.X, size.Y, len(places), white), make([]T, 4*size.X)
	for y := range size.Y {
		read(row, y)
		for c, place := range places {
			CopyChannel(out.Row(y)[c:], len(places), row[place:], 4)
		}
	}
	return out
}

// CopyChannel fills every dstStep-th sample of dst with every srcStep-th of src.
func CopyChannel[T Sample](dst []T, dstStep int, src []T, srcStep int) {
	for to, from := 0, 0; to < len(dst); to, from = to+dstStep, from+srcStep {
		dst[to] = src[from]
	}
}

// Keep returns a copy with the channels listed, from 0.
func (s Samples[T]) Keep(channels []int) Samples[T] {
	out := NewSamples(s.Width, s.Height, len(channels), s.White)
	for to, from := range channels {
		CopyChannel(out.Pix[to:], len(channels), s.Pix[from:], s.Channels)
	}
	return out
}

// Separate is Image for channels that are measurements of their own, and not the parts of a colour.
func (s Samples[T]) Separate(lastIsAlpha bool) image.Image {
	count := s.Channels
	if lastIsAlpha {
		count--
	}
	if count == 1 {
		return s.Image()
	}
	out := &raster.Channels{}
	for c := range count {
		out.Planes = append(out.Planes, s.Keep([]int{c}).Image())
	}
	if lastIsAlpha {
		out.Alpha = image.NewGray(out.Bounds())
		for i := range out.Alpha.Pix {
			if share := float64(s.Pix[i*s.Channels+count]) / float64(s.White); share > 0 {
				out.Alpha.Pix[i] = uint8(min(max(255*share+0.5, 1), 255))
			}
		}
	}
	return out
}
