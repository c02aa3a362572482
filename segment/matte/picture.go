package matte

import (
	"image"
	"iter"
	"math"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/internal/raster"
)

// A larger picture is solved at a fraction of its size.
const (
	mostPixels   = 1_400_000
	mostUnknowns = 250_000
	unknownBytes = 2000 // of the matrix and its factor
)

// An rgb is red, green and blue from 0 to 1.
type rgb struct{ r, g, b float32 }

func (c rgb) plus(d rgb) rgb      { return rgb{c.r + d.r, c.g + d.g, c.b + d.b} }
func (c rgb) minus(d rgb) rgb     { return rgb{c.r - d.r, c.g - d.g, c.b - d.b} }
func (c rgb) times(s float32) rgb { return rgb{c.r * s, c.g * s, c.b * s} }
func (c rgb) dot(d rgb) float32   { return c.r*d.r + c.g*d.g + c.b*d.b }
func (c rgb) squared() float32    { return c.dot(c) }

func rgbOf(pixel []uint8) rgb {
	return rgb{float32(pixel[0]), float32(pixel[1]), float32(pixel[2])}.times(1.0 / 255)
}

// A picture is the one that is solved. Each of its pixels is the mean of factor x factor of the full one's.
type picture struct {
	width, height, factor int
	colors                []rgb
}

// reduction returns the factor that brings the pixels, and those of them that are unknown, within bounds.
func reduction(full *raster.Picture, unknowns int) int {
	return int(math.Ceil(math.Sqrt(max(float64(full.Width)*float64(full.Height)/mostPixels, float64(unknowns)/mostUnknowns))))
}

func shrink(full *raster.Picture, factor int) *picture {
	p := &picture{width: (full.Width + factor - 1) / factor, height: (full.Height + factor - 1) / factor, factor: factor}
	p.colors = means(p, full, func(pixel []uint8) rgb { return rgbOf(pixel).times(float32(min(pixel[3], 1))) })
	return p
}

// means averages a value of the full-size pixels over each of p's.
func means(p *picture, full *raster.Picture, value func(pixel []uint8) rgb) []rgb {
	out := make([]rgb, p.width*p.height)
	parallel.Ranges(p.height, 32, func(top, bottom int) {
		pixels := make([]uint8, 4*full.Width)
		for y := top; y < bottom; y++ {
			row, rows := out[y*p.width:][:p.width], min(p.factor, full.Height-y*p.factor)
			for dy := range rows {
				full.Row(pixels, 0, y*p.factor+dy)
				for x := range row {
					columns := min(p.factor, full.Width-x*p.factor)
					var sum rgb
					for dx := range columns {
						sum = sum.plus(value(pixels[4*(x*p.factor+dx):]))
					}
					row[x] = row[x].plus(sum.times(1 / float32(rows*columns)))
				}
			}
		}
	})
	return out
}

// each visits every pixel, from several goroutines.
func (p *picture) each(visit func(i, x, y int)) {
	parallel.Ranges(p.height, 32, func(top, bottom int) {
		for y := top; y < bottom; y++ {
			for x := range p.width {
				visit(y*p.width+x, x, y)
			}
		}
	})
}

// distances returns about how far each pixel is from the nearest source: a chamfer transform, after Borgefors (1986).
func (p *picture) distances(isSource func(i int) bool) []float32 {
	d := make([]float32, len(p.colors))
	for i := range d {
		if !isSource(i) {
			d[i] = far
		}
	}
	return p.propagate(d)
}

const far = math.MaxInt32

// propagate lowers each value to the least sum of another pixel's and the distance to it.
func (p *picture) propagate(d []float32) []float32 {
	for _, step := range []int{1, -1} {
		for n := range p.height {
			y := n*step + (p.height-1)*(1-step)/2
			for m := range p.width {
				x := m*step + (p.width-1)*(1-step)/2
				i := y*p.width + x
				relax := func(inside bool, from int, length float32) {
					if inside && d[from]+length < d[i] {
						d[i] = d[from] + length
					}
				}
				before := i - step*p.width
				relax(m > 0, i-step, 1)
				relax(n > 0, before, 1)
				relax(n > 0 && x > 0, before-1, math.Sqrt2)
				relax(n > 0 && x+1 < p.width, before+1, math.Sqrt2)
			}
		}
	}
	return d
}

func clamp(v float32) float32 {
	if v < 0 {
		return 0
	} else if v > 1 {
		return 1
	}
	return v
}

// around yields the pixels within a square, as far as the picture has them.
func (p *picture) around(x, y, radius int) iter.Seq2[image.Point, int] {
	return func(yield func(image.Point, int) bool) {
		for v := max(y-radius, 0); v <= min(y+radius, p.height-1); v++ {
			for u := max(x-radius, 0); u <= min(x+radius, p.width-1); u++ {
				if !yield(image.Pt(u, v), v*p.width+u) {
					return
				}
			}
		}
	}
}
