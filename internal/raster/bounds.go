package raster

import "image"

// KeptBounds returns the smallest rectangle around the pixels that are not left out.
func (p *Picture) KeptBounds() image.Rectangle {
	if p.Opaque() {
		return image.Rect(0, 0, p.Width, p.Height)
	}
	var bounds image.Rectangle
	row := make([]uint8, 4*p.Width)
	for y := range p.Height {
		p.Row(row, 0, y)
		left, right := 0, p.Width
		for left < right && row[4*left+3] == 0 {
			left++
		}
		for left < right && row[4*right-1] == 0 {
			right--
		}
		bounds = bounds.Union(image.Rect(left, y, right, y+1))
	}
	return bounds
}
