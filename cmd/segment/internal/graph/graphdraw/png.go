package graphdraw

import (
	"context"
	"image"
	"image/color"
	"io"
	"math"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"

	"github.com/spectralseg/spectralseg/internal/pngfile"
)

// WritePNG writes the first two axes as a picture whose longer side has size pixels.
func (l *Layout) WritePNG(ctx context.Context, w io.Writer, size int) error {
	c := newCanvas(l.width, l.height, size)
	for _, h := range l.groups {
		c.disc(h.centre, h.radius, groupInk)
	}
	for _, s := range l.strokes() {
		for i := 0; i < len(s.ends); i += 2 {
			if i%1024 == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			c.line(l.at[s.ends[i]], l.at[s.ends[i+1]], s.pen, l.lineOpacity)
		}
	}
	for _, v := range l.Pinned {
		c.disc(l.at[v], l.pinRadius(), pinInk)
	}
	for v, p := range l.at {
		if l.rim > 0 {
			c.disc(p, l.dotRadius+l.rim, paper)
		}
		c.disc(p, l.dotRadius, l.ink(v))
	}
	img := c.image()
	if err := drawLabels(img, l.labels, c.scale); err != nil {
		return err
	}
	return pngfile.Encode(w, img)
}

// A canvas holds colours in floating point, so that thousands of faint lines add up.
type canvas struct {
	width, height int
	scale         float64 // pixels per unit of the page
	pixels        [][3]float32
}

func newCanvas(width, height float64, size int) *canvas {
	c := &canvas{scale: float64(size) / max(width, height)}
	c.width, c.height = max(1, int(math.Round(width*c.scale))), max(1, int(math.Round(height*c.scale)))
	c.pixels = make([][3]float32, c.width*c.height)
	for i := range c.pixels {
		c.pixels[i] = channels(paper)
	}
	return c
}

func channels(c color.RGBA) [3]float32 { return [3]float32{float32(c.R), float32(c.G), float32(c.B)} }

func (c *canvas) disc(centre point, radius float64, ink color.RGBA) {
	c.line(centre, centre, pen{ink, 2 * radius}, 1)
}

// line draws a line with round ends. A pixel's share of ink falls with its distance from the line.
// It costs only the pixels that it touches, where a polygon rasterizer would cost their bounding box.
func (c *canvas) line(from, to point, p pen, opacity float64) {
	ax, ay := from[0]*c.scale-0.5, from[1]*c.scale-0.5
	dx, dy := (to[0]-from[0])*c.scale, (to[1]-from[1])*c.scale
	width := p.width * c.scale
	if width < 1 {
		if width, opacity = 1, opacity*width; max(math.Abs(dx), math.Abs(dy)) > longLine {
			c.hairline(ax, ay, dx, dy, channels(p.ink), opacity)
			return
		}
	}
	reach, ink := width/2+0.5, channels(p.ink)
	perLength2 := 1 / max(dx*dx+dy*dy, 1e-12)
	for y := max(0, int(math.Ceil(ay+min(0, dy)-reach))); y < c.height && float64(y) <= ay+max(0, dy)+reach; y++ {
		py := float64(y) - ay
		left, right := min(0, dx), max(0, dx)
		if math.Abs(dy) > 1 { // only the stretch within reach of this row matters
			x0, x1 := dx*clamp((py-reach)/dy, 0, 1), dx*clamp((py+reach)/dy, 0, 1)
			left, right = min(x0, x1), max(x0, x1)
		}
		for x := max(0, int(math.Ceil(ax+left-reach))); x < c.width && float64(x) <= ax+right+reach; x++ {
			px := float64(x) - ax
			along := clamp((px*dx+py*dy)*perLength2, 0, 1)
			offX, offY := px-along*dx, py-along*dy
			if depth := reach - math.Sqrt(offX*offX+offY*offY); depth > 0 {
				blend(&c.pixels[y*c.width+x], &ink, float32(min(depth, 1)*opacity))
			}
		}
	}
}

// longLine is the length in pixels from which the shape of a thin line's ends does not show.
const longLine = 32

// hairline is Wu's line, one pixel wide, in the canvas's coordinates. It is several times quicker, which counts in
// drawings by the highest eigenvectors, where every edge crosses the page.
func (c *canvas) hairline(x, y, dx, dy float64, ink [3]float32, opacity float64) {
	width, height, along, across := c.width, c.height, 1, c.width
	if math.Abs(dy) > math.Abs(dx) { // x becomes the axis that changes most
		x, y, dx, dy, width, height, along, across = y, x, dy, dx, height, width, across, along
	}
	slope := dy / dx
	strength := float32(opacity * math.Hypot(1, slope))
	first, last := max(0, int(math.Ceil(min(x, x+dx)))), min(width-1, int(max(x, x+dx)))
	for column := first; column <= last; column++ {
		at := y + slope*(float64(column)-x)
		if row := int(at); at >= 0 && row+1 < height {
			next, pixel := strength*float32(at-float64(row)), column*along+row*across
			blend(&c.pixels[pixel], &ink, strength-next)
			blend(&c.pixels[pixel+across], &ink, next)
		}
	}
}

func blend(pixel, ink *[3]float32, share float32) {
	if share > 1 {
		share = 1
	}
	pixel[0] += share * (ink[0] - pixel[0])
	pixel[1] += share * (ink[1] - pixel[1])
	pixel[2] += share * (ink[2] - pixel[2])
}

func (c *canvas) image() *image.RGBA {
	img := image.NewRGBA(image.Rect(0, 0, c.width, c.height))
	for i, p := range c.pixels {
		copy(img.Pix[4*i:], []uint8{uint8(p[0] + 0.5), uint8(p[1] + 0.5), uint8(p[2] + 0.5), 0xff})
	}
	return img
}

func drawLabels(img *image.RGBA, labels []label, scale float64) error {
	if len(labels) == 0 {
		return nil
	}
	typeface, err := opentype.Parse(goregular.TTF)
	if err != nil {
		return err
	}
	face, err := opentype.NewFace(typeface, &opentype.FaceOptions{Size: fontSize * scale, DPI: 72})
	if err != nil {
		return err
	}
	writeAll := func(ink color.RGBA, shiftX, shiftY float64) {
		drawer := font.Drawer{Dst: img, Src: image.NewUniform(ink), Face: face}
		for _, text := range labels {
			x, y := (text.low[0]+text.high[0])/2+shiftX, text.low[1]+ascent+shiftY
			drawer.Dot = fixed.Point26_6{X: fixed.Int26_6(64*x*scale) - drawer.MeasureString(text.text)/2, Y: fixed.Int26_6(64 * y * scale)}
			drawer.DrawString(text.text)
		}
	}
	const haloCopies = 12
	for i := range haloCopies {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / haloCopies)
		writeAll(paper, haloWidth*cos, haloWidth*sin)
	}
	writeAll(textInk, 0, 0)
	return nil
}
