package edit

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"image"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/advice"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/cli"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/edit/editor"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/edits"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/examples"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/inputs"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/job"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/method"
	"github.com/spectralseg/spectralseg/samples"
	"github.com/spectralseg/spectralseg/segment/imagefile"
)

// An editable is a picture that the editor may ask for: a page of a file, or a sample.
type editable struct {
	job    *job.Job
	path   string
	sample []byte // nil for a file
	page   int
	base   string // the outputs' path, up to the suffix
	stderr io.Writer
}

type editables []editable

// findEditables lists the pictures that paths name, or else the samples. It reports and leaves out a file that cannot be
// opened, and fails if that leaves none.
func findEditables(j *job.Job, paths []string, recursive bool, stderr io.Writer) (all editables, err error) {
	if len(paths) == 0 {
		for _, s := range samples.All() {
			all = append(all, editable{j, s.Name, s.Data, 0, filepath.Join(j.Dir, strings.TrimSuffix(s.Name, filepath.Ext(s.Name))), stderr})
		}
	}
	found := inputs.Expand(paths, recursive)
	if slices.IsSorted(paths) || slices.IsSortedFunc(paths, func(a, b string) int { return cmp.Compare(strings.ToLower(a), strings.ToLower(b)) }) {
		sortNaturally(found) // The order is a folder's or a shell's, and not the user's.
	}
	for _, in := range found {
		j.Protected.Add(in.Path)
		pages, err := editablePages(j, editable{j, in.Path, nil, j.Reading.Page, filepath.Join(j.Dir, in.Name), stderr}, in.Err)
		if err != nil {
			fmt.Fprintf(stderr, "segment: %s\n", cli.OneLine(in.Path+": "+advice.Message(err)))
		}
		all = append(all, pages...)
	}
	switch {
	case len(all) == 0:
		return nil, cli.ErrReported
	case len(all) > 1 && j.Edits != nil:
		return nil, cli.Usagef("--edits is for one picture, not %d", len(all))
	}
	return all, nil
}

var digits = regexp.MustCompile(`[0-9]+`)

// sortNaturally puts img2 before img10, and a folder's pictures before those of its subfolders.
func sortNaturally(found []inputs.Input) {
	keys := map[string]string{}
	for _, in := range found {
		dir, name := filepath.Split(in.Path)
		keys[in.Path] = digits.ReplaceAllStringFunc(dir+"\x00"+name, func(number string) string { return fmt.Sprintf("%020s", number) })
	}
	slices.SortStableFunc(found, func(a, b inputs.Input) int { return cmp.Compare(keys[a.Path], keys[b.Path]) })
}

// editablePages returns e, or with --page all each of its pages.
func editablePages(j *job.Job, e editable, err error) ([]editable, error) {
	if err != nil {
		return nil, err
	}
	if !j.AllPages {
		return []editable{e}, nil
	}
	file, err := imagefile.Open(e.path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	pages := make([]editable, file.Pages())
	for i := range pages {
		pages[i] = e
		pages[i].page, pages[i].base = i+1, e.base+inputs.PageInfix(i+1)
	}
	return pages, nil
}

func (all editables) editorInputs(ctx context.Context) ([]editor.Input, error) {
	list := make([]editor.Input, len(all))
	for i, e := range all {
		list[i] = editor.Input{
			Name: e.name(), EditsPath: e.base + edits.Suffix, Open: e.open, Source: e.source(),
			FindEdits: func() string { return edits.Find(e.base, e.path, e.page) },
		}
	}
	if len(all) == 1 { // With nothing else to show, its faults are told before any browser opens.
		picture, err := all[0].open(ctx)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", list[0].Name, err)
		}
		list[0].Open = func(context.Context) (*editor.Picture, error) { return picture, nil }
		list[0].Source.Read = func(context.Context) (image.Image, error) { return picture.Unstretched, nil } // It may be a pipe.
	}
	return list, nil
}

// findExamples returns those of --like, and the strokes and saved work of the pictures themselves.
func (all editables) findExamples(ctx context.Context) (*examples.Set, error) {
	j, set := all[0].job, new(examples.Set)
	if j.Examples != nil {
		set = &examples.Set{Legend: slices.Clone(j.Examples.Legend), Marked: slices.Clone(j.Examples.Marked)}
	}
	finder := j.Finder()
	for i, e := range all {
		if i > 0 && all[i-1].path == e.path || slices.ContainsFunc(set.Marked, func(m *examples.Marked) bool { return m.Is(e.path, m.Page) }) {
			continue
		}
		base := strings.TrimSuffix(e.base, inputs.PageInfix(e.page))
		if err := finder.Add(ctx, set, e.path, base, e.sourceOf); err != nil {
			return nil, err
		}
	}
	return set, nil
}

func (e editable) name() string {
	if e.job.AllPages && e.page > 0 {
		return inputs.OnPage(e.path, e.page)
	}
	return e.path
}

func (e editable) reading() imagefile.Options {
	opts := e.job.Reading
	opts.Page = e.page
	return opts
}

func (e editable) source() examples.Picture { return *e.sourceOf(e.path, e.reading()) }

// sourceOf is examples.FromFile for a sample too.
func (e editable) sourceOf(path string, opts imagefile.Options) *examples.Picture {
	p := examples.FromFile(path, opts)
	if e.sample != nil {
		p.Read = func(ctx context.Context) (image.Image, error) {
			file, err := e.decodeSample(ctx, opts)
			if err != nil {
				return nil, err
			}
			return file.Image, nil
		}
	}
	return p
}

func (e editable) decodeSample(ctx context.Context, opts imagefile.Options) (*imagefile.Picture, error) {
	return imagefile.Decode(ctx, bytes.NewReader(e.sample), opts)
}

func (e editable) open(ctx context.Context) (*editor.Picture, error) {
	j, settings := e.job, e.job.Settings
	o, digest, err := e.read(ctx, &settings)
	if err != nil {
		return nil, err
	}
	file := o.file
	identity, err := edits.Identify(filepath.Base(e.path), digest, e.page, file.Image)
	if err != nil {
		return nil, err
	}
	if j.Edits != nil {
		if err := j.Edits.Picture.Match(identity); err != nil {
			return nil, fmt.Errorf("--edits %s: %w", j.Edits.Path, err)
		}
	}
	return &editor.Picture{
		Image: file.Image, Mode: settings.Mode, Unstretched: file.Unstretched, Tags: inputs.Tags(file.Picture), Identity: identity,
		Notes:        advice.Notes(file.Picture, e.reading(), "--page N or --page all"),
		WriteOutputs: o.writeOutputs, WriteCutout: o.writeCutout, WrittenExtras: func() []string { return job.WrittenExtras(e.base) },
	}, nil
}

// read decodes the picture, if there is the memory to segment it, and returns it with its file's digest.
// It gives any settings the mode that the file's pages share.
func (e editable) read(ctx context.Context, settings *method.Settings) (o opened, digest string, err error) {
	read, opts := e.decodeSample, e.reading()
	if o.editable, digest = e, fmt.Sprintf("%x", sha256.Sum256(e.sample)); e.sample == nil {
		source, err := imagefile.Open(e.path)
		if err != nil {
			return o, "", err
		}
		defer source.Close()
		header, err := source.Header(ctx, opts)
		if err != nil {
			return o, "", err
		}
		_, release, err := e.job.Reserve(ctx, header, e.job.Settings)
		if err != nil {
			return o, "", err
		}
		defer release()
		if settings != nil {
			if note := settings.ShareMode(ctx, e.job.Method, source, opts); note != "" {
				fmt.Fprintf(e.stderr, "segment: %s\n", cli.OneLine(e.path+": note: "+note))
			}
		}
		read, digest = source.Read, edits.FileSHA256(e.path)
	}
	file, err := read(ctx, opts)
	if err != nil {
		return o, "", err
	}
	unstretched := file.Image
	if err := e.job.CheckGuides(unstretched.Bounds().Dx(), unstretched.Bounds().Dy()); err != nil {
		return o, "", err
	}
	o.file, err = e.job.Prepare(ctx, file, true, read, e.page)
	o.file.Unstretched = unstretched // Classes may be asked for later.
	return o, digest, err
}
