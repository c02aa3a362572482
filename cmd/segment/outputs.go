package main

import (
	"cmp"
	"context"
	"errors"
	"image"
	"io"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/figure"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/inputs"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/pngfile"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/safefile"
	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/internal/phrase"
	"github.com/spectralseg/spectralseg/segment"
	"github.com/spectralseg/spectralseg/segment/mask"
	"github.com/spectralseg/spectralseg/sparse/graphfile"
)

// An output is a kind of file made from each picture.
type output struct {
	name   string
	suffix string // of the file, or if there are several, of the one that is written last
	write  func(w *writer, path string) error
}

var (
	usualOutputs = []output{
		{"mask", inputs.MaskSuffix, (*writer).writeMask},
		{"overlay", inputs.OverlaySuffix, (*writer).writeOverlay},
	}
	extraOutputs = []output{
		{"graph", ".graph.mtx", (*writer).writeGraph},
		{"eigenvectors", inputs.EigenvectorsSuffix, (*writer).writeEigenvectors},
		{"sheet", inputs.SheetSuffix, (*writer).writeSheet},
		{"regions", ".regions.csv", (*writer).writeRegions},
		{"coco", ".coco.json", (*writer).writeCOCO},
		{"cutouts", inputs.CutoutSuffix(1), (*writer).writeCutouts},
	}
)

func extraNames() (names []string) {
	for _, extra := range extraOutputs {
		names = append(names, extra.name)
	}
	return names
}

// chooseOutputs returns the usual outputs and those that --save lists.
func chooseOutputs(save []string, method string, markers bool) ([]output, error) {
	for _, name := range save {
		switch {
		case !slices.Contains(extraNames(), name) && name != "mask" && name != "overlay":
			return nil, usagef("--save takes %s, not %q", orList(extraNames()), name)
		case (name == "graph" || name == "eigenvectors") && !hasGraph(method):
			return nil, usagef("--save %s needs the spectral or recursive method; %s makes no graph", name, method)
		case name == "eigenvectors" && markers:
			return nil, usagef("--save eigenvectors does not go with --markers, which needs none")
		}
	}
	unwanted := func(extra output) bool { return !slices.Contains(save, extra.name) }
	return slices.Concat(usualOutputs, slices.DeleteFunc(slices.Clone(extraOutputs), unwanted)), nil
}

// checkOutputs refuses a picture, before any work on it, if one of its outputs would replace an input.
func (j *job) checkOutputs(base string) error {
	for _, out := range j.outputs {
		if err := j.protected.MayWrite(base + out.suffix); err != nil {
			return err
		}
	}
	return nil
}

// existingOutputs returns the outputs that start with base, if all are there.
func (j *job) existingOutputs(base string) (paths []string, all bool) {
	for _, out := range j.outputs {
		if info, err := os.Stat(base + out.suffix); err != nil || !info.Mode().IsRegular() || info.Size() == 0 {
			return nil, false
		}
		paths = append(paths, base+out.suffix)
	}
	return paths, true
}

// A writer makes the outputs of one picture.
type writer struct {
	ctx     context.Context
	job     *job
	base    string // the outputs' path, up to the suffix
	name    string // of the picture's file
	picture image.Image
	result  *segment.Result
	overlay func() (image.Image, error)
	regions func() ([]mask.Region, error)

	paths, notes []string
}

// writeOutputs makes all outputs side by side, and records them in o.
func (j *job) writeOutputs(ctx context.Context, base string, picture image.Image, r *segment.Result, o *outcome) error {
	if err := makeFolder(filepath.Dir(base)); err != nil {
		return err
	}
	writers := slices.Repeat([]writer{{
		ctx: ctx, job: j, base: base, name: filepath.Base(o.input), picture: picture, result: r,
		overlay: sync.OnceValues(func() (image.Image, error) { return mask.Overlay(picture, r.Mask, j.overlay) }),
		regions: sync.OnceValues(func() ([]mask.Region, error) { return mask.Regions(picture, r.Mask) }),
	}}, len(j.outputs))
	errs := make([]error, len(writers))
	parallel.For(len(writers), func(i int) { errs[i] = j.outputs[i].write(&writers[i], base+j.outputs[i].suffix) })
	for _, w := range writers {
		o.outputs, o.notes = append(o.outputs, w.paths...), append(o.notes, w.notes...)
	}
	return cmp.Or(errs...)
}

func (w *writer) save(path string, write func(io.Writer) error) error {
	if err := cmp.Or(w.ctx.Err(), w.job.protected.MayWrite(path)); err != nil {
		return err
	}
	w.paths = append(w.paths, path)
	return safefile.Write(path, write)
}

func (w *writer) savePicture(path string, img image.Image) error {
	return w.save(path, func(file io.Writer) error { return pngfile.Encode(file, img) })
}

func (w *writer) writeMask(path string) error { return w.savePicture(path, w.result.Mask.Image()) }

func (w *writer) writeOverlay(path string) error {
	overlay, err := w.overlay()
	if err != nil {
		return err
	}
	return w.savePicture(path, overlay)
}

func (w *writer) writeGraph(path string) error {
	if w.result.Graph == nil {
		w.notes = append(w.notes, "no graph was needed, so none was saved")
		return nil
	}
	return w.save(path, func(file io.Writer) error { return graphfile.WriteMatrixMarket(file, w.result.Graph.Weights) })
}

func (w *writer) writeEigenvectors(path string) error {
	sheet, err := figure.Eigenvectors(w.name, w.result)
	if errors.Is(err, figure.ErrNoEigenvectors) {
		w.notes = append(w.notes, "there are no eigenvectors to save")
		return nil
	}
	if err != nil {
		return err
	}
	return w.savePicture(path, sheet)
}

func (w *writer) writeSheet(path string) error {
	overlay, err := w.overlay()
	if err != nil {
		return err
	}
	m := w.result.Mask
	labels := m.Image()
	if _, coloured := labels.(*image.Paletted); !coloured { // 16-bit labels would look black.
		if labels, err = mask.Overlay(w.picture, m, mask.OverlayOptions{Alpha: new(1.0)}); err != nil {
			return err
		}
	}
	return w.savePicture(path, figure.Sheet(w.name, []figure.Panel{
		{Image: w.picture, Caption: "Original\n" + pixels(image.Pt(m.Width, m.Height))},
		{Image: labels, Caption: "Mask\n" + phrase.Count(m.Segments(), "segment")},
		{Image: overlay, Caption: "Overlay\n" + w.job.method},
	}))
}
