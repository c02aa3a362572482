package refine

import (
	"context"
	"encoding/binary"
	"image"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/internal/raster"
)

// A source is one level of the pyramid. row works as raster.Picture.Row does.
type source interface {
	size() image.Point
	opaque() bool
	row(dst []uint8, x, y int)
}

// A window is the finest level: part of the picture itself, never copied whole.
type window struct {
	picture *raster.Picture
	bounds  image.Rectangle
	gray    bool
}

func (w window) size() image.Point { return w.bounds.Size() }
func (w window) opaque() bool      { return w.picture.Opaque() }

func (w window) row(dst []uint8, x, y int) {
	w.picture.Row(dst, w.bounds.Min.X+x, w.bounds.Min.Y+y)
	if w.gray {
		raster.Desaturate(dst)
	}
}

// A layer is a coarser level, held in memory.
type layer struct {
	*image.NRGBA
	allKept bool
}

func (l layer) size() image.Point         { return l.Rect.Size() }
func (l layer) opaque() bool              { return l.allKept }
func (l layer) row(dst []uint8, x, y int) { copy(dst, l.Pix[l.PixOffset(x, y):]) }

// halve averages the kept pixels of each 2 x 2 block. An odd last row or column counts twice.
func halve(ctx context.Context, fine source) source {
	size := fine.size()
	half := image.NewNRGBA(image.Rect(0, 0, (size.X+1)/2, (size.Y+1)/2))
	parallel.Ranges(half.Rect.Dy(), 32, func(lo, hi int) {
		upper, lower := make([]uint8, 2*half.Stride), make([]uint8, 2*half.Stride)
		read := func(row []uint8, y int) {
			fine.row(row[:4*size.X], 0, min(y, size.Y-1))
			copy(row[4*size.X:], row[4*size.X-4:])
		}
		for y := lo; y < hi && ctx.Err() == nil; y++ {
			read(upper, 2*y)
			read(lower, 2*y+1)
			halveRows(half.Pix[y*half.Stride:][:half.Stride], upper, lower)
		}
	})
	return layer{half, fine.opaque()}
}

func halveRows(dst, upper, lower []uint8) {
	const opaque, even = 0xff000000_ff000000, 0x00ff00ff_00ff00ff
	for ; len(dst) >= 4 && len(upper) >= 8 && len(lower) >= 8; dst, upper, lower = dst[4:], upper[8:], lower[8:] {
		a, b := binary.LittleEndian.Uint64(upper), binary.LittleEndian.Uint64(lower)
		if a&b&opaque != opaque {
			meanOfKept(dst, upper, upper[4:], lower, lower[4:])
			continue
		}
		// Alternate bytes are summed apart, which leaves each room to carry.
		redBlue, greenAlpha := a&even+b&even, a>>8&even+b>>8&even
		mean := func(sums uint64) uint32 { return (uint32(sums) + uint32(sums>>32) + 0x00020002) >> 2 & 0x00ff00ff }
		binary.LittleEndian.PutUint32(dst, mean(redBlue)|mean(greenAlpha)<<8)
	}
}

func meanOfKept(dst []uint8, pixels ...[]uint8) {
	var r, g, b, count uint32
	for _, p := range pixels {
		if p[3] != 0 {
			r, g, b, count = r+uint32(p[0]), g+uint32(p[1]), b+uint32(p[2]), count+1
		}
	}
	if count > 0 {
		dst[0], dst[1], dst[2], dst[3] = uint8((r+count/2)/count), uint8((g+count/2)/count), uint8((b+count/2)/count), 255
	}
}
