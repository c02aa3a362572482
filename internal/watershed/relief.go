package watershed

import (
	"context"
	"encoding/binary"
	"image"
	"math"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/internal/runs"
)

const (
	// heights is above any gradient: Sobel's filter gives at most 1020 for each of three channels and two directions,
	// and the length of those six is halved.
	heights = 1280
	// wall is the height of a pixel that is left out, and of the frame around the picture.
	wall = math.MaxUint16
	// grain is the number of pixels that one thread takes at a time.
	grain = 1 << 15
)

// A relief is the gradient of a picture. A frame of walls, shared between the end of a row and the start of the next,
// gives each pixel four neighbours in the slice.
type relief struct {
	size   image.Point
	stride int
	height []uint16
}

func (r *relief) index(x, y int) int { return (y+1)*r.stride + x }

// A rowReader fills dst with the R, G, B, A pixels of row y. A is 0 for a pixel that is left out.
type rowReader func(dst []uint8, y int)

// newRelief applies Sobel's filter. It stops early, with rows missing, if ctx is done.
func newRelief(ctx context.Context, size image.Point, read rowReader) *relief {
	r := &relief{size: size, stride: size.X + 1}
	r.height = make([]uint16, r.stride*(size.Y+2))
	runs.Fill(r.height[:r.stride], wall)
	runs.Fill(r.height[r.index(0, size.Y):], wall)
	parallel.Ranges(size.Y, max(32, grain/size.X), func(top, bottom int) {
		if ctx.Err() != nil {
			return
		}
		var rows [3][]uint8 // with a left-out pixel at either end
		for i := range rows {
			rows[i] = make([]uint8, 4*(size.X+2))
		}
		for y := top - 1; y <= bottom; y++ {
			rows[0], rows[1], rows[2] = rows[1], rows[2], rows[0]
			if y >= 0 && y < size.Y {
				read(rows[2][4:4*(size.X+1)], y)
			} else {
				clear(rows[2])
			}
			if y > top {
				sobel(r.height[r.index(0, y-1):][:size.X], &rows)
				r.height[r.index(size.X, y-1)] = wall
			}
		}
	})
	return r
}

// sobel sets dst[x] to the gradient at pixel x+1 of the middle row. A neighbour that is left out counts as having the
// colour of the pixel itself.
func sobel(dst []uint16, rows *[3][]uint8) {
	for x := range dst {
		dst[x] = sobelAt(rows, x)
	}
}

func sobelAt(rows *[3][]uint8, x int) uint16 {
	centre := binary.LittleEndian.Uint32(rows[1][4*x+4:])
	if centre>>24 == 0 {
		return wall
	}
	// at spreads a pixel's channels over the 16-bit lanes of a word, so that they are filtered together.
	at := func(row []uint8, dx int) uint64 {
		p := binary.LittleEndian.Uint32(row[4*dx:])
		if p>>24 == 0 {
			p = centre
		}
		return (uint64(p) | uint64(p)<<24) & 0xff_00ff_00ff
	}
	const zero = 1024 // keeps each lane positive
	const zeros = zero * 0x1_0001_0001
	up, level, down := rows[0][4*x:][:12], rows[1][4*x:][:12], rows[2][4*x:][:12]
	falling, rising := at(down, 2)-at(up, 0), at(up, 2)-at(down, 0)
	gx := zeros + falling + rising + 2*(at(level, 2)-at(level, 0))
	gy := zeros + falling - rising + 2*(at(down, 1)-at(up, 1))
	square := func(lane uint64) int32 { v := int32(uint16(lane)) - zero; return v * v }
	sum := square(gx) + square(gx>>16) + square(gx>>32) + square(gy) + square(gy>>16) + square(gy>>32)
	return uint16(float32(math.Sqrt(float64(float32(sum))))) / 2
}
