package job

import (
	"cmp"
	"context"
	"image"
	"io"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/cli"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/figure"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/inputs"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/method"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/safefile"
	"github.com/spectralseg/spectralseg/internal/imagetags"
	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/internal/pngfile"
	"github.com/spectralseg/spectralseg/segment"
	"github.com/spectralseg/spectralseg/segment/export"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// A Series is one picture on its way through each k, with what the outputs that they share will need.
type Series struct {
	Job  *Job
	Base string // the outputs' path, up to the k and the suffix
	Name string // of the picture's file
	Page int    // 0 without --page
	File Picture
	// Group, if not nil, holds the files back until it is committed.
	Group *safefile.Group

	evidence *segment.Result // the result with the most eigenvectors so far
	earlier  []figure.Panel  // for the sheet
}

// A Cut is the result for one k, with what is worked out from it once it is needed.
type Cut struct {
	*Series
	Result       method.Outcome
	Regions      func() ([]mask.Region, error)
	Measurements func() (*export.Measurements, error) // if File.Whole is there

	index, k int
	overlay  func() (image.Image, error)
}

// Cut returns the cut for the i-th k.
func (s *Series) Cut(i int, r method.Outcome) *Cut {
	c := &Cut{
		Series: s, Result: r, index: i, k: s.Job.Counts.Ks[i],
		overlay: sync.OnceValues(func() (image.Image, error) { return mask.Overlay(s.File.Image, r.Mask, s.Job.Overlay) }),
		Regions: sync.OnceValues(func() ([]mask.Region, error) { return mask.Regions(s.File.Image, r.Mask) }),
	}
	c.Measurements = sync.OnceValues(func() (*export.Measurements, error) {
		regions, err := c.Regions()
		if err != nil {
			return nil, err
		}
		segments, err := export.Measure(s.File.Whole, r.Mask, regions)
		return &export.Measurements{File: s.Name, Page: s.Page, Place: s.File.Place, Calibration: s.File.Calibration, Segments: segments, Names: r.Names}, err
	})
	return c
}

// A writer makes one output of a cut.
type writer struct {
	*Cut
	ctx          context.Context
	paths, notes []string
}

// Write makes all outputs side by side, and returns their paths.
func (c *Cut) Write(ctx context.Context) (paths, notes []string, err error) {
	if err := cli.MakeFolder(filepath.Dir(c.Base)); err != nil {
		return nil, nil, err
	}
	if r := c.Result; c.evidence == nil || len(r.Eigenvectors) > len(c.evidence.Eigenvectors) {
		c.evidence = &segment.Result{Graph: r.Graph, Eigenvalues: r.Eigenvalues, Eigenvectors: r.Eigenvectors}
	}
	targets := c.Job.targets(c.Base, c.index)
	writers := slices.Repeat([]writer{{Cut: c, ctx: ctx}}, len(targets))
	errs := make([]error, len(writers))
	parallel.For(len(writers), func(t int) { errs[t] = targets[t].write(&writers[t], targets[t].path) })
	for _, w := range writers {
		paths, notes = append(paths, w.paths...), append(notes, w.notes...)
	}
	if err := cmp.Or(errs...); err != nil || c.index == len(c.Job.Counts.Ks)-1 || !c.Job.Saves("sheet") {
		return paths, notes, err
	}
	panel, err := writers[0].overlayPanel()
	c.earlier = append(c.earlier, panel)
	return paths, notes, err
}

func (w *writer) save(path string, write func(io.Writer) error) error {
	if err := cmp.Or(w.ctx.Err(), w.Job.Protected.MayWrite(path)); err != nil {
		return err
	}
	if w.paths = append(w.paths, path); w.Group != nil {
		return w.Group.Write(path, write)
	}
	return safefile.Write(path, write)
}

// remove removes an output of an earlier run, and reports whether there was one.
func (w *writer) remove(path string) bool {
	if _, err := os.Lstat(path); err != nil || w.Job.Protected.MayWrite(path) != nil {
		return false
	} else if w.Group == nil {
		return os.Remove(path) == nil
	}
	w.Group.Remove(path)
	return true
}

func (w *writer) savePicture(path string, img image.Image, tags imagetags.Tags) error {
	return w.save(path, func(file io.Writer) error { return pngfile.Encode(tags.PNG(file), img) })
}

func (s *Series) tags() imagetags.Tags { return inputs.Tags(s.File.Picture) }

// title returns the heading of a figure.
func (s *Series) title() string {
	if s.Page > 0 {
		return inputs.OnPage(s.Name, s.Page)
	}
	return s.Name
}
