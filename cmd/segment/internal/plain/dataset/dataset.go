// Package dataset lays out a run's pictures and annotations in the folders that tools for training expect.
package dataset

import (
	"cmp"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/cli"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/inputs"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/safefile"
	"github.com/spectralseg/spectralseg/internal/phrase"
	"github.com/spectralseg/spectralseg/internal/pngfile"
	"github.com/spectralseg/spectralseg/segment/export"
	"github.com/spectralseg/spectralseg/segment/imagefile"
)

// Formats lists the values of --dataset.
var Formats = []string{"coco", "yolo"}

// A Set is a data set that is being written.
type Set struct {
	dir, pictures string
	index         *safefile.File // the COCO file, or data.yaml
	coco          *export.COCO   // nil for YOLO
	yolo          export.YOLO
	added         int
}

// Create starts a data set in dir, with the classes as its first categories. The caller must close it.
func Create(format, dir string, classes []string) (s *Set, err error) {
	images, index := filepath.Join(dir, "images"), filepath.Join(dir, "data.yaml")
	s = &Set{dir: dir, pictures: images, yolo: export.YOLO{Classes: classes}}
	own := []string{images, index, filepath.Join(dir, "labels")}
	if format == "coco" {
		s.pictures, index = filepath.Join(images, "default"), filepath.Join(dir, "annotations", "instances_default.json")
		own = []string{images, index}
	}
	if err := cmp.Or(claim(images, own), cli.MakeFolder(filepath.Dir(index))); err != nil {
		return nil, err
	}
	if s.index, err = safefile.Create(index); err == nil && format == "coco" {
		s.coco, err = export.NewCOCO(s.index, classes)
	}
	return s, err
}

// claim marks the folder of pictures as ours. These names are so common that they may be the user's own data set.
func claim(images string, paths []string) error {
	marker := filepath.Join(images, inputs.DatasetMarker)
	for _, path := range paths {
		if entries, _ := os.ReadDir(path); (len(entries) > 0 || inputs.IsWritten(path)) && !inputs.IsWritten(marker) {
			return fmt.Errorf("--dataset would write over %s, which is not from an earlier --dataset; choose another folder with -o", path)
		}
	}
	if err := cli.MakeFolder(images); err != nil {
		return err
	}
	return os.WriteFile(marker, []byte("segment --dataset wrote this folder, and may write to it again.\n"), 0o666)
}

// Close gives up the data set, unless it is finished.
func (s *Set) Close() { s.index.Discard() }

// AddPicture puts a picture in the data set, and returns its path there. It is safe for concurrent use.
// A file that every tool shows as it was segmented is copied, and any other written as PNG. Its Image must be stretched.
func (s *Set) AddPicture(name, input string, p *imagefile.Picture, asRead bool) (string, error) {
	extensions := map[string][]string{"jpeg": {".jpg", ".jpeg"}, "png": {".png"}}[p.Format]
	extension, write := ".png", func(w io.Writer) error { return pngfile.Encode(inputs.Tags(p).PNG(w), p.Image) }
	if own := strings.ToLower(filepath.Ext(input)); asRead && !p.Turned && p.Pages == 1 && slices.Contains(extensions, own) && inputs.IsWritten(input) {
		extension, write = own, safefile.CopyOf(input)
	}
	return name + extension, save(filepath.Join(s.pictures, name+extension), write)
}

func save(path string, write func(io.Writer) error) error {
	if err := cli.MakeFolder(filepath.Dir(path)); err != nil {
		return err
	}
	return safefile.Write(path, write)
}

// Annotate adds the annotations of a picture that was added. Their order decides the ids.
func (s *Set) Annotate(picture string, a *export.Annotations) error {
	if s.added++; s.coco != nil {
		return s.coco.Add(filepath.ToSlash(picture), a)
	}
	path := filepath.Join(s.dir, "labels", strings.TrimSuffix(picture, filepath.Ext(picture))+".txt")
	return save(path, func(w io.Writer) error { return s.yolo.WriteLabels(w, a) })
}

// Finish writes the file that a tool is pointed at, and returns its path. The note is of pictures that do not belong.
func (s *Set) Finish() (path, note string, err error) {
	if s.coco != nil {
		return s.index.Path, "", cmp.Or(s.coco.Finish(), s.index.Commit())
	}
	others := -s.added
	_ = filepath.WalkDir(s.pictures, func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && !strings.HasPrefix(entry.Name(), ".") {
			others++
		}
		return nil
	})
	if others > 0 {
		note = fmt.Sprintf("%s also holds %s of another run, whose categories may differ; one run over all with --skip-existing makes them agree",
			s.pictures, phrase.Count(others, "picture"))
	}
	return s.index.Path, note, cmp.Or(s.yolo.WriteYAML(s.index), s.index.Commit())
}
