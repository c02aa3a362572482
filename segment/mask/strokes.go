package mask

import (
	"image"
	"image/color"
	"image/draw"
	"slices"

	"github.com/spectralseg/spectralseg/internal/fault"
	"github.com/spectralseg/spectralseg/internal/raster"
)

// FromStrokes reads markers from a picture of painted strokes, which is transparent or black where unmarked.
// Each colour is one label, however many strokes have it. Labels are numbered from 1 in reading order, and the colour
// of label i is at index i-1 of the slice. Unmarked pixels get label 0.
//
// The soft edge of a brush makes no new label, whether it fades to transparent, to black or into another stroke;
// its faint part stays unmarked. Thin soft strokes need different hues, since a dark red one looks like a faint red one.
//
// A picture with hard edges is read exactly, so a label image of 0, 1, 2, ... works too, at any depth or with a
// palette: each distinct value but 0 is a label. Labels of more than 8 bits may share a colour.
//
// Fewer than two colours is an error, and so is a picture that looks like a photograph.
func FromStrokes(img image.Image) (*Mask, []color.NRGBA, error) {
	m, colors, err := ReadStrokes(img)
	if err != nil {
		return nil, nil, err
	}
	if len(colors) < 2 {
		return nil, nil, fault.In("mask", "strokes need at least two colours, but have %d "+
			"(black and transparent pixels are unmarked)", len(colors))
	}
	return m, colors, nil
}

// ReadStrokes is [FromStrokes] for one of several pictures, which may have a single colour or none.
func ReadStrokes(img image.Image) (*Mask, []color.NRGBA, error) {
	m, colors, err := fromLabelImage(img)
	if m == nil && err == nil {
		return fromPaint(img)
	}
	return m, colors, err
}

func fromPaint(img image.Image) (*Mask, []color.NRGBA, error) {
	c, err := newCanvas(img)
	if err != nil {
		return nil, nil, err
	}
	components := c.components()
	var inks []*shade
	for _, comp := range components {
		if comp.isPhotograph(c) {
			return nil, nil, fault.In("mask", "this looks like a photograph, not strokes: "+
				"paint on a layer of its own, and save that layer alone")
		}
		comp.chooseInks(c.strongest)
		inks = append(inks, comp.inks...)
	}
	if err := groupInks(inks, c.strongest); err != nil {
		return nil, nil, err
	}
	m, colors := c.label(components)
	return m, colors, nil
}

// A paint is the colour of a pixel, not premultiplied.
type paint = color.NRGBA

// strength is how far a pixel is from unmarked, from 0 to 255.
func strength(p paint) int { return (int(max(p.R, p.G, p.B))*int(p.A) + 254) / 255 }

func opaque(p paint) paint { return paint{R: p.R, G: p.G, B: p.B, A: 255} }

// A canvas is a picture of strokes.
type canvas struct {
	width, height int
	pixels        []uint8
	strongest     int
	blank         int // pixels of no strength
}

func newCanvas(img image.Image) (*canvas, error) {
	picture, err := raster.New(unstretched(img), nil)
	if err != nil {
		return nil, fault.In("mask", "%w", err)
	}
	c := &canvas{width: picture.Width, height: picture.Height, pixels: make([]uint8, 4*picture.Width*picture.Height)}
	for y := range c.height {
		picture.Row(c.pixels[4*y*c.width:][:4*c.width], 0, y)
	}
	for i := range c.width * c.height {
		if s := strength(c.at(i)); s == 0 {
			c.blank++
		} else {
			c.strongest = max(c.strongest, s)
		}
	}
	return c, nil
}

// unstretched cuts a 16-bit picture to 8 bits. Stretching it would take a few thin strokes for hot pixels.
func unstretched(img image.Image) image.Image {
	switch img := img.(type) {
	case *image.Gray16:
		m, err := FromImage(img)
		if err != nil {
			return img
		}
		highest := max(int(slices.Max(m.Labels)), 255)
		grey := image.NewGray(img.Rect)
		for i, v := range m.Labels {
			grey.Pix[i] = uint8((int(v)*255 + highest - 1) / highest)
		}
		return grey
	case *image.RGBA64, *image.NRGBA64:
		shallow := image.NewNRGBA(img.Bounds())
		draw.Draw(shallow, shallow.Rect, img, shallow.Rect.Min, draw.Src)
		return shallow
	}
	return img
}

func (c *canvas) at(i int) paint {
	p := c.pixels[4*i:][:4]
	return paint{R: p[0], G: p[1], B: p[2], A: p[3]}
}

// around returns the pixels within reach of pixel i, as far as the canvas goes.
func (c *canvas) around(i, reach int) image.Rectangle {
	x, y := i%c.width, i/c.width
	return image.Rect(max(x-reach, 0), max(y-reach, 0), min(x+reach+1, c.width), min(y+reach+1, c.height))
}

// surroundings tells whether any pixel within reach of pixel i is blank, and whether any has another colour.
func (c *canvas) surroundings(i, reach int) (blank, other bool) {
	own, box := c.at(i), c.around(i, reach)
	for y := box.Min.Y; y < box.Max.Y; y++ {
		for j := y*c.width + box.Min.X; j < y*c.width+box.Max.X; j++ {
			switch p := c.at(j); {
			case p == own:
			case strength(p) == 0:
				blank = true
			case opaque(p) != opaque(own):
				return blank, true
			}
		}
	}
	return blank, false
}

// isRidge reports that no pixel near pixel i is much stronger.
func (c *canvas) isRidge(i int) bool {
	limit, box := strength(c.at(i))*9/8, c.around(i, 2)
	for y := box.Min.Y; y < box.Max.Y; y++ {
		for j := y*c.width + box.Min.X; j < y*c.width+box.Max.X; j++ {
			if strength(c.at(j)) > limit {
				return false
			}
		}
	}
	return true
}

// components returns the connected patches of paint, leaving out the very faint.
func (c *canvas) components() []*component {
	var components []*component
	taken := make([]bool, c.width*c.height)
	take := func(i int) bool {
		if taken[i] || strength(c.at(i)) <= c.strongest/16 {
			return false
		}
		taken[i] = true
		return true
	}
	for start := range taken {
		if !take(start) {
			continue
		}
		pixels := []int32{int32(start)}
		for next := 0; next < len(pixels); next++ {
			box := c.around(int(pixels[next]), 1)
			for y := box.Min.Y; y < box.Max.Y; y++ {
				for i := y*c.width + box.Min.X; i < y*c.width+box.Max.X; i++ {
					if take(i) {
						pixels = append(pixels, int32(i))
					}
				}
			}
		}
		components = append(components, newComponent(c, pixels))
	}
	return components
}

// label marks the pixels that clearly belong to an ink, and numbers the inks' groups in reading order.
func (c *canvas) label(components []*component) (*Mask, []color.NRGBA) {
	m := New(c.width, c.height)
	groupColors := map[uint16]paint{}
	for _, comp := range components {
		for _, i := range comp.pixels {
			if ink := comp.inkAt(c, int(i)); ink != nil {
				m.Labels[i], groupColors[ink.group.label] = ink.group.label, ink.group.color
			}
		}
	}
	var colors []color.NRGBA
	renamed := make([]uint16, maxLabel+1)
	for i, label := range m.Labels {
		if label != 0 && renamed[label] == 0 {
			colors = append(colors, groupColors[label])
			renamed[label] = uint16(len(colors))
		}
		m.Labels[i] = renamed[label]
	}
	return m, colors
}
