package edits

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"image"
	"io"
	"os"
	"path/filepath"

	"github.com/spectralseg/spectralseg/internal/raster"
)

// A Picture says which picture a file of edits belongs to. Either digest is proof enough: that of the file outlasts
// any change to the decoders, and that of the pixels outlasts a change to the file's metadata.
type Picture struct {
	Name   string `json:"name"`
	Page   int    `json:"page"` // from 1
	Width  int    `json:"width"`
	Height int    `json:"height"`

	FileSHA256   string `json:"file_sha256,omitempty"`
	PixelsSHA256 string `json:"pixels_sha256"`
}

// Identify describes a page of the file with the given name and digest. Page 0 is the first, like page 1.
func Identify(name, fileSHA256 string, page int, img image.Image) (Picture, error) {
	pixels, err := raster.New(img, nil)
	if err != nil {
		return Picture{}, err
	}
	digest, row := sha256.New(), make([]uint8, 4*pixels.Width)
	for y := range pixels.Height {
		pixels.Row(row, 0, y)
		digest.Write(row)
	}
	return Picture{name, max(page, 1), pixels.Width, pixels.Height, fileSHA256, hex.EncodeToString(digest.Sum(nil))}, nil
}

// FileSHA256 returns the digest of the file at path, or "" for one that cannot be read again, such as a pipe.
func FileSHA256(path string) string {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return ""
	}
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer file.Close()
	digest := sha256.New()
	if _, err := io.Copy(digest, file); err != nil {
		return ""
	}
	return hex.EncodeToString(digest.Sum(nil))
}

// MatchFile is Match for a page of the file at path, stretched.
func (p Picture) MatchFile(path string, page int, img image.Image) error {
	other, err := Identify(filepath.Base(path), FileSHA256(path), page, img)
	if err != nil {
		return err
	}
	return p.Match(other)
}

// Match returns an error unless edits made on p fit the other picture.
func (p Picture) Match(other Picture) error {
	sameFile := p.FileSHA256 != "" && p.FileSHA256 == other.FileSHA256
	switch {
	case sameFile && p.Page != other.Page:
		return fmt.Errorf("the edits are for page %d, not page %d; use --page %[1]d", p.Page, other.Page)
	case p.Width != other.Width || p.Height != other.Height:
		return fmt.Errorf("the edits are for another picture: %q, of %d x %d pixels, where this one has %d x %d",
			p.Name, p.Width, p.Height, other.Width, other.Height)
	case !sameFile && p.PixelsSHA256 != other.PixelsSHA256:
		return fmt.Errorf("the edits are for another picture: %q, which had the same size but other pixels", p.Name)
	}
	return nil
}
