package mask

import (
	"image/color"

	"github.com/spectralseg/spectralseg/internal/look"
	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/internal/runs"
)

// A hairline outlines tiny instances. It is one pixel wide and lies on the larger of two segments, so that an instance on
// the background loses no pixel to it.
type hairline struct {
	mask    *Mask
	look    *look.Look
	shown   selection
	opacity float64
	// color returns the line's colour around an instance, where it lies on the given pixel.
	color func(instance uint16, pixel *[4]uint8) color.RGBA
}

func isLight(pixel *[4]uint8) bool { return raster.Luma(pixel[0], pixel[1], pixel[2]) > 140 }

// tinted is an instance's tint, made darker on a light background and lighter on a dark one, which may have the same hue.
func tinted(l *look.Look) func(uint16, *[4]uint8) color.RGBA {
	return func(instance uint16, pixel *[4]uint8) color.RGBA {
		c, lift := l.Color(int(instance)), uint8(85)
		if isLight(pixel) {
			lift = 0
		}
		return color.RGBA{c.R - c.R/3 + lift, c.G - c.G/3 + lift, c.B - c.B/3 + lift, 255}
	}
}

// contrasting is the yellow of outlines, or on a background too light for that, the dark of their rim.
func contrasting(_ uint16, pixel *[4]uint8) color.RGBA {
	if isLight(pixel) {
		return color.RGBA{A: 255}
	}
	return yellowLine
}

func (h *hairline) drawRow(pixels []uint8, y int) {
	m := h.mask
	above, row, below := m.row(max(y-1, 0)), m.row(y), m.row(min(y+1, m.Height-1))
	for x := 0; x < m.Width; {
		// Between the ends of a stretch where the three rows agree, nothing is drawn.
		end := x + 1
		if above[x] == row[x] && below[x] == row[x] {
			end = runs.End(below[:runs.End(above[:runs.End(row[:min(x+256, m.Width)], x)], x)], x)
		}
		for _, at := range []int{x, end - 1}[:min(end-x, 2)] {
			h.draw((*[4]uint8)(pixels[4*at:]), row[at], [4]uint16{above[at], below[at], row[max(at-1, 0)], row[min(at+1, m.Width-1)]})
		}
		x = end
	}
}

// draw outlines the smallest of the instances around a pixel, if that is smaller than the pixel's own segment.
func (h *hairline) draw(pixel *[4]uint8, own uint16, around [4]uint16) {
	instance := own
	for _, other := range around {
		if other != instance && (h.shown.has(own) || h.shown.has(other)) && h.look.Yields(instance, other) {
			instance = other
		}
	}
	if instance == own {
		return
	}
	if !h.shown.has(instance) {
		instance = own
	}
	c := h.color(instance, pixel)
	scale := func(v uint8) uint8 { return uint8(float64(v)*h.opacity + 0.5) }
	if ink := (color.RGBA{scale(c.R), scale(c.G), scale(c.B), scale(255)}); ink.A != 0 {
		over(pixel, ink)
	}
}
