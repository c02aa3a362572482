package main

import (
	"cmp"
	"context"
	"path/filepath"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/advice"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/crash"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/inputs"
	"github.com/spectralseg/spectralseg/segment/imagefile"
)

// process segments one input, writes its outputs and tells how that went: once, or with --page all for each page.
func (j *job) process(ctx context.Context, in inputs.Input, tell func(outcome)) {
	first := outcome{input: in.Path, page: j.reading.Page, err: in.Err}
	if in.Renamed {
		first.notes = []string{"another input has the same name, so the outputs of this one start with " + in.Name}
	}
	source := &lazyFile{path: in.Path}
	defer source.close()
	base := filepath.Join(j.dir, in.Name)
	if first.err == nil && j.allPages {
		first.err = advice.Error(crash.Catch(source.open))
	}
	if first.err != nil || !j.allPages {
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
	notes []string // of the page read last, which the next need not repeat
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
func (j *job) processPage(ctx context.Context, source *lazyFile, base string, o outcome) outcome {
	if o.err = cmp.Or(o.err, j.checkOutputs(base)); o.err != nil {
		return o
	}
	if j.skipExisting {
		if o.cuts, o.skipped = j.existingOutputs(base); o.skipped {
			return o
		}
	}
	o.err = advice.Error(crash.Catch(func() error { return j.segmentPage(ctx, source, base, &o) }))
	return o
}
