package plain

import (
	"cmp"
	"context"
	"fmt"
	"image"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/batch"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/crash"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/edits"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/examples"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/job"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/method"
	"github.com/spectralseg/spectralseg/internal/phrase"
	"github.com/spectralseg/spectralseg/segment/classes"
)

// findClasses learns them from the examples, or else surveys all the pictures.
func (j *run) findClasses(ctx context.Context) (err error) {
	settings := j.Settings
	if j.Model != nil {
		if settings.Model, err = j.Model(); err != nil {
			return context.Cause(ctx)
		}
	}
	opts := job.ClassOptions(settings)
	if j.Examples == nil {
		return j.survey(ctx, opts)
	}
	for _, note := range j.Examples.Notes {
		j.batch.Warn("note: " + note)
	}
	t, err := examples.Learn(ctx, j.Examples.Marked, opts, settings.Seed)
	if err != nil {
		return fmt.Errorf("--like: %w", err)
	}
	j.teachings = []examples.Teaching{t}
	j.batch.Warn(fmt.Sprintf("learned %d classes from %s; %s", len(t.Classes()), phrase.Count(len(j.Examples.Marked), "example"), t.Report(j.Examples.Legend)))
	return nil
}

// survey reads every page twice: for the scale that they share, and to sample it.
func (j *run) survey(ctx context.Context, opts classes.Options) (err error) {
	var (
		mu     sync.Mutex
		survey classes.Survey
	)
	err = j.eachReadable(ctx, func(img image.Image) error {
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
	err = j.eachReadable(ctx, func(img image.Image) error {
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
func (j *run) eachReadable(ctx context.Context, use func(image.Image) error) (first error) {
	batch.InOrder(ctx, len(j.batch.Inputs), j.batch.Flags.Jobs, func(i int, tell func(error)) {
		j.batch.EachPage(ctx, j.batch.Inputs[i], func(page *batch.Page, err error) {
			if err != nil {
				return
			}
			_ = crash.Catch(func() error {
				header, err := page.Header(ctx)
				if err != nil {
					return err
				}
				ctx, release, err := j.Reserve(ctx, header, j.Settings)
				if err != nil {
					return err
				}
				defer release()
				file, err := page.Read(ctx)
				if page.DoneReading(); err != nil {
					return err
				}
				if err := use(file.Image); err != nil {
					tell(fmt.Errorf("%s: %w", page.Title, err))
				}
				return nil
			})
		})
	}, func(err error) { first = cmp.Or(first, err) })
	return cmp.Or(context.Cause(ctx), first)
}

// A classShare is what --json says of a class in one picture.
type classShare struct {
	Label   uint16   `json:"label"`
	Name    string   `json:"name"`
	Share   float64  `json:"share"`
	HeldOut *float64 `json:"held_out,omitempty"`
}

func (j *run) classShares(r method.Outcome) (shares []classShare) {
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

// classNames returns those for the i-th k, or nil if there are no classes.
func (j *run) classNames(i int) map[int]string {
	if len(j.teachings) == 0 || j.teachings[i].Classifier == nil {
		return nil
	}
	return j.ClassNames(j.teachings[i])
}
