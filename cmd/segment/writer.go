package main

import (
	"cmp"
	"context"
	"image"
	"io"
	"path/filepath"
	"slices"
	"sync"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/figure"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/inputs"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/safefile"
	"github.com/spectralseg/spectralseg/internal/imagetags"
	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/internal/pngfile"
	"github.com/spectralseg/spectralseg/segment"
	"github.com/spectralseg/spectralseg/segment/imagefile"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// A series is one picture on its way through each k, with what the outputs that they share will need.
type series struct {
	job  *job
	base string             // the outputs' path, up to the k and the suffix
	name string             // of the picture's file
	page int                // 0 without --page
	file *imagefile.Picture // with its Image stretched

	evidence *segment.Result // the result with the most eigenvectors so far
	earlier  []figure.Panel  // for the sheet
}

// A writer makes one output for one k.
type writer struct {
	*series
	ctx     context.Context
	k       int
	result  *segment.Result
	overlay func() (image.Image, error)
	regions func() ([]mask.Region, error)

	paths, notes []string
}

// write makes all outputs for the i-th k side by side, and records them in cut.
func (s *series) write(ctx context.Context, i int, r *segment.Result, cut *cutOutcome) error {
	if err := makeFolder(filepath.Dir(s.base)); err != nil {
		return err
	}
	if s.evidence == nil || len(r.Eigenvectors) > len(s.evidence.Eigenvectors) {
		s.evidence = &segment.Result{Graph: r.Graph, Eigenvalues: r.Eigenvalues, Eigenvectors: r.Eigenvectors}
	}
	targets := s.job.targets(s.base, i)
	writers := slices.Repeat([]writer{{
		series: s, ctx: ctx, k: cut.k, result: r,
		overlay: sync.OnceValues(func() (image.Image, error) { return mask.Overlay(s.file.Image, r.Mask, s.job.overlay) }),
		regions: sync.OnceValues(func() ([]mask.Region, error) { return mask.Regions(s.file.Image, r.Mask) }),
	}}, len(targets))
	errs := make([]error, len(writers))
	parallel.For(len(writers), func(t int) { errs[t] = targets[t].write(&writers[t], targets[t].path) })
	for _, w := range writers {
		cut.outputs, cut.notes = append(cut.outputs, w.paths...), append(cut.notes, w.notes...)
	}
	if err := cmp.Or(errs...); err != nil || i == len(s.job.counts.ks)-1 || !s.job.saves("sheet") {
		return err
	}
	panel, err := writers[0].overlayPanel()
	s.earlier = append(s.earlier, panel)
	return err
}

func (w *writer) save(path string, write func(io.Writer) error) error {
	if err := cmp.Or(w.ctx.Err(), w.job.protected.MayWrite(path)); err != nil {
		return err
	}
	w.paths = append(w.paths, path)
	return safefile.Write(path, write)
}

func (w *writer) savePicture(path string, img image.Image, tags imagetags.Tags) error {
	return w.save(path, func(file io.Writer) error { return pngfile.Encode(tags.PNG(file), img) })
}

func (s *series) tags() imagetags.Tags { return inputs.Tags(s.file) }

// title returns the heading of a figure.
func (s *series) title() string {
	if s.page > 0 {
		return onPage(s.name, s.page)
	}
	return s.name
}
