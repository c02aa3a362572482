package raster

// Desaturate replaces the colour of each pixel of a row by its Luma.
func Desaturate(pixels []uint8) {
	for ; len(pixels) >= 4; pixels = pixels[4:] {
		l := Luma(pixels[0], pixels[1], pixels[2])
		pixels[0], pixels[1], pixels[2] = l, l, l
	}
}
