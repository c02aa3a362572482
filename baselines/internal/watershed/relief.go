package watershed

import (
	"context"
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
