// Package examples finds the strokes that lie beside pictures, and learns the classes from them.
package examples

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"image"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/advice"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/edits"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/inputs"
	"github.com/spectralseg/spectralseg/internal/phrase"
	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/segment/imagefile"
)

// A Set is the examples of one run.
type Set struct {
	Legend Legend
	Marked []*Marked
	Notes  []string
}

// A Finder says where to look, and how to read.
type Finder struct {
	Reading   imagefile.Options
	ROI       image.Image
	Recursive bool
	// Output is the folder into which the editor saves, where its work is sought before beside a picture.
	Output string

	listings listings
}

// Find reads the examples that a picture or a folder holds. Its errors name the file.
func (f *Finder) Find(ctx context.Context, path string) (*Set, error) {
	set := new(Set)
	var bare []string
	for _, in := range inputs.Expand([]string{path}, f.Recursive) {
		if _, err := os.Stat(in.Path); err != nil || in.Err != nil {
			return nil, fmt.Errorf("%s: %w", in.Path, cmp.Or(in.Err, errors.Unwrap(err)))
		}
		before := len(set.Marked)
		if err := f.Add(ctx, set, in.Path, filepath.Join(f.Output, in.Name), FromFile); err != nil {
			return nil, err
		}
		if len(set.Marked) == before {
			bare = append(bare, in.Path)
		}
	}
	const where = "NAME.strokes.png or NAME.edits.json, with something painted or named"
	switch {
	case len(set.Marked) == 0:
		return nil, fmt.Errorf("there are no strokes for %s; an example needs %s, beside it", some(bare), where)
	case len(set.Legend) < 2:
		return nil, fmt.Errorf("%s: only one class is marked, and it takes two", set.Marked[0].File)
	case len(bare) > 0:
		set.Notes = []string{fmt.Sprintf("nothing is learned from %s, for want of %s", some(bare), where)}
	}
	return set, nil
}

// Add adds the examples on the pages of one file, whose outputs start with base. Its errors name the file.
func (f *Finder) Add(ctx context.Context, set *Set, path, base string, open func(string, imagefile.Options) *Picture) error {
	if f.listings == nil {
		f.listings = listings{}
	}
	beside := filepath.Join(filepath.Dir(path), filepath.Base(base))
	files := f.listings.find(base, edits.Suffix)
	if len(files) == 0 {
		files = f.listings.find(beside, edits.Suffix)
	}
	for _, file := range slices.Concat(f.listings.find(beside, inputs.StrokesSuffix), files) {
		if err := f.add(ctx, set, file, func(opts imagefile.Options) *Picture { return open(path, opts) }); err != nil {
			return fmt.Errorf("%s: %w", file.path, err)
		}
	}
	return nil
}

func some(paths []string) string {
	const named = 3
	if len(paths) > named {
		return strings.Join(paths[:named], ", ") + " and " + phrase.Count(len(paths)-named, "more picture")
	}
	return strings.Join(paths, ", ")
}

// A companion is a file of strokes or of edits.
type companion struct {
	path string
	page int // that its name gives, or 0
}

// listings holds the sorted names in each folder, which may have thousands.
type listings map[string][]string

// find lists base+suffix and base.page-N+suffix.
func (l listings) find(base, suffix string) (found []companion) {
	dir, name := filepath.Split(base)
	if _, known := l[dir]; !known {
		entries, _ := os.ReadDir(dir + ".")
		l[dir] = make([]string, len(entries))
		for i, entry := range entries {
			l[dir][i] = entry.Name()
		}
	}
	for i, _ := slices.BinarySearch(l[dir], name+"."); i < len(l[dir]) && strings.HasPrefix(l[dir][i], name+"."); i++ {
		infix, ok := strings.CutSuffix(l[dir][i][len(name):], suffix)
		if page, _ := strconv.Atoi(strings.TrimPrefix(infix, ".page-")); ok && (infix == "" || page > 0 && infix == inputs.PageInfix(page)) {
			found = append(found, companion{dir + l[dir][i], page})
		}
	}
	return found
}

func (f *Finder) add(ctx context.Context, set *Set, file companion, open func(imagefile.Options) *Picture) (err error) {
	var saved *edits.File
	reading := f.Reading
	if reading.Page = cmp.Or(file.page, reading.Page); strings.HasSuffix(file.path, edits.Suffix) {
		if saved, err = edits.Read(file.path); err != nil {
			return err
		}
		if saved.Marked().IsBlank() {
			return nil
		}
		reading.Page = saved.Picture.Page
	}
	m := &Marked{Picture: open(reading), File: file.path}
	img, err := m.Read(ctx)
	if err != nil {
		return fmt.Errorf("its picture %s: %s", m.Path, advice.Message(err))
	}
	if saved == nil {
		m.Strokes, err = set.Legend.readStrokes(ctx, file.path, img.Bounds().Size(), reading.MaxPixels)
	} else if err = saved.Picture.MatchFile(m.Path, reading.Page, raster.Stretch(img, f.ROI)); err == nil {
		m.Strokes, err = set.Legend.AdoptEdits(saved.State)
	}
	if err == nil && !m.Strokes.IsBlank() {
		set.Marked = append(set.Marked, m)
	}
	return err
}

func (l *Legend) readStrokes(ctx context.Context, path string, want image.Point, maxPixels int64) (edits.Map, error) {
	file, err := imagefile.Read(ctx, path, imagefile.Options{MaxPixels: maxPixels})
	if err != nil {
		return nil, err
	}
	if size := file.Image.Bounds().Size(); size != want {
		return nil, fmt.Errorf("it has %d x %d pixels, but its picture has %d x %d; they must be the same size", size.X, size.Y, want.X, want.Y)
	}
	return l.adoptStrokes(file.Image)
}
