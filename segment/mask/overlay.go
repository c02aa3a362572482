package mask

import (
	"encoding/binary"
	"fmt"
	"image"
	"image/color"
	"math"
	"sync"

	"github.com/spectralseg/spectralseg/internal/fault"
	"github.com/spectralseg/spectralseg/internal/look"
	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/internal/runs"
)

// A Style is a way of showing segments on a picture.
type Style int

// The styles of [Overlay].
const (
	Tint    Style = iota // each segment in shades of its own colour, and white outlines
	Outline              // yellow outlines alone
	Mean                 // each segment filled with its mean colour
)

// String returns the style's name in lower case, such as "tint".
func (s Style) String() string {
	if s < Tint || s > Mean {
		return fmt.Sprintf("Style(%d)", int(s))
	}
	return [...]string{Tint: "tint", Outline: "outline", Mean: "mean"}[s]
}

// OverlayOptions change how [Overlay] draws. The zero value tints every segment.
type OverlayOptions struct {
	Style Style
	// Alpha is the opacity, from 0 to 1, of the tints, of the mean colours or, for Outline, of the lines.
	// Nil means 0.4 for Tint and 1 for the others. Under a tint the picture's own colours fade, to grey from 0.4 on.
	Alpha *float64
	// Only lists the labels to draw; the rest of the picture stays as it is. Empty means all.
	// A label that the mask does not have draws nothing.
	Only []int
	// Classes says that the labels mean the same in other pictures, so that each must have its own tint, whatever its size.
	Classes bool
	// Numbers writes each label on its segment, but for a background that gets no tint.
	Numbers bool
}

// Overlay returns a copy of img with the segments of m drawn on it. Outlines grow with the picture, and have a dark
// rim so that they show on any background. Pixels with label 0 turn a dull grey, and transparent ones stay transparent.
// A picture of more than 8 bits a sample is stretched over its range.
//
// Many or small instances get thinner outlines, the background on which they lie no tint unless Only names it, and among
// dozens of segments a tint gives way to another where it is like a neighbour's.
func Overlay(img image.Image, m *Mask, opts OverlayOptions) (image.Image, error) {
	picture, err := m.view(img)
	if err != nil {
		return nil, err
	}
	if err := opts.check(); err != nil {
		return nil, err
	}
	shown, err := opts.shown()
	if err != nil {
		return nil, err
	}
	p := painter{picture: picture, mask: m, shown: shown, out: image.NewNRGBA(image.Rect(0, 0, m.Width, m.Height))}
	lookOf := sync.OnceValue(func() *look.Look { return look.Of(m.Labels, m.Width) })
	switch opts.Style {
	case Tint:
		l := lookOf().ForClasses(opts.Classes)
		p.fill, p.fillAlpha = l.Color, opts.opacity(look.TintOpacity)
		p.fading = look.Fading(p.fillAlpha)
		if shown == nil {
			p.bare = l.Background
		}
		p.chooseLine(l, whiteLine, 0.9, tinted(l))
	case Outline:
		p.chooseLine(lookOf(), yellowLine, opts.opacity(1), contrasting)
	case Mean:
		sums := m.colorSums(picture)
		p.fill, p.fillAlpha = func(label int) color.RGBA { return sums[label].rounded() }, opts.opacity(1)
	}
	rows := 48
	if p.pen != nil {
		rows = max(rows, 16*p.pen.radius) // each strip traces a margin of one radius anew
	}
	parallel.Ranges(m.Height, rows, p.paintStrip)
	if opts.Numbers {
		bare := lookOf().ForClasses(opts.Classes).Background
		err = drawNumbers(p.out, look.Numbers(m.Labels, m.Width, func(label int) bool { return shown.has(uint16(label)) && (shown != nil || label != bare) }))
	}
	return p.out, err
}

// view checks that img is a picture of the mask's size, and returns a quick way to read it.
func (m *Mask) view(img image.Image) (*raster.Picture, error) {
	if err := m.check(); err != nil {
		return nil, err
	}
	picture, err := raster.New(img, nil)
	if err != nil {
		return nil, fault.In("mask", "%w", err)
	}
	if picture.Width != m.Width || picture.Height != m.Height {
		return nil, fault.In("mask", "the picture is %d x %d pixels, but the mask is %d x %d",
			picture.Width, picture.Height, m.Width, m.Height)
	}
	return picture, nil
}

func (o OverlayOptions) check() error {
	switch {
	case o.Style < Tint || o.Style > Mean:
		return fault.In("mask", "unknown style %d", o.Style)
	case o.Alpha == nil || *o.Alpha >= 0 && *o.Alpha <= 1:
		return nil
	}
	return fault.In("mask", "alpha is %v, but must be from 0 to 1", *o.Alpha)
}

func (o OverlayOptions) opacity(byDefault float64) float64 {
	if o.Alpha == nil {
		return byDefault
	}
	return *o.Alpha
}

// A selection tells for each label whether it is drawn. Nil selects all.
type selection []bool

func (s selection) has(label uint16) bool { return s == nil || s[label] }

func (o OverlayOptions) shown() (selection, error) {
	if len(o.Only) == 0 {
		return nil, nil
	}
	shown := make(selection, maxLabel+1)
	for _, label := range o.Only {
		if label < 1 || label > maxLabel {
			return nil, fault.In("mask", "cannot show label %d: labels run from 1 to %d", label, maxLabel)
		}
		shown[label] = true
	}
	return shown, nil
}

type painter struct {
	picture   *raster.Picture
	mask      *Mask
	shown     selection
	fill      func(label int) color.RGBA
	fillAlpha float64
	fading    float64 // of the picture's colours under the fill
	bare      int     // the label that gets no fill, or 0
	// At most one of these draws the outlines.
	pen      *pen
	hairline *hairline
	out      *image.NRGBA
}

var whiteLine, yellowLine = color.RGBA{255, 255, 255, 255}, color.RGBA{255, 235, 60, 255}

func (p *painter) chooseLine(l *look.Look, wide color.RGBA, opacity float64, thin func(instance uint16, pixel *[4]uint8) color.RGBA) {
	if l.IsTiny() {
		p.hairline = &hairline{p.mask, l, p.shown, opacity, thin}
	} else {
		p.pen = newPen(p.mask, l.Width, wide, opacity)
	}
}

// paintStrip finishes the rows from top to bottom one at a time, while each is in the cache.
func (p *painter) paintStrip(top, bottom int) {
	var outlines *tracer
	if p.pen != nil {
		outlines = newTracer(p.pen, p.mask, p.shown, top)
	}
	for y := top; y < bottom; y++ {
		pixels := p.out.Pix[y*p.out.Stride:][:4*p.mask.Width]
		p.picture.Row(pixels, 0, y)
		p.fillRow(pixels, p.mask.row(y))
		if outlines != nil {
			outlines.drawRow(pixels, y)
		} else if p.hairline != nil {
			p.hairline.drawRow(pixels, y)
		}
	}
}

func (p *painter) fillRow(pixels []uint8, labels []uint16) {
	weight := uint64(math.Round(256 * p.fillAlpha))
	for x := 0; x < len(labels); {
		label, end := labels[x], runs.End(labels, x)
		switch {
		case !p.shown.has(label):
		case label == 0:
			dull(pixels[4*x : 4*end])
		case weight > 0 && int(label) != p.bare:
			fade(pixels[4*x:4*end], int(256*p.fading))
			blend(pixels[4*x:4*end], p.fill(int(label)), weight)
		}
		x = end
	}
}

// fade moves the pixels' colours weight/256 of the way to grey.
func fade(pixels []uint8, weight int) {
	if weight == 256 {
		raster.Desaturate(pixels)
		return
	}
	for ; weight > 0 && len(pixels) >= 4; pixels = pixels[4:] {
		grey := int(raster.Luma(pixels[0], pixels[1], pixels[2]))
		for c, v := range pixels[:3] {
			pixels[c] = uint8((int(v)*(256-weight) + grey*weight + 128) >> 8)
		}
	}
}

// blend moves the pixels' colours weight/256 of the way to c, and keeps their alpha.
// It takes two pixels at a time, with their red and blue bytes in one word and their green bytes in another.
func blend(pixels []uint8, c color.RGBA, weight uint64) {
	const twice, redBlue, green, alpha = 1<<32 + 1, 0x00ff00ff, 0xff00, 0xff000000
	addRedBlue := ((uint64(c.R)|uint64(c.B)<<16)*weight + 0x00800080) * twice
	addGreen := (uint64(c.G)*weight + 0x80) << 8 * twice
	keep := 256 - weight
	mix := func(v uint64) uint64 {
		return (v&(redBlue*twice)*keep+addRedBlue)>>8&(redBlue*twice) |
			(v&(green*twice)*keep+addGreen)>>8&(green*twice) | v&(alpha*twice)
	}
	for ; len(pixels) >= 8; pixels = pixels[8:] {
		binary.LittleEndian.PutUint64(pixels, mix(binary.LittleEndian.Uint64(pixels)))
	}
	if len(pixels) >= 4 {
		binary.LittleEndian.PutUint32(pixels, uint32(mix(uint64(binary.LittleEndian.Uint32(pixels)))))
	}
}

// dull turns pixels to a grey of low contrast, in which the picture can still be made out.
func dull(pixels []uint8) {
	for ; len(pixels) >= 4; pixels = pixels[4:] {
		grey := uint8(0)
		if pixels[3] != 0 {
			grey = 48 + raster.Luma(pixels[0], pixels[1], pixels[2])/3
		}
		pixels[0], pixels[1], pixels[2] = grey, grey, grey
	}
}
