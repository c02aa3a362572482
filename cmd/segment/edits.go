package main

import (
	"context"
	"fmt"
	"image"
	"iter"
	"maps"
	"path/filepath"
	"slices"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/edits"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/figure"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/method"
	"github.com/spectralseg/spectralseg/internal/look"
	"github.com/spectralseg/spectralseg/segment"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// storedEdits is a corrected mask that takes the place of the method's.
type storedEdits struct {
	*edits.File
	path       string
	onlyByFlag bool // The overlay's labels are those of --only, not the file's.
	overruled  bool // Some flag asks for another mask.
}

// readEdits reads the file of --edits. The overlay looks as it was saved, except where flags say otherwise.
func (j *job) readEdits(f *rootFlags) error {
	file, err := edits.Read(f.edits)
	if err != nil {
		return fmt.Errorf("--edits %s: %w", f.edits, err)
	}
	file.State = file.ByArea()
	j.protected.Add(f.edits)
	j.edits = &storedEdits{
		File: file, path: f.edits, onlyByFlag: len(j.overlay.Only) > 0,
		overruled: j.settings.K > 0 || j.settings.Detail != nil || len(j.guides) > 0 || f.model.wanted() || j.method != method.Names[0],
	}
	j.markers = nil
	saved, err := file.OverlayOptions()
	if !f.overlay.given() {
		j.overlay.Style, j.overlay.Alpha = saved.Style, saved.Alpha
	}
	if !j.edits.onlyByFlag {
		j.overlay.Only = saved.Only
	}
	return err
}

// runsMethod reports whether anything is wanted of the method. With --edits that can only be its evidence.
func (j *job) runsMethod() bool { return j.edits == nil || j.saves("graph") || j.saves("eigenvectors") }

// editedResult yields the stored mask, if it was made for this picture.
func (j *job) editedResult(ctx context.Context, path string, page int, img image.Image, s method.Settings) iter.Seq2[method.Outcome, error] {
	result := func() (*segment.Result, error) {
		picture, err := edits.Identify(filepath.Base(path), edits.FileSHA256(path), page, img)
		if err != nil {
			return nil, err
		}
		if err := j.edits.Picture.Match(picture); err != nil {
			return nil, fmt.Errorf("--edits %s: %w", j.edits.path, err)
		}
		r := new(segment.Result)
		if j.runsMethod() {
			if r, err = method.Run(ctx, j.method, img, s); err != nil {
				return nil, err
			}
		}
		r.Mask, r.Notes = j.edits.Mask.Mask(), nil
		if j.edits.overruled {
			r.Notes = []string{"the mask is that of --edits, whatever the flags for segmenting say"}
		}
		return r, nil
	}
	return func(yield func(method.Outcome, error) bool) {
		r, err := result()
		yield(method.Outcome{Result: r}, err)
	}
}

// names returns the names of a corrected mask's segments, and nil for any other mask.
func (j *job) names() map[int]string {
	if j.edits == nil {
		return nil
	}
	return j.edits.Names()
}

// legend lists the named segments.
func (j *job) legend(m *mask.Mask) (keys []figure.Key) {
	names := j.names()
	if len(names) == 0 {
		return nil
	}
	l := look.Of(m.Labels, m.Width)
	for _, label := range slices.Sorted(maps.Keys(names)) {
		keys = append(keys, figure.Key{Label: label, Name: names[label], Color: figure.KeyColor(l, label)})
	}
	return keys
}
