package imagefile

import (
	"image"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/internal/raster"
)

// A turn mirrors the stored picture left to right, top to bottom or both, and then may exchange rows and columns.
type turn struct{ mirrorX, mirrorY, transpose bool }

// turnFor returns the turn that makes a picture of the given EXIF orientation upright, if it needs one.
func turnFor(orientation int) (turn, bool) {
	return turn{
		mirrorX:   orientation == 2 || orientation == 3 || orientation == 7 || orientation == 8,
		mirrorY:   orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7,
		transpose: orientation >= 5,
	}, orientation >= 2 && orientation <= 8
}

func (t turn) size(width, height int) (int, int) {
	if t.transpose {
		return height, width
	}
	return width, height
}

// upright turns img, whose origin is (0, 0), keeping its type where that loses nothing.
func upright(img image.Image, orientation int) image.Image {
	t, turned := turnFor(orientation)
	if !turned {
		return img
	}
	size := img.Bounds().Size()
	width, height := t.size(size.X, size.Y)
	bounds := image.Rect(0, 0, width, height)
	switch m := img.(type) {
	case *image.Gray:
		return &image.Gray{Pix: turnPlane(t, m.Pix, m.Stride, size, 1), Stride: width, Rect: bounds}
	case *image.Paletted:
		return &image.Paletted{Pix: turnPlane(t, m.Pix, m.Stride, size, 1), Stride: width, Rect: bounds, Palette: m.Palette}
	case *image.Gray16:
		return &image.Gray16{Pix: turnPlane(t, m.Pix, m.Stride, size, 2), Stride: 2 * width, Rect: bounds}
	case *image.NRGBA64:
		return &image.NRGBA64{Pix: turnPlane(t, m.Pix, m.Stride, size, 8), Stride: 8 * width, Rect: bounds}
	case *image.RGBA64:
		return &image.RGBA64{Pix: turnPlane(t, m.Pix, m.Stride, size, 8), Stride: 8 * width, Rect: bounds}
	case *raster.Float[float32]:
		return turnFloat(t, m)
	case *raster.Float[float64]:
		return turnFloat(t, m)
	case *raster.Channels:
		out := &raster.Channels{}
		for _, plane := range m.Planes {
			out.Planes = append(out.Planes, upright(plane, orientation))
		}
		if m.Alpha != nil {
			out.Alpha = upright(m.Alpha, orientation).(*image.Gray)
		}
		return out
	case *image.YCbCr:
		if out, ok := turnYCbCr(t, m); ok {
			return out
		}
	}
	m := toNRGBA(img)
	return &image.NRGBA{Pix: turnPlane(t, m.Pix, m.Stride, size, 4), Stride: 4 * width, Rect: bounds}
}

func turnFloat[T float32 | float64](t turn, m *raster.Float[T]) image.Image {
	out := &raster.Float[T]{Pix: turnPlane(t, m.Pix, m.Width*m.Channels, m.Bounds().Size(), m.Channels), Channels: m.Channels}
	out.Width, out.Height = t.size(m.Width, m.Height)
	return out
}

// turnYCbCr fails if the chroma samples would no longer line up with the pixels that share them.
func turnYCbCr(t turn, m *image.YCbCr) (*image.YCbCr, bool) {
	var shared image.Point
	ratio := m.SubsampleRatio
	transposed := ratio
	switch ratio {
	case image.YCbCrSubsampleRatio444:
		shared = image.Pt(1, 1)
	case image.YCbCrSubsampleRatio420:
		shared = image.Pt(2, 2)
	case image.YCbCrSubsampleRatio422:
		shared, transposed = image.Pt(2, 1), image.YCbCrSubsampleRatio440
	case image.YCbCrSubsampleRatio440:
		shared, transposed = image.Pt(1, 2), image.YCbCrSubsampleRatio422
	default:
		return nil, false
	}
	size := m.Rect.Size()
	if t.mirrorX && size.X%shared.X != 0 || t.mirrorY && size.Y%shared.Y != 0 {
		return nil, false
	}
	if t.transpose {
		ratio = transposed
	}
	chroma := image.Pt((size.X+shared.X-1)/shared.X, (size.Y+shared.Y-1)/shared.Y)
	width, height := t.size(size.X, size.Y)
	chromaWidth, _ := t.size(chroma.X, chroma.Y)
	return &image.YCbCr{
		Y: turnPlane(t, m.Y, m.YStride, size, 1), YStride: width,
		Cb: turnPlane(t, m.Cb, m.CStride, chroma, 1), Cr: turnPlane(t, m.Cr, m.CStride, chroma, 1), CStride: chromaWidth,
		SubsampleRatio: ratio, Rect: image.Rect(0, 0, width, height),
	}, true
}

// toNRGBA takes an 8-bit picture that has pixels.
func toNRGBA(img image.Image) *image.NRGBA {
	if m, ok := img.(*image.NRGBA); ok {
		return m
	}
	picture, _ := raster.New(img, nil)
	out := image.NewNRGBA(img.Bounds())
	parallel.For(picture.Height, func(y int) { picture.Row(out.Pix[y*out.Stride:][:out.Stride], 0, y) })
	return out
}

// turnPlane returns the turned pixels, each of n elements, with no gap between rows.
func turnPlane[T any](t turn, src []T, stride int, size image.Point, n int) []T {
	// Where the new top left pixel is in src, and the steps there for one pixel right and one down.
	origin, right, down := 0, n, stride
	if t.mirrorX {
		origin, right = origin+(size.X-1)*n, -n
	}
	if t.mirrorY {
		origin, down = origin+(size.Y-1)*stride, -stride
	}
	if t.transpose {
		right, down = down, right
	}
	width, height := t.size(size.X, size.Y)
	dst := make([]T, width*height*n)
	const tile = 64 // The rows of src that a tile reads stay in the cache.
	parallel.Ranges(height, tile, func(top, bottom int) {
		for left := 0; left < width; left += tile {
			for y := top; y < bottom; y++ {
				gather(dst[(y*width+left)*n:][:min(tile, width-left)*n], src, origin+y*down+left*right, right, n)
			}
		}
	})
	return dst
}

// gather fills dst with pixels of n elements that lie step apart in src.
func gather[T any](dst, src []T, from, step, n int) {
	for c := range n {
		for to, at := c, from+c; to < len(dst); to, at = to+n, at+step {
			dst[to] = src[at]
		}
	}
}
