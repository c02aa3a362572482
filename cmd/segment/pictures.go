package main

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/figure"
	"github.com/spectralseg/spectralseg/internal/imagetags"
	"github.com/spectralseg/spectralseg/internal/phrase"
	"github.com/spectralseg/spectralseg/segment/export"
)

func (w *writer) writeMask(path string) error {
	return w.savePicture(path, w.result.Mask.Image(), w.tags().ForLabels())
}

func (w *writer) writeOverlay(path string) error {
	overlay, err := w.overlay()
	if err != nil {
		return err
	}
	return w.savePicture(path, overlay, w.tags())
}

func (w *writer) writeTIFF(path string) error {
	return w.save(path, func(file io.Writer) error { return export.WriteTIFF(file, w.file, w.result.Mask) })
}

func (w *writer) writeSVG(path string) error {
	return w.save(path, func(file io.Writer) error { return export.WriteSVG(file, w.file, w.result.Mask, w.job.overlay) })
}

func (w *writer) writeEigenvectors(path string) error {
	sheet, err := figure.Eigenvectors(w.title(), w.evidence)
	if errors.Is(err, figure.ErrNoEigenvectors) {
		w.notes = append(w.notes, "there are no eigenvectors to save")
		return nil
	}
	if err != nil {
		return err
	}
	return w.savePicture(path, sheet, imagetags.Tags{})
}

// writeSheet sets the original beside the mask and the overlay, or with a list of k beside the overlay of each.
func (w *writer) writeSheet(path string) error {
	panels := []figure.Panel{{Image: w.file.Image, Caption: "Original\n" + pixels(w.file.Image.Bounds().Size())}}
	if !w.job.counts.isList {
		labels, _ := figure.Labels(w.result.Mask)
		panels = append(panels, figure.Panel{Image: labels, Caption: "Mask\n" + phrase.Count(w.result.Mask.Segments(), "segment")})
	}
	last, err := w.overlayPanel()
	if err != nil {
		return err
	}
	sheet := figure.Sheet(w.title(), append(slices.Concat(panels, w.earlier), last), w.job.legend(w.result.Mask)...)
	return w.savePicture(path, sheet, w.tags().ForFigure())
}

// overlayPanel returns the overlay's place on the sheet. In a list it is shrunk at once, since it must wait for the rest.
func (w *writer) overlayPanel() (figure.Panel, error) {
	overlay, err := w.overlay()
	if err != nil || !w.job.counts.isList {
		return figure.Panel{Image: overlay, Caption: "Overlay\n" + w.job.methodCaption()}, err
	}
	return figure.Panel{
		Image:   figure.Resize(overlay, figure.PanelSize(overlay.Bounds().Size(), 1+len(w.job.counts.ks))),
		Caption: fmt.Sprintf("k = %d\n%s, %s", w.k, w.job.methodCaption(), phrase.Count(w.result.Mask.Segments(), "segment")),
	}, nil
}

func (j *job) methodCaption() string {
	if j.edits != nil {
		return "corrected by hand"
	}
	if j.model != nil {
		return j.method + " --objects"
	}
	return j.method
}
