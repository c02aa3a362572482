package main

import (
	"context"
	"errors"
	"fmt"
	"image"
	"path/filepath"
	"slices"
	"time"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/advice"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/inputs"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/method"
	"github.com/spectralseg/spectralseg/internal/memory"
	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/imagefile"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// writingBytesPerPixel is the memory that the mask, its picture and the overlay take while they are written.
const writingBytesPerPixel = 8

// A job is what the plain command does to each picture.
type job struct {
	method       string
	settings     method.Settings // with the largest k
	counts       segmentCounts
	markers      []marker // for the labels from 1, with --markers
	guides       []guide
	edits        *storedEdits // nil without --edits
	overlay      mask.OverlayOptions
	outputs      []output
	dir          string
	reading      imagefile.Options
	allPages     bool
	skipExisting bool

	protected *inputs.Places // every file that the run reads
	budget    *memory.Budget
	model     func() (*pixelgraph.Model, error) // nil without --objects
}

// newJob checks the command line, and only then reads the files that its flags name.
func (f *rootFlags) newJob() (*job, error) {
	switch {
	case f.jobs < 1:
		return nil, usagef("--jobs must be at least 1, not %d", f.jobs)
	case f.output == "":
		return nil, usagef("-o needs the name of a folder")
	case f.edits != "" && f.methods.counts.isList:
		return nil, usagef("--edits holds one mask, and does not go with a list of k")
	}
	j := &job{method: f.method, counts: f.methods.counts, dir: f.output, skipExisting: f.skipExisting, protected: new(inputs.Places)}
	j.reading, j.allPages = f.reading.options(), f.reading.page.all
	var err error
	if j.settings, err = f.methods.settings(); err != nil {
		return nil, err
	}
	if err := j.checkSettings(); err != nil {
		return nil, err
	}
	if f.model.wanted() {
		if err := f.model.check(j.method, j.settings); err != nil {
			return nil, err
		}
	}
	if j.overlay, err = f.overlay.options(); err != nil {
		return nil, err
	}
	if j.outputs, err = chooseOutputs(f.save, j.method, f.markers != ""); err != nil {
		return nil, err
	}
	if err := j.readGuides(f.markers, f.roi); err != nil {
		return nil, err
	}
	if err := j.checkSettings(); err != nil { // Again, now that the markers are known.
		return nil, err
	}
	if f.edits != "" {
		return j, j.readEdits(f)
	}
	return j, nil
}

func (j *job) checkSettings() error {
	s := j.settings
	for _, s.K = range j.counts.ks {
		if err := s.Check(j.method); err != nil {
			return usageError{err}
		}
	}
	return nil
}

func (j *job) segmentPage(ctx context.Context, source *lazyFile, base string, o *outcome) error {
	watch := time.Now()
	if err := source.open(); err != nil {
		return err
	}
	opts := j.reading
	opts.Page = o.page
	header, err := source.Header(ctx, opts)
	if err != nil {
		return err
	}
	if err := j.checkGuides(header.Width, header.Height); err != nil {
		return err
	}
	o.read = lap(&watch)
	settings := j.settings
	if j.model != nil && j.runsMethod() {
		if settings.Model, err = j.model(); err != nil {
			return err
		}
	}
	release, err := j.reserve(ctx, header, settings)
	if err != nil {
		return err
	}
	defer release()
	lap(&watch) // The wait for the model, or for other pictures to free memory, is not this one's time.

	file, err := source.Read(ctx, opts)
	if !o.morePages {
		source.Close() // It holds the file's bytes.
	}
	if err != nil {
		return err
	}
	if !j.allPages || o.page == 1 || len(file.Notes) > 0 && !slices.Equal(file.Notes, source.notes) {
		o.notes = append(o.notes, advice.Notes(file, opts, "--page N or --page all")...)
	}
	if method.UsesUnstretched(j.method) {
		settings.Unstretched = file.Image
	}
	file.Image, source.notes = raster.Stretch(file.Image, j.settings.ROI), file.Notes
	o.format, o.size = file.Format, file.Image.Bounds().Size()
	if file.Pages > 1 {
		o.pages = file.Pages
	}
	o.read += lap(&watch)

	s := series{job: j, base: base, name: filepath.Base(o.input), page: o.page, file: file}
	results := method.Series(ctx, j.method, file.Image, settings, j.counts.ks)
	if j.edits != nil {
		results = j.editedResult(ctx, o.input, o.page, file.Image, settings)
	}
	for result, err := range results {
		if err != nil {
			return advice.NothingLeft(err, file, opts)
		}
		i := len(o.cuts)
		if i == 0 {
			o.notes = append(o.notes, advice.LeftOut(result.Mask, file, opts)...)
		}
		cut := newCutOutcome(j.counts.ks[i], result, lap(&watch))
		cut.notes = append(cut.notes, j.absentLabels(cut.segments)...)
		if err := s.write(ctx, i, result.Result, &cut); err != nil {
			return err
		}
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

// reserve waits until there is memory for all the work on source, or explains why there never will be.
func (j *job) reserve(ctx context.Context, source imagefile.Header, settings method.Settings) (release func(), err error) {
	forPixels := source.Memory + writingBytesPerPixel*int64(source.Width)*int64(source.Height)
	forMethod := settings.Memory(j.method, source.Width, source.Height)
	release, err = j.budget.Reserve(ctx, forPixels+min(forMethod, 1<<62))
	shortage, ok := errors.AsType[*memory.Shortage](err)
	if !ok {
		return release, err
	}
	remedy := "use a smaller --size or -k"
	if settings.Radius > 0 {
		remedy = "use a smaller --size, --radius or -k"
	}
	if forPixels+method.Defaults().Memory(j.method, source.Width, source.Height) > shortage.Have {
		remedy = "shrink or crop the picture first"
	}
	return nil, fmt.Errorf("segmenting %v %w; %s", pixels(image.Pt(source.Width, source.Height)), err, remedy)
}

// absentLabels returns a note if --only names a label that the mask does not have.
func (j *job) absentLabels(segments int) []string {
	if j.edits != nil && !j.edits.onlyByFlag {
		return nil
	}
	last := max(segments, len(j.markers))
	if i := slices.IndexFunc(j.overlay.Only, func(label int) bool { return label > last }); i >= 0 {
		return []string{fmt.Sprintf("--only names label %d, but the last is %d", j.overlay.Only[i], last)}
	}
	return nil
}

func pixels(size image.Point) string { return fmt.Sprintf("%d x %d pixels", size.X, size.Y) }
