package plain

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"
	"time"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/advice"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/crash"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/inputs"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/job"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/method"
	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/imagefile"
)

// process segments one input, writes its outputs and tells how that went: once, or with --page all for each page.
func (j *batch) process(ctx context.Context, in inputs.Input, tell func(outcome)) {
	first := outcome{input: in.Path, page: j.Reading.Page, err: in.Err}
	if in.Renamed {
		first.notes = []string{"another input has the same name, so the outputs of this one start with " + in.Name}
	}
	source := &lazyFile{path: in.Path}
	defer source.close()
	base := filepath.Join(j.Dir, in.Name)
	if first.err == nil && j.AllPages {
		first.err = crash.Catch(source.open)
	}
	if first.err != nil || !j.AllPages {
		tell(j.processPage(ctx, source, base, first))
		return
	}
	for page, pages := 1, source.Pages(); page <= pages && ctx.Err() == nil; page++ {
		first.page, first.morePages = page, page < pages
		tell(j.processPage(ctx, source, base+inputs.PageInfix(page), first))
		first.notes = nil
	}
}

// A lazyFile is opened only once it is needed, which it is not if its outputs are there.
type lazyFile struct {
	*imagefile.File
	path  string
	notes []string        // of the page read last, which the next need not repeat
	mode  pixelgraph.Mode // that its pages share
}

func (f *lazyFile) open() (err error) {
	if f.File == nil {
		f.File, err = imagefile.Open(f.path)
	}
	return err
}

func (f *lazyFile) close() {
	if f.File != nil {
		f.Close()
	}
}

// processPage completes an outcome that names the input and the page.
func (j *batch) processPage(ctx context.Context, source *lazyFile, base string, o outcome) outcome {
	if o.err = cmp.Or(o.err, j.CheckOutputs(base)); o.err != nil {
		return o
	}
	if j.SkipExisting {
		var paths [][]string
		if paths, o.skipped = j.ExistingOutputs(base); o.skipped {
			for i, k := range j.Counts.Ks {
				o.cuts = append(o.cuts, cutOutcome{k: k, outputs: paths[i]})
			}
			return o
		}
	}
	o.err = crash.Catch(func() error { return j.segmentPage(ctx, source, base, &o) })
	return o
}

func (j *batch) segmentPage(ctx context.Context, source *lazyFile, base string, o *outcome) error {
	watch := time.Now()
	if err := source.open(); err != nil {
		return err
	}
	opts := j.Reading
	opts.Page = o.page
	header, err := source.Header(ctx, opts)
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

	if settings.Mode = cmp.Or(source.mode, settings.Mode); j.RunsMethod() {
		if note := settings.ShareMode(ctx, j.Method, source.File, opts); note != "" {
			o.notes = append(o.notes, note)
		}
		source.mode = settings.Mode
	}
	file, err := source.Read(ctx, opts)
	if !o.morePages {
		source.Close() // It holds the file's bytes.
	}
	if err != nil {
		return err
	}
	if !j.AllPages || o.page == 1 || len(file.Notes) > 0 && !slices.Equal(file.Notes, source.notes) {
		o.notes = append(o.notes, advice.Notes(file, opts, "--page N or --page all")...)
	}
	if method.UsesUnstretched(j.Method) || settings.Classes {
		settings.Unstretched = file.Image
	}
	file.Image, source.notes = raster.Stretch(file.Image, j.Settings.ROI), file.Notes
	o.format, o.size = file.Format, file.Image.Bounds().Size()
	if file.Pages > 1 {
		o.pages = file.Pages
	}
	o.read += lap(&watch)

	s := job.Series{Job: j.Job, Base: base, Name: filepath.Base(o.input), Page: o.page, File: file}
	results := method.Series(ctx, j.Method, file.Image, settings, j.Counts.Ks)
	if j.Edits != nil {
		results = j.EditedResult(ctx, o.input, o.page, file.Image, settings)
	} else if settings.Classes {
		results = j.Classified(ctx, o.input, o.page, settings.Unstretched, j.teachings)
	}
	for result, err := range results {
		if err != nil {
			return advice.NothingLeft(err, file, opts)
		}
		i := len(o.cuts)
		if i == 0 {
			o.notes = append(o.notes, advice.LeftOut(result.Mask, file, opts)...)
		}
		cut := newCutOutcome(j.Counts.Ks[i], result, lap(&watch))
		if cut.classes = j.classShares(result); j.asJSON {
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
