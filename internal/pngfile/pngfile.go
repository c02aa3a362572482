// Package pngfile writes PNG files.
package pngfile

import (
	"image"
	"image/png"
	"io"
)

// Encode writes img to w as a PNG file.
func Encode(w io.Writer, img image.Image) error { return png.Encode(w, img) }
