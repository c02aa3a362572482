package background

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"time"

	"github.com/disintegration/imaging"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/batch"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/cli"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/inputs"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/safefile"
	"github.com/spectralseg/spectralseg/internal/pngfile"
	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/segment/matte"
)

// A line is what --json says of a page.
type line struct {
	Input      string             `json:"input"`
	Page       int                `json:"page,omitempty"`
	Width      int                `json:"width"`
	Height     int                `json:"height"`
	Foreground bool               `json:"foreground"`
	Box        [4]int             `json:"bbox"` // the part of the picture that was written: x, y, width, height
	Outputs    []string           `json:"outputs"`
	Notes      []string           `json:"notes,omitempty"`
	Seconds    map[string]float64 `json:"seconds"`

	took time.Duration
}

func (c *command) process(ctx context.Context, b *batch.Batch, page *batch.Page, l *line) (err error) {
	path := page.Base + inputs.ForegroundSuffix
	if err := c.protected.MayWrite(path); err != nil {
		return err
	}
	if page.Skipped = c.SkipExisting && inputs.IsWritten(path); page.Skipped {
		l.Outputs = []string{path}
		return nil
	}
	header, err := page.Header(ctx)
	if err != nil {
		return err
	}
	opts := matte.Options{Trimap: c.trimap}
	if b.Model != nil {
		if opts.Model, err = b.Model(); err != nil {
			return err
		}
	}
	need := header.Memory + matte.Memory(header.Width, header.Height)
	cli.ExpectHeap(need)
	ctx, release, err := b.Budget.Reserve(ctx, need)
	if err != nil {
		return fmt.Errorf("cutting out %d x %d pixels %w", header.Width, header.Height, err)
	}
	defer release()

	start := time.Now()
	file, err := page.Read(ctx)
	if page.DoneReading(); err != nil {
		return err
	}
	if file.Image = raster.Stretch(file.Image, nil); c.saved != nil {
		if err := c.saved.Picture.MatchFile(page.Input, page.Number, file.Image); err != nil {
			return fmt.Errorf("--edits %s: %w", c.editsPath, err)
		}
		opts.Outline = c.saved.Foreground()
	}
	matting := time.Now()
	cutout, err := matte.Cutout(ctx, file.Image, opts)
	seconds := map[string]float64{"matte": time.Since(matting).Seconds()}
	if l.Foreground = !errors.Is(err, matte.ErrNoForeground); !l.Foreground {
		page.Notes = append(page.Notes, "no foreground was found, so the picture is kept whole; --edits or --trimap can say what it is")
		cutout = imaging.Clone(file.Image)
	} else if err != nil && c.trimap != nil {
		return fmt.Errorf("--trimap %s: %w", c.trimapPath, err)
	} else if err != nil {
		return err
	}
	if err := cli.MakeFolder(filepath.Dir(path)); err != nil {
		return err
	}
	box := c.crop.around(cutout)
	if err := safefile.Write(path, func(w io.Writer) error { return pngfile.Encode(inputs.Tags(file).PNG(w), place(cutout, box, c.behind)) }); err != nil {
		return err
	}
	seconds["total"] = time.Since(start).Seconds()
	*l = line{
		page.Input, page.Number, header.Width, header.Height, l.Foreground, [4]int{box.Min.X, box.Min.Y, box.Dx(), box.Dy()},
		[]string{path}, page.Notes, seconds, time.Since(start),
	}
	return nil
}
