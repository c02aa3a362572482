package raster

import (
	"image"
	"image/color"
	"math"
	"sync"
)

// Channels is a picture of separate measurements, such as a micrograph's stains or a satellite's bands, which unlike
// red, green and blue have no common scale. Stretch maps each over its own range and shows it in a colour of its own.
type Channels struct {
	// Planes are two or more, of one size and with the origin at (0, 0). Each is an image.Gray, an image.Gray16 or a
	// Float of one channel.
	Planes []image.Image
	Alpha  *image.Gray // nil if all is opaque

	once  sync.Once
	shown image.Image
}

// ColorModel implements image.Image.
func (c *Channels) ColorModel() color.Model { return color.NRGBAModel }

// Bounds implements image.Image.
func (c *Channels) Bounds() image.Rectangle { return c.Planes[0].Bounds() }

// At implements image.Image. It gives the stretched picture, which the first call makes.
func (c *Channels) At(x, y int) color.Color {
	c.once.Do(func() { c.shown = c.composite(nil) })
	return c.shown.At(x, y)
}

func (c *Channels) composite(kept []bool) *image.NRGBA {
	size := c.Bounds().Size()
	planes, ranges := c.planeReaders(), make([]interval, len(c.Planes))
	for i := range planes {
		ranges[i] = planes[i].shownRange(size, kept)
	}
	sum, shown := mixed(planes, ranges), interval{0, 255}
	if len(planes) > 3 { // Only then do colours overlap, and add up to more than white.
		shown = sum.shownRange(size, kept)
	}
	return quantizeColor(sum, size, shown)
}

// mixed adds up the stretched planes, each times its colour.
func mixed(planes []deepReader, ranges []interval) deepReader {
	colors := channelColors(len(planes))
	return deepReader{read: func(dst []float64, y int) {
		clear(dst)
		row := make([]float64, len(dst))
		for i, plane := range planes {
			plane.read(row, y)
			for x := 0; x < len(dst); x += 4 {
				if row[x+3] == 0 {
					continue
				}
				level := float64(ranges[i].level(row[x]))
				for k, share := range colors[i] {
					dst[x+k] += float64(share * level) // The conversion forbids fusing, which would round differently.
				}
				dst[x+3] = row[x+3]
			}
		}
	}}
}

func (c *Channels) planeReaders() []deepReader {
	planes := make([]deepReader, len(c.Planes))
	for i := range planes {
		planes[i] = c.planeReader(i)
	}
	return planes
}

func (c *Channels) planeReader(i int) deepReader {
	plane, _ := newDeepReader(c.Planes[i])
	if gray, ok := c.Planes[i].(*image.Gray); ok {
		plane = deepReader{whites: []float64{0xff}, read: func(dst []float64, y int) {
			for x, v := range gray.Pix[y*gray.Stride:][:len(dst)/4] {
				dst[4*x], dst[4*x+1], dst[4*x+2], dst[4*x+3] = float64(v), float64(v), float64(v), 1
			}
		}}
	}
	if c.Alpha == nil {
		return plane
	}
	readOpaque := plane.read
	plane.read = func(dst []float64, y int) {
		readOpaque(dst, y)
		for x, alpha := range c.Alpha.Pix[y*c.Alpha.Stride:][:len(dst)/4] {
			dst[4*x+3] *= float64(alpha) / 255
		}
	}
	return plane
}

// channelColors returns the red, green and blue of each of n channels.
func channelColors(n int) [][3]float64 {
	// As in ImageJ's composites: red, green, blue, grey, cyan, magenta and yellow.
	usual := [][3]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 1, 1}, {0, 1, 1}, {1, 0, 1}, {1, 1, 0}}
	switch {
	case n == 2: // Magenta and green lie furthest apart, for colour-blind eyes too.
		return [][3]float64{usual[5], usual[1]}
	case n <= len(usual):
		return usual[:n]
	}
	hues := make([][3]float64, n)
	for i := range hues {
		for k := range 3 {
			away := math.Abs(math.Remainder(3*float64(i)/float64(n)-float64(k), 3))
			hues[i][k] = min(max(2-2*away, 0), 1)
		}
	}
	return hues
}
