package examples

import (
	"cmp"
	"context"
	"fmt"
	"image"
	"os"
	"strings"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/edits"
	"github.com/spectralseg/spectralseg/segment/classes"
	"github.com/spectralseg/spectralseg/segment/imagefile"
)

// A Picture is read whenever it is needed, so that many take little memory. It is for one goroutine at a time.
type Picture struct {
	Path string
	Page int
	Read func(context.Context) (image.Image, error)

	kept      bool
	scale     *classes.Scale
	described *classes.Picture
	with      classes.Options
}

// FromFile returns a page of a file.
func FromFile(path string, opts imagefile.Options) *Picture {
	return &Picture{Path: path, Page: max(opts.Page, 1), Read: func(ctx context.Context) (image.Image, error) {
		file, err := imagefile.Read(ctx, path, opts)
		if err != nil {
			return nil, err
		}
		return file.Image, nil
	}}
}

// Keep says whether to hold on to its description, as for a picture that is being painted.
func (p *Picture) Keep(kept bool) {
	if p.kept = kept; !kept {
		p.described = nil
	}
}

// Is reports whether the picture is that page of that file. Page 0 is the first.
func (p *Picture) Is(path string, page int) bool {
	own, _ := os.Stat(p.Path)
	other, _ := os.Stat(path)
	return p.Page == max(page, 1) && (p.Path == path || os.SameFile(own, other))
}

// Describe is classes.Describe. The options must have a scale.
func (p *Picture) Describe(ctx context.Context, opts classes.Options) (*classes.Picture, error) {
	if p.described != nil && alike(p.with, opts) {
		return p.described, nil
	}
	img, err := p.Read(ctx)
	if err != nil {
		return nil, err
	}
	described, err := classes.Describe(ctx, img, opts)
	if p.kept {
		p.described, p.with = described, opts
	}
	return described, err
}

func alike(a, b classes.Options) bool { return a.Model == b.Model && a.Scale.Equal(*b.Scale) }

// Marked is a picture with strokes, which must not change.
type Marked struct {
	*Picture
	File    string // that holds the strokes
	Strokes edits.Map

	example *classes.Example
	with    classes.Options
}

// IsEdits reports whether the strokes are from the editor.
func (m *Marked) IsEdits() bool { return strings.HasSuffix(m.File, edits.Suffix) }

// Stamp returns a mask of the picture with every marked pixel in its class.
func (m *Marked) Stamp(labels edits.Map) edits.Map {
	return labels.Combine(m.Strokes, func(predicted, marked uint16) uint16 { return cmp.Or(min(predicted, 1)*marked, predicted) })
}

// A Teaching is a classifier with the options that its pictures must be described with.
type Teaching struct {
	*classes.Classifier
	Options classes.Options
}

// Learn works anew only on the examples that it has not seen. The scale is theirs alone, so that a picture's mask does not
// depend on the other inputs of a run.
func Learn(ctx context.Context, marked []*Marked, opts classes.Options, seed uint64) (Teaching, error) {
	opts.Scale = nil
	for _, m := range marked {
		if m.scale == nil {
			img, err := m.Read(ctx)
			if err != nil {
				return Teaching{}, fmt.Errorf("%s: %w", m.Path, err)
			}
			m.scale = new(classes.ScaleOf(img, opts.ROI))
		}
		union, err := cmp.Or(opts.Scale, m.scale).Union(*m.scale)
		if err != nil {
			return Teaching{}, fmt.Errorf("%s: %w", m.Path, err)
		}
		opts.Scale = &union
	}
	all := make([]*classes.Example, len(marked))
	for i, m := range marked {
		if m.example == nil || !alike(m.with, opts) {
			described, err := m.Describe(ctx, opts)
			if err != nil {
				return Teaching{}, fmt.Errorf("%s: %w", m.Path, err)
			}
			if m.example, err = described.Example(ctx, m.Strokes.Mask()); err != nil {
				return Teaching{}, fmt.Errorf("%s: %w", m.File, err)
			}
			m.with = opts
		}
		all[i] = m.example
	}
	classifier, err := classes.Learn(ctx, all, seed)
	return Teaching{classifier, opts}, err
}

// Report says how well each class's held-out strokes were predicted.
func (t Teaching) Report(legend Legend) string {
	const weak = 0.8
	var parts []string
	worst := t.Classes()[0]
	for _, c := range t.Classes() {
		if parts = append(parts, fmt.Sprintf("%s %.0f%%", legend.Name(c.Label), 100*c.HeldOut)); c.HeldOut < worst.HeldOut {
			worst = c
		}
	}
	report := "of the strokes that it held out it got right: " + strings.Join(parts, ", ")
	if worst.HeldOut < weak {
		report += "; paint more of " + legend.Name(worst.Label)
	}
	return report
}
