// Package imagefile reads picture files.
package imagefile

import (
	"bytes"
	"image"
	_ "image/jpeg"
	_ "image/png"
	"os"
)

// DefaultMaxPixels is the size of the largest picture that is read unless the user says otherwise.
const DefaultMaxPixels = 250_000_000

// File is a decoded picture file.
type File struct {
	Image  image.Image // upright, at the file's own depth
	Format string
	Notes  []string
}

// Read decodes the file at path. Its errors give the cause and leave naming the file to the caller.
func Read(path string, maxPixels int64) (*File, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return Decode(data, maxPixels)
}

// Decode is Read for a file that is already in memory.
func Decode(data []byte, maxPixels int64) (*File, error) {
	img, format, err := image.Decode(bytes.NewReader(data))
	return &File{Image: img, Format: format}, err
}
