package plain

import (
	"cmp"
	"context"
	"fmt"
	"image"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/crash"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/edits"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/examples"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/inputs"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/job"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/method"
	"github.com/spectralseg/spectralseg/internal/phrase"
	"github.com/spectralseg/spectralseg/segment/classes"
	"github.com/spectralseg/spectralseg/segment/imagefile"
)

// findClasses learns them from the examples, or else surveys all the pictures.
func (j *batch) findClasses(ctx context.Context, pictures []inputs.Input, workers int, out *printer) (err error) {
	settings := j.Settings
	if j.Model != nil {
		if settings.Model, err = j.Model(); err != nil {
			return context.Cause(ctx)
		}
	}
	opts := job.ClassOptions(settings)
	if j.Examples == nil {
		return j.survey(ctx, pictures, workers, opts)
	}
	for _, note := range j.Examples.Notes {
		out.warn("note: " + note)
	}
	t, err := examples.Learn(ctx, j.Examples.Marked, opts, settings.Seed)
	if err != nil {
		return fmt.Errorf("--like: %w", err)
	}
	j.teachings = []examples.Teaching{t}
	out.warn(fmt.Sprintf("learned %d classes from %s; %s", len(t.Classes()), phrase.Count(len(j.Examples.Marked), "example"), t.Report(j.Examples.Legend)))
	return nil
}

// survey reads every page twice: for the scale that they share, and to sample it.
func (j *batch) survey(ctx context.Context, pictures []inputs.Input, workers int, opts classes.Options) (err error) {
	var (
		mu     sync.Mutex
		survey classes.Survey
	)
	err = j.eachReadable(ctx, pictures, workers, func(img image.Image) error {
		own := classes.ScaleOf(img, opts.ROI)
		mu.Lock()
		defer mu.Unlock()
		union, err := cmp.Or(opts.Scale, &own).Union(own)
		opts.Scale = &union
		return err
	})
	if err != nil {
		return fmt.Errorf("%w, so they cannot share classes", err)
	}
	var surveyed atomic.Bool
	err = j.eachReadable(ctx, pictures, workers, func(img image.Image) error {
		p, err := classes.Describe(ctx, img, opts)
		if err != nil {
			return nil
		}
		surveyed.Store(true)
		return survey.Add(p)
	})
	for _, k := range j.Counts.Ks {
		t := examples.Teaching{Options: opts}
		if err == nil && surveyed.Load() {
			t.Classifier, err = survey.Classifier(ctx, k, j.Settings.Seed)
		}
		j.teachings = append(j.teachings, t)
	}
	return err
}

// eachReadable passes over the pages that fail. They will be reported in their turn.
func (j *batch) eachReadable(ctx context.Context, pictures []inputs.Input, workers int, use func(image.Image) error) (first error) {
	inOrder(ctx, len(pictures), workers, func(i int, tell func(error)) {
		_ = crash.Catch(func() error {
			file, err := imagefile.Open(pictures[i].Path)
			if err != nil {
				return err
			}
			defer file.Close()
			opts := j.Reading
			if !j.AllPages {
				tell(j.useReadable(ctx, pictures[i].Path, file, opts, use))
			}
			for opts.Page = 1; j.AllPages && opts.Page <= file.Pages() && ctx.Err() == nil; opts.Page++ {
				tell(j.useReadable(ctx, pictures[i].Path, file, opts, use))
			}
			return nil
		})
	}, func(err error) { first = cmp.Or(first, err) })
	return cmp.Or(context.Cause(ctx), first)
}

func (j *batch) useReadable(ctx context.Context, path string, file *imagefile.File, opts imagefile.Options, use func(image.Image) error) error {
	header, err := file.Header(ctx, opts)
	if err != nil {
		return nil
	}
	release, err := j.Reserve(ctx, header, j.Settings)
	if err != nil {
		return nil
	}
	defer release()
	if page, err := file.Read(ctx, opts); err == nil {
		if err := use(page.Image); err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
	}
	return nil
}

// A classShare is what --json says of a class in one picture.
type classShare struct {
	Label   uint16   `json:"label"`
	Name    string   `json:"name"`
	Share   float64  `json:"share"`
	HeldOut *float64 `json:"held_out,omitempty"`
}

func (j *batch) classShares(r method.Outcome) (shares []classShare) {
	if r.Classes == nil {
		return nil
	}
	areas := append(edits.Compress(r.Mask).Areas(), make([]int, r.Classes[len(r.Classes)-1].Label)...)
	for _, c := range r.Classes {
		share := classShare{Label: c.Label, Name: r.Names[int(c.Label)], Share: float64(areas[c.Label]) / float64(len(r.Mask.Labels)-areas[0])}
		if j.Examples != nil {
			share.HeldOut = &c.HeldOut
		}
		shares = append(shares, share)
	}
	return shares
}

func describeShares(shares []classShare) string {
	const mostShown = 8
	if len(shares) > mostShown {
		return fmt.Sprint(len(shares), " classes")
	}
	parts := make([]string, len(shares))
	for i, s := range shares {
		parts[i] = fmt.Sprintf("%s %.1f%%", s.Name, 100*s.Share)
	}
	return strings.Join(parts, ", ")
}
