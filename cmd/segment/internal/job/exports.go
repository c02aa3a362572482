package job

import (
	"image"
	"io"
	"slices"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/inputs"
	"github.com/spectralseg/spectralseg/segment/export"
	"github.com/spectralseg/spectralseg/sparse/graphfile"
)

func (w *writer) writeGraph(path string) error {
	return w.save(path, func(file io.Writer) error { return graphfile.WriteMatrixMarket(file, w.Result.Graph.Weights) })
}

func (w *writer) writeRegions(path string) error {
	measured, err := w.Measurements()
	if err != nil {
		return err
	}
	return w.save(path, measured.WriteCSV)
}

func (w *writer) writeCOCO(path string) error {
	regions, err := w.Regions()
	if err != nil {
		return err
	}
	return w.save(path, func(file io.Writer) error {
		return export.WriteCOCO(file, w.Name, w.Result.Mask, regions, w.Result.Names)
	})
}

// writeCutouts writes the cutout of label 1 last, so that --skip-existing can take it as proof of the others.
func (w *writer) writeCutouts(string) error {
	regions, err := w.Regions()
	if err != nil {
		return err
	}
	lastFirst := slices.Clone(regions)
	slices.Reverse(lastFirst)
	path := func(label int) string { return w.Base + w.Job.Counts.Infix(w.k) + inputs.CutoutSuffix(label) }
	// An earlier run may have found more segments. Its other cutouts must not pass for this run's.
	last, present := len(w.Job.Markers), map[int]bool{}
	for _, c := range w.Result.Classes {
		last = int(c.Label)
	}
	for _, r := range regions {
		last, present[r.Label] = max(last, r.Label), true
	}
	for label := 1; present[label] || w.remove(path(label)) || label < last; {
		label++
	}
	defer func() { slices.Reverse(w.paths) }()
	return export.Cutouts(w.File.Image, w.Result.Mask, lastFirst, func(label int, cutout image.Image) error {
		return w.savePicture(path(label), cutout, w.tags())
	})
}
