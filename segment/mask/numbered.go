package mask

import (
	"image"
	"image/color"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/internal/fault"
	"github.com/spectralseg/spectralseg/internal/raster"
)

// A value is what a pixel holds: red, green and blue in the picture's own unit.
type value [3]float64

func (v value) isGrey() bool { return v[0] == v[1] && v[1] == v[2] }

// A numbering gives each distinct value of a picture a label, in reading order.
type numbering struct {
	*Mask
	values []value // of the labels from 1
}

// fromLabelImage reads img as a label image, in which every distinct value is a marker. It returns no mask if img
// has soft edges, and so must be read as paint.
func fromLabelImage(img image.Image) (*Mask, []color.NRGBA, error) {
	paletted, _ := img.(*image.Paletted)
	source := img
	if paletted != nil && !paletted.Rect.Empty() && hidesItsNumbers(paletted) {
		source = &image.Gray{Pix: paletted.Pix, Stride: paletted.Stride, Rect: paletted.Rect}
	}
	n, err := number(source)
	if n == nil || !n.isLabelImage(paletted != nil) {
		return nil, nil, err
	}
	if source != img {
		return n.Mask, n.paletteColors(paletted.Palette), nil
	}
	return n.Mask, n.colors(img), nil
}

// hidesItsNumbers reports a palette that does not show index 0 as unmarked and the others as different strokes.
func hidesItsNumbers(img *image.Paletted) bool {
	var pixels [256]int
	for y := range img.Rect.Dy() {
		for _, index := range img.Pix[y*img.Stride:][:img.Rect.Dx()] {
			pixels[index]++
		}
	}
	seen, repeated, anyBlank := map[paint]bool{}, false, false
	for index, count := range pixels {
		if c := paletteColor(img.Palette, index); count > 0 {
			repeated, anyBlank = repeated || seen[c] && c.A != 0, anyBlank || strength(c) == 0
			seen[c] = true
		}
	}
	if !anyBlank && len(seen) > 2 && 2*pixels[0] > img.Rect.Dx()*img.Rect.Dy() {
		return true
	}
	return repeated && (pixels[0] == 0 || strength(paletteColor(img.Palette, 0)) == 0)
}

func paletteColor(palette color.Palette, index int) paint {
	if index >= len(palette) {
		return paint{A: 255}
	}
	return color.NRGBAModel.Convert(palette[index]).(paint)
}

// number returns nil for a picture that is partly see-through, or has more colours than a mask has labels.
func number(img image.Image) (*numbering, error) {
	read, err := valueReader(img)
	if err != nil {
		return nil, err
	}
	n := &numbering{Mask: New(img.Bounds().Dx(), img.Bounds().Dy())}
	labels, row := map[value]uint16{}, make([]float64, 4*n.Width)
	var last value
	var label uint16
	for y := range n.Height {
		read(row, y)
		for x := range n.Width {
			v, alpha := value(row[4*x:]), row[4*x+3]
			if alpha == 0 || v == (value{}) {
				continue
			}
			if alpha < 1 {
				return nil, nil
			}
			if v != last {
				last, label = v, labels[v]
			}
			if label == 0 {
				if len(n.values) == maxLabel {
					return nil, n.overflow()
				}
				n.values = append(n.values, v)
				label = uint16(len(n.values))
				labels[v] = label
			}
			n.Labels[y*n.Width+x] = label
		}
	}
	return n, nil
}

// valueReader returns a function that reads a row of img as raster.Values does, whatever its depth.
func valueReader(img image.Image) (func(dst []float64, y int), error) {
	if deep := raster.NewValues(img, nil); deep != nil {
		return deep.Row, nil
	}
	picture, err := raster.New(img, nil)
	if err != nil {
		return nil, fault.In("mask", "%w", err)
	}
	pixels := make([]uint8, 4*picture.Width)
	return func(dst []float64, y int) {
		picture.Row(pixels, 0, y)
		for i := 0; i < len(pixels); i += 4 {
			dst[i], dst[i+1], dst[i+2], dst[i+3] = float64(pixels[i]), float64(pixels[i+1]), float64(pixels[i+2]), float64(pixels[i+3])/255
		}
	}, nil
}

// overflow returns an error if the values, being too many, could not be soft strokes either.
func (n *numbering) overflow() error {
	if !n.areWholeNumbers() {
		return nil
	}
	return fault.In("mask", "the markers have more than %d values", maxLabel)
}

func (n *numbering) areWholeNumbers() bool {
	return !slices.ContainsFunc(n.values, func(v value) bool { return !v.isGrey() || v[0] != math.Trunc(v[0]) })
}

func (n *numbering) highest() (highest float64) {
	for _, v := range n.values {
		highest = max(highest, v[0], v[1], v[2])
	}
	return highest
}

// isLabelImage tells numbers from paint. Most values of a soft stroke are found only in slivers along its edge.
func (n *numbering) isLabelImage(indexed bool) bool {
	slivers, marked := 0, 0
	for _, p := range n.patches()[1:] {
		if marked += p.area; p.isSliver() {
			slivers++
		}
	}
	whole := n.areWholeNumbers()
	if !whole && !indexed {
		return slivers == 0
	}
	// Nobody paints in near black, but a photograph may be that dark.
	highest := n.highest()
	tooDarkForPaint := whole && (highest < 256/8 || highest > 255 && highest < 65536/8)
	return 4*slivers < len(n.values) || tooDarkForPaint && (4*marked < 3*len(n.Labels) || len(n.values) <= 8)
}

// A patch is the pixels that have one value.
type patch struct {
	area     int
	contacts int  // sides shared with another marker
	hasBlock bool // of 2 x 2 pixels
}

// isSliver reports a patch that mostly lies along others, and is too thin or scattered to be a marker that touches them.
func (p patch) isSliver() bool {
	return 2*p.contacts > p.area && (!p.hasBlock || float64(p.contacts) > 8*math.Sqrt(float64(p.area)))
}

// patches returns a patch for each label from 0.
func (n *numbering) patches() []patch {
	patches := make([]patch, len(n.values)+1)
	for y := range n.Height {
		row, above := n.row(y), n.row(max(y-1, 0))
		for x, label := range row {
			if label == 0 {
				continue
			}
			p, left := &patches[label], max(x-1, 0)
			p.area++
			for _, other := range [2]uint16{row[left], above[x]} {
				if other != 0 && other != label {
					p.contacts++
					patches[other].contacts++
				}
			}
			p.hasBlock = p.hasBlock || x > 0 && y > 0 && row[left] == label && above[x] == label && above[left] == label
		}
	}
	return patches
}

// colors brings the values to 8 bits.
func (n *numbering) colors(img image.Image) []color.NRGBA {
	white := max(n.highest(), 255)
	if model := img.ColorModel(); !n.areWholeNumbers() && (model == color.RGBA64Model || model == color.NRGBA64Model) {
		white = math.MaxUint16
		if n.highest() <= 1 {
			white = 1
		}
	}
	level := func(v float64) uint8 { return uint8(math.Ceil(255 * max(min(v, white), 0) / white)) }
	colors := make([]color.NRGBA, len(n.values))
	for i, v := range n.values {
		colors[i] = color.NRGBA{level(v[0]), level(v[1]), level(v[2]), 255}
	}
	return colors
}

func (n *numbering) paletteColors(palette color.Palette) []color.NRGBA {
	colors := make([]color.NRGBA, len(n.values))
	for i, v := range n.values {
		colors[i] = opaque(paletteColor(palette, int(v[0])))
	}
	return colors
}
