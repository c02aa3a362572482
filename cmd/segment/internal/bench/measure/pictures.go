package measure

import (
	"cmp"
	"fmt"
	"image"
	"image/jpeg"
	"io"
	"math"
	"path"
	"path/filepath"
	"slices"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/figure"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/inputs"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/safefile"
	"github.com/spectralseg/spectralseg/internal/imagetags"
	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/internal/phrase"
	"github.com/spectralseg/spectralseg/internal/pngfile"
	"github.com/spectralseg/spectralseg/segment"
	"github.com/spectralseg/spectralseg/segment/imagefile"
	"github.com/spectralseg/spectralseg/segment/mask"
)

const (
	// previewFolder holds the pictures that only the page uses.
	previewFolder = "previews"
	sheetFolder   = "sheets"

	// thumbnailSide is about twice a cell of the page, for dense screens and print.
	thumbnailSide = 640

	jpegQuality = 88
	minJPEGSide = 160   // The page enlarges smaller pictures, and with them JPEG's blocks.
	maxJPEGSide = 65500 // the most that browsers decode
)

// folders lists the subfolders of c.Dir that a run fills.
func (c *Config) folders() []string {
	folders := append(slices.Clone(c.Methods), previewFolder)
	if c.Sheets {
		folders = append(folders, sheetFolder)
	}
	return folders
}

// A pictureWriter writes the pictures made from one input.
type pictureWriter struct {
	config    *Config
	protected *inputs.Places
	input     Input
	file      *imagefile.Picture     // with its Image stretched
	panels    map[string]image.Image // each method's overlay, kept for the sheet
}

func (r *runner) newPictureWriter(in Input, file *imagefile.Picture) *pictureWriter {
	return &pictureWriter{config: &r.Config, protected: &r.protected, input: in, file: file, panels: map[string]image.Image{}}
}

func (w *pictureWriter) path(folder, suffix string) string {
	return path.Join(folder, w.input.Name+suffix)
}

func (w *pictureWriter) tags() imagetags.Tags { return inputs.Tags(w.file) }

// addOriginal copies the picture, since a browser may not know its format and the report may be moved away from it.
func (w *pictureWriter) addOriginal() (View, error) {
	return w.preview(w.file.Image, w.tags(), ".original", "")
}

// addReference draws a reference as the methods' masks are drawn.
func (w *pictureWriter) addReference(reference *reference) (*Views, error) {
	shown := mask.New(reference.Width, reference.Height)
	for i, label := range reference.Labels {
		if reference.ignored == nil || !reference.ignored[i] {
			shown.Labels[i] = min(label, math.MaxUint16-1) + 1 // Here 0 is a region too.
		}
	}
	shown.SortByArea()
	opts := w.config.Overlay
	opts.Only = nil
	views, _, err := w.addViews(shown, opts, "reference", "", "")
	return &views, err
}

// addRun writes a run's mask, overlay and previews, and records where they are.
func (w *pictureWriter) addRun(run *Run, result *segment.Result) (err error) {
	var overlay image.Image
	run.Mask = w.path(run.Method, inputs.MaskSuffix)
	run.Views, overlay, err = w.addViews(result.Mask, w.config.Overlay, run.Method, run.Mask, w.path(run.Method, inputs.OverlaySuffix))
	if err != nil {
		return err
	}
	if w.config.Sheets {
		w.panels[run.Method] = overlay
	}
	return w.addEigenvectors(run, result)
}

// addViews writes previews of a mask in each view, with tag in their names. The mask and the overlay are also
// saved exactly, if they are given paths.
func (w *pictureWriter) addViews(m *mask.Mask, opts mask.OverlayOptions, tag, maskPath, overlayPath string) (v Views, overlay image.Image, err error) {
	var overlayErr, outlineErr, maskErr error
	parallel.Do(func() {
		if overlay, overlayErr = mask.Overlay(w.file.Image, m, opts); overlayErr == nil {
			v.Overlay, overlayErr = w.preview(overlay, w.tags(), "."+tag+"-overlay", overlayPath)
		}
	}, func() {
		var outline image.Image
		if outline, outlineErr = mask.Overlay(w.file.Image, m, mask.OverlayOptions{Style: mask.Outline, Only: opts.Only}); outlineErr == nil {
			v.Outline, outlineErr = w.preview(outline, w.tags(), "."+tag+"-outline", "")
		}
	}, func() {
		v.Mask, maskErr = w.addMask(m, "."+tag+"-mask", cmp.Or(maskPath, w.path(previewFolder, "."+tag+"-mask.png")))
	})
	return v, overlay, cmp.Or(overlayErr, outlineErr, maskErr)
}

func (w *pictureWriter) addMask(m *mask.Mask, suffix, full string) (View, error) {
	if err := w.save(full, m.Image(), w.tags().ForLabels()); err != nil {
		return View{}, err
	}
	labels, isTheFile := figure.Labels(m, false)
	if !isTheFile {
		return w.preview(labels, imagetags.Tags{}, suffix, "")
	}
	if max(m.Width, m.Height) <= thumbnailSide {
		return View{Full: full, Thumbnail: full}, nil
	}
	view := View{Full: full, Thumbnail: w.path(previewFolder, suffix+"-small.png")}
	return view, w.save(view.Thumbnail, thumbnail(labels), imagetags.Tags{})
}

func (w *pictureWriter) addEigenvectors(run *Run, result *segment.Result) error {
	if !w.config.Eigenvectors || !IsSpectral(run.Method) {
		return nil
	}
	sheet := figure.Eigenvectors(w.input.File, result)
	run.Eigenvectors = w.path(run.Method, inputs.EigenvectorsSuffix)
	return w.save(run.Eigenvectors, sheet, imagetags.Tags{})
}

// addSheet sets the methods side by side, if sheets were asked for, and returns the file's path.
func (w *pictureWriter) addSheet(runs []Run) (string, error) {
	if !w.config.Sheets {
		return "", nil
	}
	size := w.file.Image.Bounds().Size()
	panels := []figure.Panel{{Image: w.file.Image, Caption: fmt.Sprintf("Original\n%d × %d", size.X, size.Y)}}
	for _, run := range runs {
		if run.Error != "" {
			continue
		}
		caption := fmt.Sprintf("%s, %s\n%s", Title(run.Method), FormatSeconds(run.Seconds), phrase.Count(run.Segments, "segment"))
		if run.Scores != nil {
			caption += fmt.Sprintf(", covering %.3f", run.Covering)
		}
		panels = append(panels, figure.Panel{Image: w.panels[run.Method], Caption: caption})
	}
	file := w.path(sheetFolder, inputs.SheetSuffix)
	return file, w.save(file, figure.Sheet(w.input.File, panels), w.tags().ForFigure())
}

// preview writes a thumbnail of img, and a full-size copy at the path full. Without a path the copy is made only
// if the thumbnail is smaller. Previews are JPEG where possible, which keeps the folder and a printed PDF small.
func (w *pictureWriter) preview(img image.Image, tags imagetags.Tags, suffix, full string) (View, error) {
	size, small, extension := img.Bounds().Size(), thumbnail(img), ".png"
	if small.Opaque() && min(size.X, size.Y) >= minJPEGSide && max(size.X, size.Y) <= maxJPEGSide {
		extension = ".jpg"
	}
	view := View{Full: cmp.Or(full, w.path(previewFolder, suffix+extension)), Thumbnail: w.path(previewFolder, suffix+"-small"+extension)}
	if full == "" && small.Rect.Size() == size {
		view.Full = view.Thumbnail
	} else if err := w.save(view.Full, img, tags); err != nil {
		return View{}, err
	}
	return view, w.save(view.Thumbnail, small, tags.ForFigure())
}

func thumbnail(img image.Image) *image.NRGBA {
	return figure.Resize(img, figure.Within(img.Bounds().Size(), thumbnailSide))
}

func (w *pictureWriter) save(file string, img image.Image, tags imagetags.Tags) error {
	file = filepath.Join(w.config.Dir, filepath.FromSlash(file))
	if err := w.protected.MayWrite(file); err != nil {
		return err
	}
	return safefile.Write(file, func(out io.Writer) error {
		if filepath.Ext(file) == ".png" {
			return pngfile.Encode(tags.PNG(out), img)
		}
		if opaque, ok := img.(*image.NRGBA); ok {
			// The same bytes, in the type that the encoder has a quick path for.
			img = &image.RGBA{Pix: opaque.Pix, Stride: opaque.Stride, Rect: opaque.Rect}
		}
		return jpeg.Encode(tags.JPEG(out), img, &jpeg.Options{Quality: jpegQuality})
	})
}
