package job

import (
	"context"
	"fmt"
	"image"
	"iter"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/edits"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/flags"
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

// ReadEdits reads a file of edits. Its errors do not name the file.
func ReadEdits(path string) (*StoredEdits, error) {
	file, err := edits.Read(path)
	if err != nil {
		return nil, err
	}
	file.State = file.ByArea()
	return &StoredEdits{File: file, Path: path}, nil
}

func (j *Job) readEdits(f *Flags) error {
	stored, err := ReadEdits(f.Edits)
	if err != nil {
		return fmt.Errorf("--edits %s: %w", f.Edits, err)
	}
	j.Protected.Add(f.Edits)
	stored.overruled = j.Settings.K > 0 || j.Settings.Mode != pixelgraph.Auto || j.Settings.Detail != nil || len(j.guides) > 0 || f.Model.Wanted() || j.Method != method.Names[0]
	*j = *j.WithEdits(stored)
	return nil
}

// WithEdits returns the job whose mask is the stored one. The overlay looks as it was saved, except where flags say otherwise.
func (j Job) WithEdits(stored *StoredEdits) *Job {
	j.Edits, j.Markers, stored.onlyByFlag = stored, nil, len(j.Overlay.Only) > 0
	saved, _ := stored.OverlayOptions() // Reading has checked them.
	if !j.overlayGiven {
		j.Overlay.Style, j.Overlay.Alpha = saved.Style, saved.Alpha
	}
	if j.Overlay.Classes = saved.Classes; !stored.onlyByFlag {
		j.Overlay.Only = saved.Only
	}
	return &j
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
		r.Mask, r.Background, r.Notes = j.Edits.Mask.Mask(), j.Edits.Uncounted(), nil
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

// ForSaving returns a job that only writes: the usual outputs and these further ones, with this overlay.
func (j *Job) ForSaving(overlay edits.Overlay, extras []string) (*Job, error) {
	outputs, err := chooseOutputs(extras, j.Method)
	if err != nil {
		return nil, err
	}
	saving := &Job{Method: j.Method, Counts: flags.Counts{Ks: []int{0}}, Protected: j.Protected, outputs: outputs}
	saving.Overlay, err = overlay.Options()
	saving.Overlay.Numbers = j.Overlay.Numbers
	return saving, err
}
