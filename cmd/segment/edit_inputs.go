package main

import (
	"bytes"
	"context"
	"crypto/sha256"
	"fmt"
	"image"
	"io"
	"path/filepath"
	"strings"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/advice"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/edit/editor"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/edits"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/inputs"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/method"
	"github.com/spectralseg/spectralseg/internal/phrase"
	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/samples"
	"github.com/spectralseg/spectralseg/segment"
	"github.com/spectralseg/spectralseg/segment/imagefile"
)

// An editable is a picture that the editor may ask for: a page of a file, or a sample.
type editable struct {
	job    *job
	path   string
	sample []byte // nil for a file
	page   int
	base   string // the outputs' path, up to the suffix
	stderr io.Writer
}

// editorInputs lists the pictures that paths name, or else the samples. It reports and leaves out a file that cannot be
// opened, and fails if that leaves none.
func (j *job) editorInputs(ctx context.Context, paths []string, recursive bool, stderr io.Writer) ([]editor.Input, error) {
	var all []editable
	if len(paths) == 0 {
		for _, s := range samples.All() {
			all = append(all, editable{j, s.Name, s.Data, 0, filepath.Join(j.dir, strings.TrimSuffix(s.Name, filepath.Ext(s.Name))), stderr})
		}
	}
	found := inputs.Expand(paths, recursive)
	for _, in := range found {
		j.protected.Add(in.Path)
		pages, err := j.editablePages(editable{j, in.Path, nil, j.reading.Page, filepath.Join(j.dir, in.Name), stderr}, in.Err)
		if err != nil {
			fmt.Fprintf(stderr, "segment: %s\n", oneLine(in.Path+": "+err.Error()))
		}
		all = append(all, pages...)
	}
	switch {
	case len(all) == 0:
		return nil, errReported
	case len(all) > 1 && j.edits != nil:
		return nil, usagef("--edits is for one picture, not %d", len(all))
	}
	list := make([]editor.Input, len(all))
	for i, e := range all {
		list[i] = editor.Input{Name: e.path, EditsPath: e.base + edits.Suffix, Open: e.open}
		if j.allPages && e.page > 0 {
			list[i].Name = onPage(e.path, e.page)
		}
	}
	if len(all) == 1 { // With nothing else to show, its faults are told before any browser opens.
		picture, err := all[0].open(ctx)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", list[0].Name, err)
		}
		list[0].Open = func(context.Context) (*editor.Picture, error) { return picture, nil }
	}
	return list, nil
}

// editablePages returns e, or with --page all each of its pages.
func (j *job) editablePages(e editable, err error) ([]editable, error) {
	if err != nil {
		return nil, err
	}
	if !j.allPages {
		return []editable{e}, nil
	}
	file, err := imagefile.Open(e.path)
	if err != nil {
		return nil, advice.Error(err)
	}
	defer file.Close()
	pages := make([]editable, file.Pages())
	for i := range pages {
		pages[i] = e
		pages[i].page, pages[i].base = i+1, e.base+inputs.PageInfix(i+1)
	}
	return pages, nil
}

func (e editable) open(ctx context.Context) (*editor.Picture, error) {
	j, opts := e.job, e.job.reading
	opts.Page = e.page
	file, digest, err := e.read(ctx, opts)
	if err != nil {
		return nil, advice.Error(err)
	}
	if err := j.checkGuides(file.Image.Bounds().Dx(), file.Image.Bounds().Dy()); err != nil {
		return nil, err
	}
	notes := advice.Notes(file, opts, "--page N or --page all")
	var unstretched image.Image
	if method.UsesUnstretched(j.method) {
		unstretched = file.Image
	}
	file.Image = raster.Stretch(file.Image, j.settings.ROI)
	identity, err := edits.Identify(filepath.Base(e.path), digest, e.page, file.Image)
	if err != nil {
		return nil, err
	}
	if j.edits != nil {
		if err := j.edits.Picture.Match(identity); err != nil {
			return nil, fmt.Errorf("--edits %s: %w", j.edits.path, err)
		}
	}
	return &editor.Picture{
		Image: file.Image, Unstretched: unstretched, Tags: inputs.Tags(file), Identity: identity, Notes: notes,
		WriteOutputs: func(ctx context.Context, saved *edits.File, evidence segment.Result, extras []string) ([]string, error) {
			return e.writeOutputs(ctx, file, saved, evidence, extras)
		},
	}, nil
}

// read decodes the picture, if there is the memory to segment it, and returns it with its file's digest.
func (e editable) read(ctx context.Context, opts imagefile.Options) (*imagefile.Picture, string, error) {
	if e.sample != nil {
		file, err := imagefile.Decode(ctx, bytes.NewReader(e.sample), opts)
		return file, fmt.Sprintf("%x", sha256.Sum256(e.sample)), err
	}
	source, err := imagefile.Open(e.path)
	if err != nil {
		return nil, "", err
	}
	defer source.Close()
	header, err := source.Header(ctx, opts)
	if err != nil {
		return nil, "", err
	}
	release, err := e.job.reserve(ctx, header, e.job.settings)
	if err != nil {
		return nil, "", err
	}
	defer release()
	file, err := source.Read(ctx, opts)
	if err != nil {
		return nil, "", err
	}
	return file, edits.FileSHA256(e.path), nil
}

// writeOutputs writes what the plain command would with --edits, and returns the paths.
func (e editable) writeOutputs(ctx context.Context, file *imagefile.Picture, saved *edits.File, result segment.Result, extras []string) ([]string, error) {
	j := &job{method: e.job.method, counts: e.job.counts, protected: e.job.protected, edits: &storedEdits{File: saved}}
	var err error
	if j.outputs, err = chooseOutputs(extras, j.method, false); err != nil {
		return nil, err
	}
	if j.overlay, err = saved.OverlayOptions(); err != nil {
		return nil, err
	}
	result.Mask = saved.Mask.Mask()
	var cut cutOutcome
	s := series{job: j, base: e.base, name: filepath.Base(e.path), page: e.page, file: file}
	if err := s.write(ctx, 0, &result, &cut); err != nil {
		return nil, err
	}
	fmt.Fprintf(e.stderr, "segment: %s\n", oneLine(fmt.Sprintf("%s: saved %s as %s%s, with %s",
		e.path, phrase.Count(len(saved.Segments), "segment"), e.base, edits.Suffix, phrase.Count(len(cut.outputs), "output"))))
	return cut.outputs, nil
}
