package job

import (
	"image"
	"io"
	"os"
	"slices"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/inputs"
	"github.com/spectralseg/spectralseg/segment/export"
	"github.com/spectralseg/spectralseg/segment/mask"
	"github.com/spectralseg/spectralseg/sparse/graphfile"
)

func (w *writer) writeGraph(path string) error {
	return w.save(path, func(file io.Writer) error { return graphfile.WriteMatrixMarket(file, w.result.Graph.Weights) })
}

func (w *writer) writeRegions(path string) error {
	regions, err := w.regions()
	if err != nil {
		return err
	}
	return w.save(path, func(file io.Writer) error { return export.WriteRegions(file, regions, w.result.Names) })
}

func (w *writer) writeCOCO(path string) error {
	regions, err := w.regions()
	if err != nil {
		return err
	}
	return w.save(path, func(file io.Writer) error {
		return export.WriteCOCO(file, w.Name, w.result.Mask, regions, w.result.Names)
	})
}

// writeCutouts writes the cutout of label 1 last, so that --skip-existing can take it as proof of the others.
func (w *writer) writeCutouts(string) error {
	regions, err := w.regions()
	if err != nil {
		return err
	}
	lastFirst := slices.Clone(regions)
	slices.Reverse(lastFirst)
	path := func(label int) string { return w.Base + w.Job.Counts.Infix(w.k) + inputs.CutoutSuffix(label) }
	// An earlier run may have found more segments. Its other cutouts must not pass for this run's.
	for _, c := range w.result.Classes {
		if !slices.ContainsFunc(regions, func(r mask.Region) bool { return r.Label == int(c.Label) }) && w.Job.Protected.MayWrite(path(int(c.Label))) == nil {
			os.Remove(path(int(c.Label)))
		}
	}
	stale := max(lastFirst[0].Label, len(w.Job.Markers)) + 1
	for w.Job.Protected.MayWrite(path(stale)) == nil && os.Remove(path(stale)) == nil {
		stale++
	}
	defer func() { slices.Reverse(w.paths) }()
	return export.Cutouts(w.File.Image, w.result.Mask, lastFirst, func(label int, cutout image.Image) error {
		return w.savePicture(path(label), cutout, w.tags())
	})
}
