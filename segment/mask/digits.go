package mask

import (
	"image"
	"image/color"
	"image/draw"
	"math"
	"strconv"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/opentype"

	"github.com/spectralseg/spectralseg/internal/look"
)

// drawNumbers writes in white with a dark rim, which shows on any picture.
func drawNumbers(dst *image.NRGBA, numbers []look.Number) error {
	bold, err := opentype.Parse(gobold.TTF)
	if err != nil {
		return err
	}
	faces := map[float64]font.Face{}
	for _, n := range numbers {
		if faces[n.Size] == nil {
			if faces[n.Size], err = opentype.NewFace(bold, &opentype.FaceOptions{Size: n.Size, DPI: 72}); err != nil {
				return err
			}
		}
		text := strconv.Itoa(n.Label)
		bounds, _ := font.BoundString(faces[n.Size], text)
		box := image.Rect(bounds.Min.X.Floor(), bounds.Min.Y.Floor(), bounds.Max.X.Ceil(), bounds.Max.Y.Ceil())
		digits := image.NewAlpha(box)
		(&font.Drawer{Dst: digits, Src: image.Opaque, Face: faces[n.Size]}).DrawString(text)
		stamp := func(dx, dy float64, ink color.Color) {
			corner := image.Pt(int(math.Round(n.X-float64(box.Dx())/2))+int(math.Round(dx)), int(math.Round(n.Y-float64(box.Dy())/2))+int(math.Round(dy)))
			draw.DrawMask(dst, image.Rectangle{corner, corner.Add(box.Size())}, image.NewUniform(ink), image.Point{}, digits, box.Min, draw.Over)
		}
		const directions = 12
		for i := range directions {
			sin, cos := math.Sincos(2 * math.Pi * float64(i) / directions)
			stamp(max(n.Size/14, 1)*cos, max(n.Size/14, 1)*sin, color.Black)
		}
		stamp(0, 0, color.White)
	}
	return nil
}
