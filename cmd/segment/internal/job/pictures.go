package job

import (
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/figure"
	"github.com/spectralseg/spectralseg/internal/imagetags"
	"github.com/spectralseg/spectralseg/internal/look"
	"github.com/spectralseg/spectralseg/internal/phrase"
	"github.com/spectralseg/spectralseg/segment/export"
)

func (w *writer) writeMask(path string) error {
	tags := w.tags().ForLabels()
	tags.Comment = maskComment{w.Result.Background, w.Job.Link}.String()
	return w.savePicture(path, w.Result.Mask.Image(), tags)
}

func (w *writer) writeOverlay(path string) error {
	overlay, err := w.overlay()
	if err != nil {
		return err
	}
	return w.savePicture(path, overlay, w.tags())
}

func (w *writer) writeTIFF(path string) error {
	return w.save(path, func(file io.Writer) error { return export.WriteTIFF(file, w.File.Picture, w.Result.Mask) })
}

func (w *writer) writeSVG(path string) error {
	return w.save(path, func(file io.Writer) error { return export.WriteSVG(file, w.File.Picture, w.Result.Mask, w.Job.Overlay) })
}

func (w *writer) writeEigenvectors(path string) error {
	sheet := figure.Eigenvectors(w.title(), w.evidence)
	if why := figure.WithoutEigenvectors(w.evidence); why != "" {
		w.notes = append(w.notes, why)
	}
	return w.savePicture(path, sheet, imagetags.Tags{})
}

func (w *writer) writeSteps(path string) error {
	overlay, err := w.overlay()
	if err != nil {
		return err
	}
	sheet := figure.Steps(w.title()+": "+w.Job.methodCaption(), w.Result.Result, overlay)
	return w.savePicture(path, sheet, w.tags().ForFigure())
}

// writeSheet sets the original beside the mask and the overlay, or with a list of k beside the overlay of each.
func (w *writer) writeSheet(path string) error {
	panels := []figure.Panel{{Image: w.File.Image, Caption: "Original\n" + pixels(w.File.Image.Bounds().Size())}}
	if !w.Job.Counts.IsList {
		labels, _ := figure.Labels(w.Result.Mask, w.Job.Overlay.Classes)
		panels = append(panels, figure.Panel{Image: labels, Caption: "Mask\n" + phrase.Count(w.Result.Mask.Segments(), "segment")})
	}
	last, err := w.overlayPanel()
	if err != nil {
		return err
	}
	sheet := figure.Sheet(w.title(), append(slices.Concat(panels, w.earlier), last), w.legend()...)
	return w.savePicture(path, sheet, w.tags().ForFigure())
}

// overlayPanel returns the overlay's place on the sheet. In a list it is shrunk at once, since it must wait for the rest.
func (w *writer) overlayPanel() (figure.Panel, error) {
	overlay, err := w.overlay()
	if err != nil || !w.Job.Counts.IsList {
		return figure.Panel{Image: overlay, Caption: "Overlay\n" + w.Job.methodCaption()}, err
	}
	return figure.Panel{
		Image:   figure.Resize(overlay, figure.PanelSize(overlay.Bounds().Size(), 1+len(w.Job.Counts.Ks))),
		Caption: fmt.Sprintf("k = %d\n%s, %s", w.k, w.Job.methodCaption(), phrase.Count(w.Result.Mask.Segments(), "segment")),
	}, nil
}

func (j *Job) methodCaption() string {
	if j.Edits != nil {
		return "corrected by hand"
	}
	caption := j.Method
	if j.Overlay.Classes {
		caption = "classes"
	}
	if j.Model != nil {
		caption += " --objects"
	}
	return caption
}

// legend lists the named segments.
func (w *writer) legend() (keys []figure.Key) {
	m, names := w.Result.Mask, w.Result.Names
	if len(names) == 0 {
		return nil
	}
	l := look.Of(m.Labels, m.Width).ForClasses(w.Job.Overlay.Classes)
	for _, label := range slices.Sorted(maps.Keys(names)) {
		keys = append(keys, figure.Key{Label: label, Name: names[label], Color: figure.KeyColor(l, label)})
	}
	return keys
}
