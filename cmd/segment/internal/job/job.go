// Package job holds what the plain command and the editor both do to a picture: the flags, the files that they name, and
// the outputs.
package job

import (
	"context"
	"errors"
	"fmt"
	"image"
	"slices"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/cli"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/examples"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/flags"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/inputs"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/method"
	"github.com/spectralseg/spectralseg/internal/memory"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/imagefile"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// writingBytesPerPixel is the memory that the mask, its picture and the overlay take while they are written.
const writingBytesPerPixel = 8

// A Job is what a command does to each picture.
type Job struct {
	Method   string
	Settings method.Settings // with the largest k
	Counts   flags.Counts
	Markers  []Marker // for the labels from 1, with --markers
	guides   []guide
	Edits    *StoredEdits  // nil without --edits
	Examples *examples.Set // nil without --like
	Overlay  mask.OverlayOptions
	outputs  []output
	Dir      string
	Reading  imagefile.Options
	AllPages bool
	// Link says that labels go on from page to page. With SavesStack, one TIFF file then has all the pages' labels.
	Link, SavesStack bool

	pixelSize    *imagefile.Calibration // nil without --pixel-size
	overlayGiven bool                   // by flags, which overrule that of saved edits

	Protected *inputs.Places // every file that the run reads
	Budget    *memory.Budget
	Model     func() (*pixelgraph.Model, error) // nil without --objects
}

// Reserve waits until there is memory for all the work on source, or explains why there never will be.
func (j *Job) Reserve(ctx context.Context, source imagefile.Header, settings method.Settings) (_ context.Context, release func(), err error) {
	forPixels := source.Memory + writingBytesPerPixel*int64(source.Width)*int64(source.Height)
	forMethod := settings.Memory(j.Method, source.Width, source.Height)
	need := forPixels + min(forMethod, 1<<62)
	cli.ExpectHeap(need)
	ctx, release, err = j.Budget.Reserve(ctx, need)
	shortage, ok := errors.AsType[*memory.Shortage](err)
	if !ok {
		return ctx, release, err
	}
	remedy := "use a smaller --size or -k"
	if settings.Radius > 0 {
		remedy = "use a smaller --size, --radius or -k"
	}
	if forPixels+method.Defaults().Memory(j.Method, source.Width, source.Height) > shortage.Have {
		remedy = "shrink or crop the picture first"
	}
	return nil, nil, fmt.Errorf("segmenting %v %w; %s", pixels(image.Pt(source.Width, source.Height)), err, remedy)
}

// AbsentLabels returns a note if --only names a label that the mask does not have.
func (j *Job) AbsentLabels(m *mask.Mask) []string {
	if len(j.Overlay.Only) == 0 || j.Overlay.Classes || j.Link || j.Edits != nil && !j.Edits.onlyByFlag {
		return nil
	}
	last := max(m.Segments(), len(j.Markers))
	if i := slices.IndexFunc(j.Overlay.Only, func(label int) bool { return label > last }); i >= 0 {
		return []string{fmt.Sprintf("--only names label %d, but the last is %d", j.Overlay.Only[i], last)}
	}
	return nil
}

func pixels(size image.Point) string { return fmt.Sprintf("%d x %d pixels", size.X, size.Y) }
