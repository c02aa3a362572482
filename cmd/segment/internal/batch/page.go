package batch

import (
	"context"
	"path/filepath"
	"slices"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/advice"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/crash"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/inputs"
	"github.com/spectralseg/spectralseg/segment/imagefile"
)

// A Page is one picture of an input.
type Page struct {
	Input  string
	Number int    // 0 without --page
	Base   string // the outputs' path, up to the suffix
	Name   string // Base within the output folder
	Stem   string // Base without the page's number
	Title  string // what a message about it starts with
	Last   bool   // of its input
	// Options read it.
	Options imagefile.Options
	// Notes and Skipped are for the work on it to set.
	Notes   []string
	Skipped bool

	*Source
}

// A Source is an input's file. It is opened only once it is needed, which it is not if its outputs are there.
type Source struct {
	File *imagefile.File
	// Shared is for the work on one page to leave for the next.
	Shared any
	// Cleanup, if not nil, is called after the last page.
	Cleanup func()

	started bool
	notes   []string // of the page read last, which the next need not repeat
}

// EachPage visits the page of an input that is wanted, or with --page all each in turn. The error is why there is none.
func (b *Batch) EachPage(ctx context.Context, in inputs.Input, visit func(*Page, error)) {
	first := Page{Input: in.Path, Title: in.Path, Base: filepath.Join(b.Flags.Dir, in.Name), Last: true, Options: b.Flags.Reading.Options(), Source: new(Source)}
	first.Name, first.Stem = in.Name, first.Base
	defer func() {
		if first.close(); first.Cleanup != nil {
			first.Cleanup()
		}
	}()
	if first.Number = first.Options.Page; in.Renamed {
		first.Notes = []string{"another input has the same name, so the outputs of this one start with " + in.Name}
	}
	err, all := in.Err, b.Flags.Reading.AllPages()
	if err == nil && all {
		err = crash.Catch(first.open)
	}
	if err != nil || !all {
		visit(&first, err)
		return
	}
	for n, pages := 1, first.File.Pages(); n <= pages && ctx.Err() == nil; n++ {
		page := first
		page.Number, page.Options.Page, page.Last = n, n, n == pages
		page.Base, page.Name = first.Base+inputs.PageInfix(n), first.Name+inputs.PageInfix(n)
		page.Title, first.Notes = inputs.OnPage(in.Path, n), nil
		visit(&page, nil)
	}
}

func (p *Page) open() (err error) {
	if p.File == nil {
		p.File, err = imagefile.Open(p.Input)
	}
	return err
}

func (s *Source) close() {
	if s.File != nil {
		s.File.Close()
	}
}

// Header opens the file, and returns the page's size.
func (p *Page) Header(ctx context.Context) (imagefile.Header, error) {
	if err := p.open(); err != nil {
		return imagefile.Header{}, err
	}
	return p.File.Header(ctx, p.Options)
}

// Read decodes the page, whose header has been read, and notes what there is to tell of it.
func (p *Page) Read(ctx context.Context) (*imagefile.Picture, error) {
	file, err := p.File.Read(ctx, p.Options)
	if err != nil {
		return nil, err
	}
	if !p.started || len(file.Notes) > 0 && !slices.Equal(file.Notes, p.notes) {
		p.Notes = append(p.Notes, advice.Notes(file, p.Options, "--page N or --page all")...)
	}
	p.started, p.notes = true, file.Notes
	return file, nil
}

// DoneReading closes the file after its last page, since it may hold all the file's bytes.
func (p *Page) DoneReading() {
	if p.Last {
		p.close()
	}
}
