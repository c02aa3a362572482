package mask

import "image/color"

// tints is Okabe and Ito's palette for colour-blind readers.
var tints = []uint32{0x0072b2, 0xe69f00, 0x009e73, 0xcc79a7, 0xf0e442, 0x56b4e9, 0xd55e00}

// labelColor returns the colour in which a label is shown.
func labelColor(label int) color.RGBA {
	if label == 0 {
		return color.RGBA{A: 255}
	}
	c := tints[(label-1)%len(tints)]
	return color.RGBA{uint8(c >> 16), uint8(c >> 8), uint8(c), 255}
}
