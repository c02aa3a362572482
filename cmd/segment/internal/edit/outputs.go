package edit

import (
	"context"
	"errors"
	"fmt"
	"image"
	"io"
	"path/filepath"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/advice"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/cli"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/edit/editor"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/edits"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/examples"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/inputs"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/job"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/method"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/safefile"
	"github.com/spectralseg/spectralseg/internal/pngfile"
	"github.com/spectralseg/spectralseg/segment"
	"github.com/spectralseg/spectralseg/segment/export"
	"github.com/spectralseg/spectralseg/segment/matte"
)

// classesTable is the name, in the output folder, of the table that classifying all pictures writes.
const classesTable = "classes.csv"

// An opened is an editable that has been read.
type opened struct {
	editable
	file job.Picture
}

func (o opened) series(j *job.Job) *job.Series {
	return &job.Series{Job: j, Base: o.base, Name: filepath.Base(o.path), Page: o.page, File: o.file}
}

// writeOutputs writes what the plain command would with --edits. Further outputs of an earlier mask go.
func (o opened) writeOutputs(ctx context.Context, group *safefile.Group, saved *edits.File, result segment.Result, extras []string) (paths, notes []string, err error) {
	j, err := o.job.ForSaving(saved.Overlay, extras)
	if err != nil {
		return nil, nil, err
	}
	result.Mask, result.Background = saved.Mask.Mask(), saved.Uncounted()
	s := o.series(j.WithEdits(&job.StoredEdits{File: saved}))
	s.Group = group
	cut := s.Cut(0, method.Outcome{Result: &result, Names: saved.Names()})
	for _, path := range cut.RemoveOutdated() {
		notes = append(notes, "removed "+path+", which showed the earlier mask")
	}
	paths, _, err = cut.Write(ctx)
	return paths, notes, err
}

// writeCutout writes what remove-background would for that outline.
func (o opened) writeCutout(ctx context.Context, outline image.Image) (path string, err error) {
	path = o.base + inputs.ForegroundSuffix
	if err := errors.Join(o.job.Protected.MayWrite(path), cli.MakeFolder(filepath.Dir(path))); err != nil {
		return "", err
	}
	cutout, err := matte.Cutout(ctx, o.file.Image, matte.Options{Outline: outline})
	if err != nil {
		return "", err
	}
	return path, safefile.Write(path, func(w io.Writer) error { return pngfile.Encode(inputs.Tags(o.file.Picture).PNG(w), cutout) })
}

// classifyAll writes what the plain command would with --like and --table. A picture that fails does not stop the rest.
func (all editables) classifyAll(ctx context.Context, c editor.Classifying) (written []string, err error) {
	j, err := all[0].job.ForSaving(c.Overlay, c.Extras)
	if err != nil {
		return nil, err
	}
	j.Examples, j.Overlay.Classes = c.Examples, true
	table, err := export.NewTable()
	if err != nil {
		return nil, err
	}
	defer table.Close()
	var failures []error
	for i, e := range all {
		c.Progress(i)
		paths, err := e.classify(ctx, j, c.Teaching, table)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		} else if written = append(written, paths...); err != nil {
			failures = append(failures, fmt.Errorf("%s: %s", e.name(), advice.Message(err)))
		}
	}
	path := filepath.Join(all[0].job.Dir, classesTable)
	return append([]string{path}, written...), errors.Join(append(failures, safefile.Write(path, table.WriteCSV))...)
}

func (e editable) classify(ctx context.Context, j *job.Job, t examples.Teaching, table *export.Table) (paths []string, err error) {
	o, _, err := e.read(ctx, nil)
	if err != nil {
		return nil, err
	}
	for result, err := range j.Classified(ctx, e.path, e.page, o.file.Unstretched, []examples.Teaching{t}) {
		if err != nil {
			return nil, err
		}
		cut := o.series(j).Cut(0, result)
		cut.RemoveOutdated()
		if paths, _, err = cut.Write(ctx); err != nil {
			return nil, err
		}
		measured, err := cut.Measurements()
		if err != nil {
			return nil, err
		}
		measured.File = e.path
		if err := table.Add(measured); err != nil {
			return nil, err
		}
	}
	return paths, nil
}
