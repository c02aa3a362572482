package edit

import (
	"bytes"
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/advice"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/cli"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/edit/editor"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/edits"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/inputs"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/job"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/method"
	"github.com/spectralseg/spectralseg/internal/phrase"
	"github.com/spectralseg/spectralseg/samples"
	"github.com/spectralseg/spectralseg/segment"
	"github.com/spectralseg/spectralseg/segment/imagefile"
)

// An editable is a picture that the editor may ask for: a page of a file, or a sample.
type editable struct {
	job    *job.Job
	path   string
	sample []byte // nil for a file
	page   int
	base   string // the outputs' path, up to the suffix
	stderr io.Writer
}

// editorInputs lists the pictures that paths name, or else the samples. It reports and leaves out a file that cannot be
// opened, and fails if that leaves none.
func editorInputs(ctx context.Context, j *job.Job, paths []string, recursive bool, stderr io.Writer) ([]editor.Input, error) {
	var all []editable
	if len(paths) == 0 {
		for _, s := range samples.All() {
			all = append(all, editable{j, s.Name, s.Data, 0, filepath.Join(j.Dir, strings.TrimSuffix(s.Name, filepath.Ext(s.Name))), stderr})
		}
	}
	found := inputs.Expand(paths, recursive)
	for _, in := range found {
		j.Protected.Add(in.Path)
		pages, err := editablePages(j, editable{j, in.Path, nil, j.Reading.Page, filepath.Join(j.Dir, in.Name), stderr}, in.Err)
		if err != nil {
			fmt.Fprintf(stderr, "segment: %s\n", cli.OneLine(in.Path+": "+advice.Message(err)))
		}
		all = append(all, pages...)
	}
	switch {
	case len(all) == 0:
		return nil, cli.ErrReported
	case len(all) > 1 && j.Edits != nil:
		return nil, cli.Usagef("--edits is for one picture, not %d", len(all))
	}
	list := make([]editor.Input, len(all))
	for i, e := range all {
		list[i] = editor.Input{Name: e.path, EditsPath: e.base + edits.Suffix, Open: e.open}
		if j.AllPages && e.page > 0 {
			list[i].Name = inputs.OnPage(e.path, e.page)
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
func editablePages(j *job.Job, e editable, err error) ([]editable, error) {
	if err != nil {
		return nil, err
	}
	if !j.AllPages {
		return []editable{e}, nil
	}
	file, err := imagefile.Open(e.path)
	if err != nil {
		return nil, err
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
	j, opts := e.job, e.job.Reading
	opts.Page = e.page
	settings := j.Settings
	file, digest, err := e.read(ctx, opts, &settings)
	if err != nil {
		return nil, err
	}
	if err := j.CheckGuides(file.Image.Bounds().Dx(), file.Image.Bounds().Dy()); err != nil {
		return nil, err
	}
	notes := advice.Notes(file.Picture, opts, "--page N or --page all")
	identity, err := edits.Identify(filepath.Base(e.path), digest, e.page, file.Image)
	if err != nil {
		return nil, err
	}
	if j.Edits != nil {
		if err := j.Edits.Picture.Match(identity); err != nil {
			return nil, fmt.Errorf("--edits %s: %w", j.Edits.Path, err)
		}
	}
	return &editor.Picture{
		Image: file.Image, Mode: settings.Mode, Unstretched: file.Unstretched, Tags: inputs.Tags(file.Picture), Identity: identity, Notes: notes,
		WriteOutputs: func(ctx context.Context, saved *edits.File, evidence segment.Result, extras []string) ([]string, error) {
			return e.writeOutputs(ctx, file, saved, evidence, extras)
		},
	}, nil
}

// read decodes the picture, if there is the memory to segment it, and returns it with its file's digest.
// It gives the settings the mode that the file's pages share.
func (e editable) read(ctx context.Context, opts imagefile.Options, settings *method.Settings) (none job.Picture, digest string, err error) {
	read := func(ctx context.Context, opts imagefile.Options) (*imagefile.Picture, error) {
		return imagefile.Decode(ctx, bytes.NewReader(e.sample), opts)
	}
	if digest = fmt.Sprintf("%x", sha256.Sum256(e.sample)); e.sample == nil {
		source, err := imagefile.Open(e.path)
		if err != nil {
			return none, "", err
		}
		defer source.Close()
		header, err := source.Header(ctx, opts)
		if err != nil {
			return none, "", err
		}
		release, err := e.job.Reserve(ctx, header, e.job.Settings)
		if err != nil {
			return none, "", err
		}
		defer release()
		if note := settings.ShareMode(ctx, e.job.Method, source, opts); note != "" {
			fmt.Fprintf(e.stderr, "segment: %s\n", cli.OneLine(e.path+": note: "+note))
		}
		read, digest = source.Read, edits.FileSHA256(e.path)
	}
	file, err := read(ctx, opts)
	if err != nil {
		return none, "", err
	}
	picture, err := e.job.Prepare(ctx, file, true, read, e.page)
	return picture, digest, err
}

// writeOutputs writes what the plain command would with --edits, and returns the paths.
func (e editable) writeOutputs(ctx context.Context, file job.Picture, saved *edits.File, result segment.Result, extras []string) ([]string, error) {
	j, err := e.job.ForSaving(saved, extras)
	if err != nil {
		return nil, err
	}
	result.Mask, result.Background = saved.Mask.Mask(), saved.Uncounted()
	s := job.Series{Job: j, Base: e.base, Name: filepath.Base(e.path), Page: e.page, File: file}
	paths, _, err := s.Cut(0, method.Outcome{Result: &result, Names: saved.Names()}).Write(ctx)
	if err != nil {
		return nil, err
	}
	fmt.Fprintf(e.stderr, "segment: %s\n", cli.OneLine(fmt.Sprintf("%s: saved %s as %s%s, with %s",
		e.path, phrase.Count(len(saved.Segments), "segment"), e.base, edits.Suffix, phrase.Count(len(paths), "output"))))
	return paths, nil
}
