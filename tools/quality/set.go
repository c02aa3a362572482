package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/spectralseg/spectralseg/segment/imagefile"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// A set is a folder of pictures with their references.
type set struct {
	dir        string
	pictures   []string                // paths
	references map[string][]*mask.Mask // by picture
}

// loadSet takes the first so many pictures by name, or with 0 all of them.
func loadSet(dir string, first int) (*set, error) {
	pictures, err := os.ReadDir(filepath.Join(dir, "images"))
	if err != nil {
		return nil, err
	}
	truths, err := os.ReadDir(filepath.Join(dir, "truth"))
	if err != nil {
		return nil, err
	}
	if first > 0 {
		pictures = pictures[:min(first, len(pictures))]
	}
	s := &set{dir: dir, references: map[string][]*mask.Mask{}}
	for _, entry := range pictures {
		picture := filepath.Join(dir, "images", entry.Name())
		isItsOwn := regexp.MustCompile(`^` + regexp.QuoteMeta(nameOf(picture)) + `(_\d+)?\.png$`)
		for _, truth := range truths {
			if isItsOwn.MatchString(truth.Name()) {
				reference, err := readLabels(filepath.Join(dir, "truth", truth.Name()))
				if err != nil {
					return nil, err
				}
				s.references[picture] = append(s.references[picture], reference)
			}
		}
		if s.references[picture] == nil {
			return nil, fmt.Errorf("%s has no reference", picture)
		}
		s.pictures = append(s.pictures, picture)
	}
	if s.pictures == nil {
		return nil, fmt.Errorf("%s has no pictures", dir)
	}
	return s, nil
}

func nameOf(picture string) string {
	return strings.TrimSuffix(filepath.Base(picture), filepath.Ext(picture))
}

func (s *set) strokesPath(picture string) string {
	return filepath.Join(s.dir, "strokes", nameOf(picture)+".png")
}

func maskPath(masks, picture string) string { return filepath.Join(masks, nameOf(picture)+".mask.png") }

func readLabels(path string) (*mask.Mask, error) {
	file, err := imagefile.Read(context.Background(), path, imagefile.Options{})
	if err != nil {
		return nil, err
	}
	return mask.FromImage(file.Image)
}
