package job

import (
	"cmp"
	"context"
	"image"
	"io"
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
	"github.com/spectralseg/spectralseg/segment/imagefile"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// A Series is one picture on its way through each k, with what the outputs that they share will need.
type Series struct {
	Job  *Job
	Base string             // the outputs' path, up to the k and the suffix
	Name string             // of the picture's file
	Page int                // 0 without --page
	File *imagefile.Picture // with its Image stretched

	evidence *segment.Result // the result with the most eigenvectors so far
	earlier  []figure.Panel  // for the sheet
}

// A writer makes one output for one k.
type writer struct {
	*Series
	ctx     context.Context
	k       int
	result  method.Outcome
	overlay func() (image.Image, error)
	regions func() ([]mask.Region, error)

	paths, notes []string
}

// Write makes all outputs for the i-th k side by side, and returns their paths.
func (s *Series) Write(ctx context.Context, i int, r method.Outcome) (paths, notes []string, err error) {
	if err := cli.MakeFolder(filepath.Dir(s.Base)); err != nil {
		return nil, nil, err
	}
	if s.evidence == nil || len(r.Eigenvectors) > len(s.evidence.Eigenvectors) {
		s.evidence = &segment.Result{Graph: r.Graph, Eigenvalues: r.Eigenvalues, Eigenvectors: r.Eigenvectors}
	}
	targets := s.Job.targets(s.Base, i)
	writers := slices.Repeat([]writer{{
		Series: s, ctx: ctx, k: s.Job.Counts.Ks[i], result: r,
		overlay: sync.OnceValues(func() (image.Image, error) { return mask.Overlay(s.File.Image, r.Mask, s.Job.Overlay) }),
		regions: sync.OnceValues(func() ([]mask.Region, error) { return mask.Regions(s.File.Image, r.Mask) }),
	}}, len(targets))
	errs := make([]error, len(writers))
	parallel.For(len(writers), func(t int) { errs[t] = targets[t].write(&writers[t], targets[t].path) })
	for _, w := range writers {
		paths, notes = append(paths, w.paths...), append(notes, w.notes...)
	}
	if err := cmp.Or(errs...); err != nil || i == len(s.Job.Counts.Ks)-1 || !s.Job.Saves("sheet") {
		return paths, notes, err
	}
	panel, err := writers[0].overlayPanel()
	s.earlier = append(s.earlier, panel)
	return paths, notes, err
}

func (w *writer) save(path string, write func(io.Writer) error) error {
	if err := cmp.Or(w.ctx.Err(), w.Job.Protected.MayWrite(path)); err != nil {
		return err
	}
	w.paths = append(w.paths, path)
	return safefile.Write(path, write)
}

func (w *writer) savePicture(path string, img image.Image, tags imagetags.Tags) error {
	return w.save(path, func(file io.Writer) error { return pngfile.Encode(tags.PNG(file), img) })
}

func (s *Series) tags() imagetags.Tags { return inputs.Tags(s.File) }

// title returns the heading of a figure.
func (s *Series) title() string {
	if s.Page > 0 {
		return inputs.OnPage(s.Name, s.Page)
	}
	return s.Name
}
