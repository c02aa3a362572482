package background

import (
	"encoding/hex"
	"errors"
	"image"
	"image/color"
	"strconv"
	"strings"

	"github.com/disintegration/imaging"
	"golang.org/x/image/colornames"

	"github.com/spectralseg/spectralseg/internal/raster"
)

// A margin is the value of --crop.
type margin struct {
	text   string // empty without the flag
	amount float64
}

func (m *margin) String() string { return m.text }
func (m *margin) Type() string   { return "margin" }

func (m *margin) Set(text string) error {
	const most = 1000
	amount, err := strconv.ParseFloat(strings.TrimSuffix(strings.TrimSuffix(text, "px"), "%"), 64)
	if err != nil || !(amount >= 0 && amount <= most) || strings.HasSuffix(text, "%") && amount > 100 {
		return errors.New("it must be up to 1000 pixels or 100%, such as 20 or 5%")
	}
	*m = margin{text, amount}
	return nil
}

// around returns the box to write. A margin may reach beyond the picture, and a percentage is of the foreground's longer side.
func (m *margin) around(cutout *image.NRGBA) (box image.Rectangle) {
	const visible = 8 // of alpha
	for y := 0; m.text != "" && y < cutout.Rect.Dy(); y++ {
		first, last := -1, -1
		for x := range cutout.Rect.Dx() {
			if cutout.Pix[y*cutout.Stride+4*x+3] >= visible {
				if last = x; first < 0 {
					first = x
				}
			}
		}
		if first >= 0 {
			box = box.Union(image.Rect(first, y, last+1, y+1))
		}
	}
	if box.Empty() {
		return cutout.Rect
	}
	if strings.HasSuffix(m.text, "%") {
		return box.Inset(-int(m.amount/100*float64(max(box.Dx(), box.Dy())) + 0.5))
	}
	return box.Inset(-int(m.amount + 0.5))
}

// place lays a box of the cutout on a colour, on a picture that is scaled to cover it, or for nil on nothing.
func place(cutout *image.NRGBA, box image.Rectangle, behind image.Image) image.Image {
	var canvas *image.NRGBA
	switch behind := behind.(type) {
	case nil:
		if box == cutout.Rect {
			return cutout
		}
		return imaging.Paste(image.NewNRGBA(image.Rectangle{Max: box.Size()}), cutout, box.Min.Mul(-1))
	case *image.Uniform:
		canvas = imaging.New(box.Dx(), box.Dy(), behind.C)
	default:
		picture, _ := raster.New(behind, nil) // which, unlike imaging, is safe with a short palette
		canvas = imaging.Fill(picture, box.Dx(), box.Dy(), imaging.Center, imaging.CatmullRom)
	}
	return imaging.Overlay(canvas, cutout, box.Min.Mul(-1), 1)
}

// parseColor reads a name of CSS, or three or six hexadecimal digits with or without a # before them.
func parseColor(text string) (c color.Color, ok bool) {
	if named, ok := colornames.Map[strings.ToLower(text)]; ok {
		return named, true
	} else if strings.EqualFold(text, "transparent") {
		return color.Transparent, true
	}
	digits := strings.TrimPrefix(text, "#")
	if len(digits) == 3 {
		digits = string([]byte{digits[0], digits[0], digits[1], digits[1], digits[2], digits[2]})
	}
	rgb, err := hex.DecodeString(digits)
	if err != nil || len(rgb) != 3 {
		return nil, false
	}
	return color.RGBA{rgb[0], rgb[1], rgb[2], 255}, true
}
