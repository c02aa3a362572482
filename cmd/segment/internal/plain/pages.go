package plain

import (
	"context"
	"errors"
	"iter"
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

// A task is the work on one page.
type task struct {
	*run
	page *batch.Page
	*outcome
	*shared

	settings  method.Settings
	corrected *job.StoredEdits // that the editor saved for a picture of this name, or nil
	stored    []method.Outcome // of a page that is skipped, for each k
	watch     time.Time
}

// shared is what the pages of a file have in common.
type shared struct {
	mode       pixelgraph.Mode
	modeChosen bool
	stack      stack
}

// process segments one page and writes its outputs, unless they are there.
func (j *run) process(ctx context.Context, page *batch.Page, o *outcome) (err error) {
	if err := j.CheckOutputs(page.Base); err != nil {
		return err
	}
	if page.Shared == nil {
		page.Shared = new(shared)
	}
	t := task{run: j, page: page, outcome: o, shared: page.Shared.(*shared), settings: j.Settings}
	if j.batch.Flags.SkipExisting {
		o.existing, page.Skipped = j.ExistingOutputs(page.Base)
	}
	if page.Skipped && !j.gathering.isWanted() && !j.Link {
		for _, k := range j.Counts.Ks {
			o.cuts = append(o.cuts, cutOutcome{k: k})
		}
		return nil
	}
	if t.findCorrections(); page.Skipped {
		t.stored, err = j.StoredMasks(page.Base)
		page.Skipped = err == nil && (t.corrected == nil || slices.Equal(t.stored[0].Mask.Labels, t.corrected.Mask.Mask().Labels))
	}
	if err = t.do(ctx); err == nil && j.Link && page.Last {
		o.linked, err = t.stack.finish()
	}
	return err
}

// do reads the page once there is memory for it, and delivers each of its masks.
func (t *task) do(ctx context.Context) error {
	t.watch = time.Now()
	header, err := t.page.Header(ctx)
	if err != nil {
		return err
	}
	if err := t.CheckGuides(header.Width, header.Height); err != nil {
		return err
	}
	if t.page.Skipped {
		t.page.Skipped = !slices.ContainsFunc(t.stored, func(o method.Outcome) bool { return o.Mask.Width != header.Width || o.Mask.Height != header.Height })
	}
	t.read = t.lap()
	if t.Model != nil && t.RunsMethod() && !t.page.Skipped {
		if t.settings.Model, err = t.Model(); err != nil {
			return err
		}
	}
	ctx, release, err := t.Reserve(ctx, header, t.settings)
	if err != nil {
		return err
	}
	defer release()
	t.lap() // The wait for the model, or for other pictures to free memory, is not this one's time.

	picture, err := t.readPicture(ctx)
	if err != nil {
		return err
	}
	s := &job.Series{Job: t.useCorrections(picture), Base: t.page.Base, Name: filepath.Base(t.page.Input), Page: t.page.Number, File: picture}
	if s.Job.Edits != nil {
		t.edits = s.Job.Edits.Path
	}
	t.read += t.lap()
	for result, err := range t.results(ctx, s) {
		if err != nil {
			return advice.NothingLeft(err, picture.Picture, t.page.Options)
		}
		if err := t.deliver(ctx, s, result); err != nil {
			return err
		}
	}
	return nil
}

func (t *task) readPicture(ctx context.Context) (picture job.Picture, err error) {
	page := t.page
	if t.modeChosen {
		t.settings.Mode = t.mode
	} else if t.RunsMethod() && !page.Skipped {
		if note := t.settings.ShareMode(ctx, t.Method, page.File, page.Options); note != "" {
			page.Notes = append(page.Notes, note)
		}
		t.mode, t.modeChosen = t.settings.Mode, true
	}
	defer page.DoneReading()
	file, err := page.Read(ctx)
	if err != nil {
		return picture, err
	}
	if raster.HoldsNoData(file.Image) {
		return picture, errors.New("it holds no data: every value is NaN, or the file's no-data value")
	}
	if t.format, t.size = file.Format, file.Image.Bounds().Size(); file.Pages > 1 {
		t.pages = file.Pages
	}
	picture, err = t.Prepare(ctx, file, t.gathering.table != nil || t.Saves("regions"), page.File.Read, page.Number)
	t.settings.Unstretched = picture.Unstretched
	return picture, err
}

// results yields the mask for each k.
func (t *task) results(ctx context.Context, s *job.Series) iter.Seq2[method.Outcome, error] {
	switch {
	case s.Job.Edits != nil && (!t.page.Skipped || !s.Job.RunsMethod()):
		return s.Job.EditedResult(ctx, t.page.Input, t.page.Number, s.File.Image, t.settings)
	case t.page.Skipped:
		return func(yield func(method.Outcome, error) bool) {
			for i, stored := range t.stored {
				if stored.Names = t.classNames(i); s.Job.Edits != nil {
					stored.Names = s.Job.Edits.Names()
				}
				if !yield(stored, nil) {
					return
				}
			}
		}
	case t.settings.Classes:
		return t.Classified(ctx, t.page.Input, t.page.Number, s.File.Unstretched, t.teachings)
	}
	return method.Series(ctx, t.Method, s.File.Image, t.settings, t.Counts.Ks)
}

// deliver writes the outputs of the next k, and keeps what there is to tell of it.
func (t *task) deliver(ctx context.Context, s *job.Series, result method.Outcome) (err error) {
	i := len(t.cuts)
	if i == 0 {
		t.page.Notes = append(t.page.Notes, advice.LeftOut(result.Mask, s.File.Picture, t.page.Options)...)
	}
	if t.Link {
		if err := t.link(&t.stack, t.page, s.File.Picture, &result); err != nil {
			return err
		}
	}
	told, cut := newCutOutcome(t.Counts.Ks[i], result, t.lap()), s.Cut(i, result)
	if !t.page.Skipped {
		if told.classes = t.classShares(result); t.batch.Flags.JSON {
			told.ncut = result.NormalizedCut()
		}
		var notes []string
		if told.outputs, notes, err = cut.Write(ctx); err != nil {
			return err
		}
		told.notes = slices.Concat(told.notes, s.Job.AbsentLabels(result.Mask), notes)
	}
	if told.share, err = t.shareOf(t.page, cut, t.listedK(told), t.stack.linker.Slices); err != nil {
		return err
	}
	told.write = t.lap()
	t.cuts = append(t.cuts, told)
	return nil
}

// lap returns the time since the last call.
func (t *task) lap() time.Duration {
	began := t.watch
	t.watch = time.Now()
	return t.watch.Sub(began)
}
