package plain

import (
	"cmp"
	"fmt"
	"path/filepath"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/batch"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/cli"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/inputs"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/method"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/safefile"
	"github.com/spectralseg/spectralseg/internal/phrase"
	"github.com/spectralseg/spectralseg/segment/export"
	"github.com/spectralseg/spectralseg/segment/imagefile"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// A stack is the pages of one file on their way through --link.
type stack struct {
	linker mask.Linker
	pages  int             // that are linked
	last   imagefile.Place // of the last of them

	file   *safefile.File // nil without --save tiff
	labels *export.Stack
}

// A linking is what there is to tell of a whole stack.
type linking struct {
	instances, pages int
	slices, times    bool
	output           string
}

// link renumbers a page's mask, and adds it to the stack of labels. After a page that failed, no later one can be linked.
func (j *run) link(s *stack, page *batch.Page, file *imagefile.Picture, r *method.Outcome) (err error) {
	if s.pages != page.Number-1 {
		return fmt.Errorf("it cannot be linked, since page %d failed", s.pages+1)
	}
	if s.pages == 0 && j.SavesStack {
		path := page.Stem + inputs.TIFFSuffix
		if err := cmp.Or(j.Protected.MayWrite(path), cli.MakeFolder(filepath.Dir(path))); err != nil {
			return err
		}
		if s.file, err = safefile.Create(path); err != nil {
			return err
		}
		s.labels, page.Cleanup = export.NewStack(s.file, file.Pages), s.file.Discard
	}
	// Pages of which the file says nothing are taken for slices. Each time point of a stack is a stack of its own.
	s.last, s.linker.Slices = file.Place, file.Place.Slice > 0 || file.Place.Time == 0
	sequence := file.Place.Series * (file.Pages + 1)
	if s.linker.Slices {
		sequence += file.Place.Time
	}
	if err := s.linker.Link(r.Mask, r.Background, sequence); err != nil {
		return err
	}
	if len(r.Background) > 0 {
		r.Background = []int{mask.LinkedBackground}
	}
	if s.pages++; s.labels != nil {
		return s.labels.Add(file, r.Mask)
	}
	return nil
}

// finish is for after the last page.
func (s *stack) finish() (*linking, error) {
	l := &linking{instances: s.linker.Instances(), pages: s.pages, slices: s.linker.Slices, times: s.last.Time > 0}
	if s.file == nil {
		return l, nil
	}
	l.output = s.file.Path
	return l, s.file.Commit()
}

func (l *linking) sentence(input string) string {
	found := phrase.Count(l.instances, "instance")
	text := fmt.Sprintf("%s: counted %s in 3-D, through %s", input, found, phrase.Count(l.pages, "slice"))
	if !l.slices {
		text = fmt.Sprintf("%s: followed %s through %s", input, found, phrase.Count(l.pages, "time point"))
	} else if l.times {
		text += ", each time point on its own"
	}
	if l.output != "" {
		text += "; wrote " + l.output
	}
	return text
}
