// Package sauvola finds dark print on unevenly lit paper.
package sauvola

import (
	"context"

	"github.com/spectralseg/spectralseg/internal/parallel"
)

// A Page holds the brightness of pixel (x, y) at y*Stride+x. A level above 255 marks a pixel that is left out.
type Page struct {
	Levels                []uint16
	Stride, Width, Height int
}

const (
	white = 255
	// leastRadius gives scikit-image's default window of 15 pixels.
	leastRadius = 7
	// strokesPerRadius lets a window hold a letter or two.
	strokesPerRadius = 4
	// radiiPerSide sets the trial window, in which the strokes are measured.
	radiiPerSide = 32
)

func (p Page) row(y int) []uint16 { return p.Levels[y*p.Stride:][:p.Width] }

// Ink tells for each pixel, in reading order, whether it is print.
func (p Page) Ink(ctx context.Context) ([]bool, error) {
	ink := make([]bool, p.Width*p.Height)
	trial := max(leastRadius, min(p.Width, p.Height)/radiiPerSide)
	p.mark(ctx, ink, trial)
	if radius := min(max(leastRadius, strokesPerRadius*p.strokeWidth(ink)), 4*trial); radius != trial {
		p.mark(ctx, ink, radius)
	}
	return ink, ctx.Err()
}

// mark sets ink by windows of the given radius.
func (p Page) mark(ctx context.Context, ink []bool, radius int) {
	areas := p.findDarkAreas(radius / 2)
	parallel.Ranges(p.Height, max(64, 8*radius), func(top, bottom int) {
		w, thresholds := newWindows(p, radius, top), make([]float64, p.Width)
		for y := top; y < bottom && ctx.Err() == nil; y++ {
			w.thresholds(thresholds, y)
			areas.raise(thresholds, y)
			for x, level := range p.row(y) {
				ink[y*p.Width+x] = level <= white && float64(level) <= thresholds[x]
			}
		}
	})
}

// strokeWidth returns the median length of the runs of ink along the rows, specks of noise aside, or 0 without any.
func (p Page) strokeWidth(ink []bool) int {
	counts, total := make([]int, p.Width+1), 0
	for y := range p.Height {
		length := 0
		for _, isInk := range ink[y*p.Width:][:p.Width] {
			if isInk {
				length++
				continue
			}
			if length > 1 {
				counts[length]++
				total++
			}
			length = 0
		}
	}
	length := 0
	for seen := 0; 2*seen < total; seen += counts[length] {
		length++
	}
	return length
}
