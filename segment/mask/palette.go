package mask

import "image/color"

//go:generate sh -c "go run ../../tools/palette > palette_table.go"

// labelColor returns the colour in which a label is shown. The first 255 differ, and the earlier ones differ most,
// for colour-blind readers too.
func labelColor(label int) color.RGBA {
	if label == 0 {
		return color.RGBA{A: 255}
	}
	c := tints[(label-1)%len(tints)]
	return color.RGBA{uint8(c >> 16), uint8(c >> 8), uint8(c), 255}
}
