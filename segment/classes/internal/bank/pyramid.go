// Package bank describes each pixel by a filter bank on a Gaussian pyramid, after Burt and Adelson, "The Laplacian
// Pyramid as a Compact Image Code" (1983). Features are made a row at a time, so no picture's are ever held whole.
package bank

import (
	"context"
	"image"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/internal/cielab"
	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/internal/raster"
)

const (
	// levels counts those that give features. One more is only subtracted from the last.
	levels = 5
	// textured counts the finest levels, whose gradient is averaged over the coarser ones as a measure of texture.
	textured = 3
)

// A Pyramid holds a picture at halving resolutions. It is safe for concurrent use.
type Pyramid struct {
	picture  *raster.Picture
	channels []*image.Gray
	gray     bool
	standIn  []int // for each row, the nearest that has a kept pixel; nil if all are kept
	levels   [levels + 1]level
}

// A level's rows each hold one plane after another: L*, a*, b*, any separate channels, and the finer levels' textures.
type level struct {
	width, height, planes int
	values                []float32 // nil at the finest level, which is read from the picture
}

// New builds the pyramid of a picture that has a kept pixel, with further channels of its size if there are any.
func New(ctx context.Context, picture *raster.Picture, channels []*image.Gray, gray bool) (*Pyramid, error) {
	p := &Pyramid{picture: picture, channels: channels, gray: gray}
	if !picture.Opaque() {
		p.standIn = keptRows(picture)
	}
	p.levels[0] = level{width: picture.Width, height: picture.Height, planes: p.Colors()}
	for l := 0; l < levels && ctx.Err() == nil; l++ {
		p.halve(ctx, l)
	}
	return p, ctx.Err()
}

// Colors returns how many of the features, the first, are the pixel's own colour.
func (p *Pyramid) Colors() int { return 3 + len(p.channels) }

// halve makes level l+1 with the binomial filter 1 3 3 1.
func (p *Pyramid) halve(ctx context.Context, l int) {
	fine := p.levels[l]
	coarse := level{width: (fine.width + 1) / 2, height: (fine.height + 1) / 2, planes: p.Colors() + min(l+1, textured)}
	coarse.values = make([]float32, coarse.width*coarse.height*coarse.planes)
	parallel.Ranges(coarse.height, 32, func(top, bottom int) {
		r, texture := p.NewReader(), make([]float32, fine.width)
		narrowed := newRing(4, coarse.planes*coarse.width, func(dst []float32, y int) {
			row := r.values(l, y)
			for plane := range fine.planes {
				narrow(dst[plane*coarse.width:], row[plane*fine.width:][:fine.width])
			}
			if coarse.planes > fine.planes {
				gradient(texture, r.values(l, y-1), row, r.values(l, y+1))
				narrow(dst[fine.planes*coarse.width:], texture)
			}
		})
		for y := top; y < bottom && ctx.Err() == nil; y++ {
			row := func(y int) []float32 { return narrowed.row(min(max(y, 0), fine.height-1)) }
			a, b, c, d, dst := row(2*y-1), row(2*y), row(2*y+1), row(2*y+2), coarse.row(y)
			for i := range dst {
				dst[i] = (a[i] + d[i] + 3*(b[i]+c[i])) / 8
			}
		}
	})
	p.levels[l+1] = coarse
}

func (l level) row(y int) []float32 { return l.values[y*l.planes*l.width:][:l.planes*l.width] }

func narrow(dst, src []float32) {
	last := len(src) - 1
	for x := 0; x <= last; x += 2 {
		dst[x/2] = (src[max(x-1, 0)] + src[min(x+2, last)] + 3*(src[x]+src[min(x+1, last)])) / 8
	}
}

// readRow converts a row of the picture. A pixel that is left out takes the values of the nearest kept one in its row,
// so that what it showed influences nothing.
func (p *Pyramid) readRow(dst []float32, pixels []uint8, y int) {
	width := p.picture.Width
	var nearest []int
	if p.standIn != nil {
		y = p.standIn[y]
	}
	if p.picture.Row(pixels, 0, y); p.standIn != nil {
		nearest = nearestKept(width, func(x int) bool { return pixels[4*x+3] != 0 })
	}
	if p.gray {
		raster.Desaturate(pixels)
	}
	for x := range width {
		from := x
		if nearest != nil {
			from = nearest[x]
		}
		c := cielab.FromSRGB(float32(pixels[4*from]), float32(pixels[4*from+1]), float32(pixels[4*from+2]))
		dst[x], dst[width+x], dst[2*width+x] = c[0], c[1], c[2]
		for i, channel := range p.channels {
			dst[(3+i)*width+x] = float32(channel.Pix[y*channel.Stride+from]) * (100.0 / 255)
		}
	}
}

func keptRows(picture *raster.Picture) []int {
	pixels := make([]uint8, 4*picture.Width)
	return nearestKept(picture.Height, func(y int) bool {
		picture.Row(pixels, 0, y)
		for pixel := range slices.Chunk(pixels, 4) {
			if pixel[3] != 0 {
				return true
			}
		}
		return false
	})
}

// nearestKept returns, for each of n places on a line, the nearest that is kept.
func nearestKept(n int, kept func(i int) bool) []int {
	nearest, last := make([]int, n), math.MinInt32
	for i := range n {
		if kept(i) {
			for j := i - 1; j >= 0 && i-j < j-last; j-- {
				nearest[j] = i
			}
			last = i
		}
		nearest[i] = last
	}
	return nearest
}

// A ring keeps the last few rows that were asked for.
type ring struct {
	numbers []int
	rows    [][]float32
	fill    func(dst []float32, y int)
}

func newRing(rows, length int, fill func(dst []float32, y int)) *ring {
	return &ring{slices.Repeat([]int{-1}, rows), slices.Collect(slices.Chunk(make([]float32, rows*length), length)), fill}
}

func (r *ring) row(y int) []float32 {
	i := y % len(r.rows)
	if r.numbers[i] != y {
		r.numbers[i] = y
		r.fill(r.rows[i], y)
	}
	return r.rows[i]
}
