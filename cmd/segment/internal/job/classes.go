package job

import (
	"context"
	"fmt"
	"image"
	"iter"
	"time"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/cli"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/edits"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/examples"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/method"
	"github.com/spectralseg/spectralseg/internal/phrase"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment"
	"github.com/spectralseg/spectralseg/segment/classes"
)

// useLike makes --like imply --mode classes.
func (j *Job) useLike(f *Flags) error {
	switch s := &j.Settings; {
	case f.like != "" && (s.Mode != pixelgraph.Auto || s.K > 0):
		return cli.Usagef("--like takes the classes from the examples, and does not go with -k, --diameter or another --mode")
	case f.like != "":
		s.Classes = true
	}
	if j.Settings.Classes && (f.Markers != "" || f.Edits != "") {
		return cli.Usagef("--markers and --edits do not go with classes; --like learns those from strokes or edits")
	}
	j.Overlay.Classes = j.Settings.Classes
	return nil
}

// Finder returns one that reads as the job does.
func (j *Job) Finder() *examples.Finder {
	return &examples.Finder{Reading: j.Reading, ROI: j.Settings.ROI, Output: j.Dir}
}

func (j *Job) findExamples(ctx context.Context, f *Flags) (err error) {
	finder := j.Finder()
	finder.Recursive = f.Recursive
	if j.Examples, err = finder.Find(ctx, f.like); err != nil {
		return fmt.Errorf("--like: %w", err)
	}
	for _, m := range j.Examples.Marked {
		j.Protected.Add(m.Path)
		j.Protected.Add(m.File)
	}
	return nil
}

// ClassOptions returns how the flags have pictures described.
func ClassOptions(s method.Settings) classes.Options {
	return classes.Options{Model: s.Model, Gray: s.Gray, ROI: s.ROI}
}

// Classified yields the classes of a picture, as it was read, by the teaching for each k. An example keeps its strokes.
func (j *Job) Classified(ctx context.Context, path string, page int, img image.Image, teachings []examples.Teaching) iter.Seq2[method.Outcome, error] {
	return func(yield func(method.Outcome, error) bool) {
		start := time.Now()
		p, err := classes.Describe(ctx, img, teachings[0].Options)
		if err != nil {
			yield(method.Outcome{}, err)
			return
		}
		times := segment.Times{Graph: time.Since(start), Features: p.Graph().FeatureTime}
		for i, t := range teachings {
			start, r := time.Now(), &segment.Result{Graph: p.Graph(), Times: times}
			if r.Mask, err = t.Apply(ctx, p); err != nil {
				yield(method.Outcome{}, err)
				return
			}
			if j.Examples != nil {
				for _, m := range j.Examples.Marked {
					if m.Is(path, page) {
						r.Mask = m.Stamp(edits.Compress(r.Mask)).Mask()
					}
				}
			}
			if found, k := len(t.Classes()), j.Counts.Ks[i]; found < k {
				r.Notes = []string{phrase.Shortfall(found, k, "the pictures have no more colours")}
			}
			r.Times.Cluster = time.Since(start)
			if !yield(method.Outcome{Result: r, Classes: t.Classes(), Names: j.ClassNames(t)}, nil) {
				return
			}
		}
	}
}

// ClassNames returns the name of each of a teaching's labels.
func (j *Job) ClassNames(t examples.Teaching) map[int]string {
	var legend examples.Legend
	if j.Examples != nil {
		legend = j.Examples.Legend
	}
	names := map[int]string{}
	for _, c := range t.Classes() {
		names[int(c.Label)] = legend.Name(c.Label)
	}
	return names
}
