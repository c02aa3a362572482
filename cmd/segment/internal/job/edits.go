package job

import (
	"context"
	"fmt"
	"image"
	"iter"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/edits"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/method"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment"
)

// StoredEdits is a corrected mask that takes the place of the method's.
type StoredEdits struct {
	*edits.File
	Path       string
	onlyByFlag bool // The overlay's labels are those of --only, not the file's.
	overruled  bool // Some flag asks for another mask.
}

// readEdits reads the file of --edits. The overlay looks as it was saved, except where flags say otherwise.
func (j *Job) readEdits(f *Flags) error {
	file, err := edits.Read(f.Edits)
	if err != nil {
		return fmt.Errorf("--edits %s: %w", f.Edits, err)
	}
	file.State = file.ByArea()
	j.Protected.Add(f.Edits)
	j.Edits = &StoredEdits{
		File: file, Path: f.Edits, onlyByFlag: len(j.Overlay.Only) > 0,
		overruled: j.Settings.K > 0 || j.Settings.Mode != pixelgraph.Auto || j.Settings.Detail != nil || len(j.guides) > 0 || f.Model.Wanted() || j.Method != method.Names[0],
	}
	j.Markers = nil
	saved, err := file.OverlayOptions()
	if !f.Overlay.Given() {
		j.Overlay.Style, j.Overlay.Alpha = saved.Style, saved.Alpha
	}
	if j.Overlay.Classes = saved.Classes; !j.Edits.onlyByFlag {
		j.Overlay.Only = saved.Only
	}
	return err
}

// RunsMethod reports whether anything is wanted of the method. With --edits that can only be its evidence.
func (j *Job) RunsMethod() bool {
	return j.Edits == nil || j.Saves("graph") || j.Saves("eigenvectors") || j.Saves("steps")
}

// EditedResult yields the stored mask, if it was made for this picture.
func (j *Job) EditedResult(ctx context.Context, path string, page int, img image.Image, s method.Settings) iter.Seq2[method.Outcome, error] {
	result := func() (*segment.Result, error) {
		err := j.Edits.Picture.MatchFile(path, page, img)
		if err != nil {
			return nil, fmt.Errorf("--edits %s: %w", j.Edits.Path, err)
		}
		r := new(segment.Result)
		if j.RunsMethod() {
			if r, err = method.Run(ctx, j.Method, img, s); err != nil {
				return nil, err
			}
		}
		r.Mask, r.Notes = j.Edits.Mask.Mask(), nil
		if j.Edits.overruled {
			r.Notes = []string{"the mask is that of --edits, whatever the flags for segmenting say"}
		}
		return r, nil
	}
	return func(yield func(method.Outcome, error) bool) {
		r, err := result()
		yield(method.Outcome{Result: r, Names: j.Edits.Names()}, err)
	}
}

// ForSaving returns the job that writes what the plain command would with --edits and these further outputs.
func (j *Job) ForSaving(saved *edits.File, extras []string) (_ *Job, err error) {
	j = &Job{Method: j.Method, Counts: j.Counts, Protected: j.Protected, Edits: &StoredEdits{File: saved}}
	if j.outputs, err = chooseOutputs(extras, j.Method); err != nil {
		return nil, err
	}
	j.Overlay, err = saved.OverlayOptions()
	return j, err
}
