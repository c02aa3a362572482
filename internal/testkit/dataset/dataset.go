// Package dataset loads the pictures and reference segmentations that the fitting programs learn from.
package dataset

import (
	"fmt"
	"image"
	"image/draw"
	_ "image/jpeg" // the photographs
	_ "image/png"  // the references
	"os"
	"path/filepath"
	"strings"

	"github.com/spectralseg/spectralseg/segment/mask"
)

// An Example is a picture with one or more reference segmentations.
type Example struct {
	Name, Path string
	Image      *image.NRGBA
	Truths     []*mask.Mask
}

// Load reads folder/images/NAME.jpg and folder/truth/NAME_N.png or NAME.png, in order of name.
func Load(folder string) ([]Example, error) {
	paths, err := filepath.Glob(filepath.Join(folder, "images", "*.jpg"))
	if err != nil || len(paths) == 0 {
		return nil, fmt.Errorf("%s: no images/NAME.jpg", folder)
	}
	examples := make([]Example, len(paths))
	for i, path := range paths {
		if examples[i], err = load(folder, path); err != nil {
			return nil, err
		}
	}
	return examples, nil
}

func load(folder, path string) (Example, error) {
	img, err := read(path)
	if err != nil {
		return Example{}, err
	}
	e := Example{Name: strings.TrimSuffix(filepath.Base(path), ".jpg"), Path: path, Image: image.NewNRGBA(img.Bounds())}
	draw.Draw(e.Image, img.Bounds(), img, image.Point{}, draw.Src)
	references, err := filepath.Glob(filepath.Join(folder, "truth", e.Name+"_*.png"))
	if err != nil || len(references) == 0 {
		references = []string{filepath.Join(folder, "truth", e.Name+".png")}
	}
	for _, reference := range references {
		labels, err := read(reference)
		if err != nil {
			return e, err
		}
		truth, err := mask.FromImage(labels)
		if err != nil {
			return e, fmt.Errorf("%s: %w", reference, err)
		}
		if labels.Bounds() != img.Bounds() {
			return e, fmt.Errorf("%s: not the size of its picture", reference)
		}
		e.Truths = append(e.Truths, truth)
	}
	return e, nil
}

func read(path string) (image.Image, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	img, _, err := image.Decode(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return img, nil
}
