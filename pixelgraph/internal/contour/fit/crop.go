package main

import (
	"image"
	"math"
	"math/rand/v2"

	"github.com/spectralseg/spectralseg/internal/dataset"
)

// A crop's size in cells halves four times into whole tiles.
const cropWidth, cropHeight = 96, 64

// defaultCell is the side of a cell, in pixels, when a 481 x 321 picture gets 10,000 nodes.
const defaultCell = 3.93

// A crop is part of an example as the network sees it.
type crop struct {
	rgb    [][3]float32 // 2 x 2 samples to a cell
	truths [][]uint16   // each reference's label at the centre of each cell
}

// A view places a crop on its picture.
type view struct {
	x, y           float64 // the centre, in pixels
	xx, xy, yx, yy float64 // pixels moved by a step of one cell
}

func centredView(size image.Point) view {
	if size.Y > size.X {
		return view{x: float64(size.X) / 2, y: float64(size.Y) / 2, xy: defaultCell, yx: defaultCell}
	}
	return view{x: float64(size.X) / 2, y: float64(size.Y) / 2, xx: defaultCell, yy: defaultCell}
}

// randomView zooms, stretches, shears, mirrors and tilts. Most views stay upright, as most pictures are.
func randomView(size image.Point, rng *rand.Rand) view {
	cell := defaultCell * math.Exp(between(rng, -0.6, 0.35))
	if rng.Float64() < 0.06 { // a small picture, or a large graph, has as few as one pixel to a cell
		cell = max(between(rng, 0.7, 2), 1)
	}
	stretch, shear := math.Exp(between(rng, -0.25, 0.25)), between(rng, -0.3, 0.3)
	angle := 0.0
	switch p := rng.Float64(); {
	case p < 0.35:
		angle = between(rng, 0, 2*math.Pi)
	case p < 0.85:
		angle = between(rng, -0.3, 0.3)
	}
	sin, cos := math.Sincos(angle)
	across, down := cell*stretch*float64(1-2*rng.IntN(2)), cell/stretch
	v := view{xx: across * cos, xy: across * sin, yx: down * (shear*cos - sin), yy: down * (shear*sin + cos)}
	slackX := max(float64(size.X)-0.8*(math.Abs(v.xx)*cropWidth+math.Abs(v.yx)*cropHeight), 0)
	slackY := max(float64(size.Y)-0.8*(math.Abs(v.xy)*cropWidth+math.Abs(v.yy)*cropHeight), 0)
	v.x = (float64(size.X) + between(rng, -slackX, slackX)) / 2
	v.y = (float64(size.Y) + between(rng, -slackY, slackY)) / 2
	return v
}

// pixel returns the index of the pixel under the crop's point (x, y). The picture is mirrored at its edges.
func (v *view) pixel(x, y float64, size image.Point) int {
	x, y = x-cropWidth/2, y-cropHeight/2
	return mirror(v.y+x*v.xy+y*v.yy, size.Y)*size.X + mirror(v.x+x*v.xx+y*v.yx, size.X)
}

func mirror(position float64, size int) int {
	i := int(math.Abs(position))
	if i >= size {
		i = max(2*size-1-i, 0)
	}
	return i
}

func (v view) cut(e dataset.Example) crop {
	size := e.Image.Rect.Size()
	c := crop{rgb: make([][3]float32, 4*cropWidth*cropHeight)}
	for y := range 4 * cropHeight {
		row := c.rgb[y/2*2*cropWidth:]
		for x := range 4 * cropWidth {
			pixel, sample := e.Image.Pix[4*v.pixel((float64(x)+0.5)/4, (float64(y)+0.5)/4, size):][:3], &row[x/2]
			sample[0] += float32(pixel[0]) / 4
			sample[1] += float32(pixel[1]) / 4
			sample[2] += float32(pixel[2]) / 4
		}
	}
	for range e.Truths {
		c.truths = append(c.truths, make([]uint16, cropWidth*cropHeight))
	}
	for i := range cropWidth * cropHeight {
		centre := v.pixel(float64(i%cropWidth)+0.5, float64(i/cropWidth)+0.5, size)
		for t, truth := range e.Truths {
			c.truths[t][i] = truth.Labels[centre]
		}
	}
	return c
}

// recolor changes hue, saturation and tone, and sometimes removes the colour, inverts the picture or adds noise.
func (c crop) recolor(rng *rand.Rand, mayTurnGray bool) {
	hue, saturation := between(rng, -0.4, 0.4), math.Exp(between(rng, -0.5, 0.4))
	if rng.Float64() < 0.3 {
		hue = between(rng, 0, 2*math.Pi)
	}
	if mayTurnGray && rng.Float64() < 0.1 {
		saturation = 0
	}
	sin, cos := float32(saturation*math.Sin(hue)), float32(saturation*math.Cos(hue))
	bend, gain, noise := float32(between(rng, -0.6, 0.6)/255), float32(math.Exp(between(rng, -0.7, 0.2))), float32(0)
	if rng.Float64() < 0.08 {
		gain = -gain
	}
	if rng.Float64() < 0.15 {
		noise = float32(between(rng, 0, 20))
	}
	for i, p := range c.rgb {
		l := 0.3*p[0] + 0.59*p[1] + 0.11*p[2]
		u, v := (p[2]-l)*cos-(p[0]-l)*sin, (p[2]-l)*sin+(p[0]-l)*cos
		l += bend * l * (255 - l)
		if noise > 0 {
			l += noise * (rng.Float32() - 0.5)
		}
		c.rgb[i] = [3]float32{gain * (l + v), gain * (l - (0.3*v+0.11*u)/0.59), gain * (l + u)}
	}
}

func between(rng *rand.Rand, lo, hi float64) float64 { return lo + (hi-lo)*rng.Float64() }
