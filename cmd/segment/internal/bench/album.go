package bench

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"image/jpeg"
	"io"
	"math"
	"path"
	"path/filepath"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/figure"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/inputs"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/pngfile"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/safefile"
	"github.com/spectralseg/spectralseg/internal/phrase"
	"github.com/spectralseg/spectralseg/segment"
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

// An album writes the pictures made from one input.
type album struct {
	config  *Config
	input   Input
	picture image.Image
	panels  map[string]image.Image // each method's overlay, kept for the sheet
}

func newAlbum(c *Config, in Input, picture image.Image) *album {
	return &album{config: c, input: in, picture: picture, panels: map[string]image.Image{}}
}

func (a *album) path(folder, suffix string) string { return path.Join(folder, a.input.Name+suffix) }

// addOriginal copies the picture, since a browser may not know its format and the report may be moved away from it.
func (a *album) addOriginal() (View, error) { return a.preview(a.picture, ".original", "") }

// addReference draws a reference as the methods' masks are drawn.
func (a *album) addReference(reference *mask.Mask) (*Views, error) {
	shown := mask.New(reference.Width, reference.Height)
	for i, label := range reference.Labels {
		shown.Labels[i] = min(label, math.MaxUint16-1) + 1 // Here 0 is a region too.
	}
	shown.SortByArea()
	opts := a.config.Overlay
	opts.Only = nil
	views, _, err := a.addViews(shown, opts, "reference", "", "")
	return &views, err
}

// addRun writes a run's mask, overlay and previews, and records where they are.
func (a *album) addRun(run *Run, result *segment.Result) (err error) {
	var overlay image.Image
	run.Mask = a.path(run.Method, inputs.MaskSuffix)
	run.Views, overlay, err = a.addViews(result.Mask, a.config.Overlay, run.Method, run.Mask, a.path(run.Method, inputs.OverlaySuffix))
	if err != nil {
		return err
	}
	if a.config.Sheets {
		a.panels[run.Method] = overlay
	}
	return a.addEigenvectors(run, result)
}

// addViews writes previews of a mask in each view, with tag in their names. The mask and the overlay are also
// saved exactly, if they are given paths.
func (a *album) addViews(m *mask.Mask, opts mask.OverlayOptions, tag, maskPath, overlayPath string) (v Views, overlay image.Image, err error) {
	var tasks errgroup.Group
	tasks.Go(func() (err error) {
		if overlay, err = mask.Overlay(a.picture, m, opts); err == nil {
			v.Overlay, err = a.preview(overlay, "."+tag+"-overlay", overlayPath)
		}
		return err
	})
	tasks.Go(func() error {
		outline, err := mask.Overlay(a.picture, m, mask.OverlayOptions{Style: mask.Outline, Only: opts.Only})
		if err == nil {
			v.Outline, err = a.preview(outline, "."+tag+"-outline", "")
		}
		return err
	})
	tasks.Go(func() (err error) {
		v.Mask, err = a.addMask(m, "."+tag+"-mask", cmp.Or(maskPath, a.path(previewFolder, "."+tag+"-mask.png")))
		return err
	})
	err = tasks.Wait()
	return v, overlay, err
}

func (a *album) addMask(m *mask.Mask, suffix, full string) (View, error) {
	labels := m.Image()
	if err := a.save(full, labels); err != nil {
		return View{}, err
	}
	if _, coloured := labels.(*image.Paletted); !coloured {
		// As 16-bit grey, the labels would all look black.
		solid := 1.0
		tinted, err := mask.Overlay(a.picture, m, mask.OverlayOptions{Alpha: &solid})
		if err != nil {
			return View{}, err
		}
		return a.preview(tinted, suffix, "")
	}
	if max(m.Width, m.Height) <= thumbnailSide {
		return View{Full: full, Thumbnail: full}, nil
	}
	view := View{Full: full, Thumbnail: a.path(previewFolder, suffix+"-small.png")}
	return view, a.save(view.Thumbnail, thumbnail(labels))
}

func (a *album) addEigenvectors(run *Run, result *segment.Result) error {
	if !a.config.Eigenvectors || !IsSpectral(run.Method) {
		return nil
	}
	sheet, err := figure.Eigenvectors(a.input.File, result)
	if errors.Is(err, figure.ErrNoEigenvectors) {
		run.Notes = append(run.Notes, err.Error())
		return nil
	}
	if err != nil {
		return err
	}
	run.Eigenvectors = a.path(run.Method, inputs.EigenvectorsSuffix)
	return a.save(run.Eigenvectors, sheet)
}

// addSheet sets the methods side by side, if sheets were asked for, and returns the file's path.
func (a *album) addSheet(runs []Run) (string, error) {
	if !a.config.Sheets {
		return "", nil
	}
	size := a.picture.Bounds().Size()
	panels := []figure.Panel{{Image: a.picture, Caption: fmt.Sprintf("Original\n%d × %d", size.X, size.Y)}}
	for _, run := range runs {
		if run.Error != "" {
			continue
		}
		caption := fmt.Sprintf("%s, %s\n%s", Title(run.Method), FormatSeconds(run.Seconds), phrase.Count(run.Segments, "segment"))
		if run.Scores != nil {
			caption += fmt.Sprintf(", covering %.3f", run.Covering)
		}
		panels = append(panels, figure.Panel{Image: a.panels[run.Method], Caption: caption})
	}
	file := a.path(sheetFolder, inputs.SheetSuffix)
	return file, a.save(file, figure.Sheet(a.input.File, panels))
}

// preview writes a thumbnail of img, and a full-size copy at the path full. Without a path the copy is made only
// if the thumbnail is smaller. Previews are JPEG where possible, which keeps the folder and a printed PDF small.
func (a *album) preview(img image.Image, suffix, full string) (View, error) {
	size, small, extension := img.Bounds().Size(), thumbnail(img), ".png"
	if small.Opaque() && min(size.X, size.Y) >= minJPEGSide && max(size.X, size.Y) <= maxJPEGSide {
		extension = ".jpg"
	}
	view := View{Full: cmp.Or(full, a.path(previewFolder, suffix+extension)), Thumbnail: a.path(previewFolder, suffix+"-small"+extension)}
	if full == "" && small.Rect.Size() == size {
		view.Full = view.Thumbnail
	} else if err := a.save(view.Full, img); err != nil {
		return View{}, err
	}
	return view, a.save(view.Thumbnail, small)
}

func thumbnail(img image.Image) *image.RGBA {
	return figure.Resize(img, figure.Within(img.Bounds().Size(), thumbnailSide))
}

func (a *album) save(file string, img image.Image) error {
	return safefile.Write(filepath.Join(a.config.Dir, filepath.FromSlash(file)), func(w io.Writer) error {
		if path.Ext(file) == ".png" {
			return pngfile.Encode(w, img)
		}
		if opaque, ok := img.(*image.NRGBA); ok {
			// The same bytes, in the type that the encoder has a quick path for.
			img = &image.RGBA{Pix: opaque.Pix, Stride: opaque.Stride, Rect: opaque.Rect}
		}
		return jpeg.Encode(w, img, &jpeg.Options{Quality: jpegQuality})
	})
}
