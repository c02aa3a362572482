package job

import (
	"context"
	"fmt"
	"image"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/examples"
	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/segment/imagefile"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// A guide is a picture, named by a flag, that lies over each input.
type guide struct {
	name string // the flag and the path
	size image.Point
}

// readGuides reads the files of --markers and --roi. An empty path means that the flag was not given.
func (j *Job) readGuides(markers, roi string) error {
	if markers != "" {
		if err := j.readGuide("--markers", markers, j.useMarkers); err != nil {
			return err
		}
	}
	if roi != "" {
		return j.readGuide("--roi", roi, j.useROI)
	}
	return nil
}

func (j *Job) readGuide(flag, path string, use func(*imagefile.Picture) error) error {
	name := flag + " " + path
	file, err := imagefile.Read(context.Background(), path, imagefile.Options{MaxPixels: j.Reading.MaxPixels})
	if err == nil {
		err = use(file)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	j.Protected.Add(path)
	j.guides = append(j.guides, guide{name, file.Image.Bounds().Size()})
	return nil
}

// A Marker tells which stroke or number of --markers a label stands for.
type Marker struct {
	Label int     `json:"label"`
	Color string  `json:"color"`
	Value float64 `json:"value,omitempty"`
}

func (j *Job) useMarkers(file *imagefile.Picture) error {
	m, colors, err := mask.FromStrokes(file.Image)
	if err != nil {
		return err
	}
	j.Settings.Markers = m
	for i, value := range examples.StoredNumbers(file.Image, m, len(colors)) {
		j.Markers = append(j.Markers, Marker{i + 1, fmt.Sprintf("#%02x%02x%02x", colors[i].R, colors[i].G, colors[i].B), value})
	}
	return nil
}

func (j *Job) useROI(file *imagefile.Picture) (err error) {
	j.Settings.ROI = file.Image
	if file.Lossy {
		j.Settings.ROI, err = blackAndWhite(file.Image)
	}
	return err
}

// blackAndWhite clears the ripples that lossy compression leaves in black next to an edge: whatever is less than
// half as bright as the brightest pixel becomes black.
func blackAndWhite(img image.Image) (image.Image, error) {
	picture, err := raster.New(img, nil)
	if err != nil {
		return nil, err
	}
	out := image.NewGray(image.Rect(0, 0, picture.Width, picture.Height))
	row := make([]uint8, 4*picture.Width)
	var brightest uint8
	for y := range picture.Height {
		picture.Row(row, 0, y)
		for x := range picture.Width {
			level := min(raster.Luma(row[4*x], row[4*x+1], row[4*x+2]), row[4*x+3])
			out.Pix[y*out.Stride+x], brightest = level, max(brightest, level)
		}
	}
	for i, level := range out.Pix {
		if level < brightest/2 {
			out.Pix[i] = 0
		}
	}
	return out, nil
}

func (j *Job) CheckGuides(width, height int) error {
	for _, g := range j.guides {
		if size := image.Pt(width, height); g.size != size {
			return fmt.Errorf("the picture has %s but %s has %s; they must be the same size", pixels(size), g.name, pixels(g.size))
		}
	}
	return nil
}
