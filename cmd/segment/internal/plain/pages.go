package plain

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
	"time"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/advice"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/batch"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/job"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/method"
	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/pixelgraph"
)

// process segments one page and writes its outputs, unless they are there.
func (j *run) process(ctx context.Context, page *batch.Page, o *outcome) error {
	if err := j.CheckOutputs(page.Base); err != nil {
		return err
	}
	if j.batch.Flags.SkipExisting {
		var paths [][]string
		if paths, page.Skipped = j.ExistingOutputs(page.Base); page.Skipped {
			for i, k := range j.Counts.Ks {
				o.cuts = append(o.cuts, cutOutcome{k: k, outputs: paths[i]})
			}
			return nil
		}
	}
	return j.segmentPage(ctx, page, o)
}

func (j *run) segmentPage(ctx context.Context, page *batch.Page, o *outcome) error {
	watch, opts := time.Now(), page.Options
	header, err := page.Header(ctx)
	if err != nil {
		return err
	}
	if err := j.CheckGuides(header.Width, header.Height); err != nil {
		return err
	}
	o.read = lap(&watch)
	settings := j.Settings
	if j.Model != nil && j.RunsMethod() {
		if settings.Model, err = j.Model(); err != nil {
			return err
		}
	}
	release, err := j.Reserve(ctx, header, settings)
	if err != nil {
		return err
	}
	defer release()
	lap(&watch) // The wait for the model, or for other pictures to free memory, is not this one's time.

	if mode, chosen := page.Shared.(pixelgraph.Mode); chosen {
		settings.Mode = mode
	} else if j.RunsMethod() {
		if note := settings.ShareMode(ctx, j.Method, page.File, opts); note != "" {
			page.Notes = append(page.Notes, note)
		}
		page.Shared = settings.Mode
	}
	file, err := page.Read(ctx)
	if err != nil {
		return err
	}
	if method.UsesUnstretched(j.Method) || settings.Classes {
		settings.Unstretched = file.Image
	}
	if raster.HoldsNoData(file.Image) {
		return errors.New("it holds no data: every value is NaN, or the file's no-data value")
	}
	file.Image = raster.Stretch(file.Image, j.Settings.ROI)
	o.format, o.size = file.Format, file.Image.Bounds().Size()
	if file.Pages > 1 {
		o.pages = file.Pages
	}
	o.read += lap(&watch)

	s := job.Series{Job: j.Job, Base: page.Base, Name: filepath.Base(page.Input), Page: page.Number, File: file}
	results := method.Series(ctx, j.Method, file.Image, settings, j.Counts.Ks)
	if j.Edits != nil {
		results = j.EditedResult(ctx, page.Input, page.Number, file.Image, settings)
	} else if settings.Classes {
		results = j.Classified(ctx, page.Input, page.Number, settings.Unstretched, j.teachings)
	}
	for result, err := range results {
		if err != nil {
			return advice.NothingLeft(err, file, opts)
		}
		i := len(o.cuts)
		if i == 0 {
			page.Notes = append(page.Notes, advice.LeftOut(result.Mask, file, opts)...)
		}
		cut := newCutOutcome(j.Counts.Ks[i], result, lap(&watch))
		if cut.classes = j.classShares(result); j.batch.Flags.JSON {
			cut.ncut = result.NormalizedCut()
		}
		paths, notes, err := s.Write(ctx, i, result)
		if err != nil {
			return err
		}
		cut.outputs, cut.notes = paths, slices.Concat(cut.notes, j.AbsentLabels(cut.segments), notes)
		cut.write = lap(&watch)
		o.cuts = append(o.cuts, cut)
	}
	return nil
}

// lap returns the time since *start, and starts again.
func lap(start *time.Time) time.Duration {
	began := *start
	*start = time.Now()
	return start.Sub(began)
}
