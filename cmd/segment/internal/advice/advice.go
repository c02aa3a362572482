// Package advice words what the libraries report for a user of the command, who has flags to act on it.
package advice

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/spectralseg/spectralseg/internal/fault"
	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/internal/runs"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment"
	"github.com/spectralseg/spectralseg/segment/imagefile"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// Message returns the text of an error. It calls options by their flags, and names neither a package nor the picture's
// file, since the command starts each line with that.
func Message(err error) string {
	message := fault.Message(err)
	reword := func(part error, words string) { message = strings.Replace(message, part.Error(), words, 1) }
	if option, ok := errors.AsType[*pixelgraph.OptionError](err); ok {
		reword(option, option.Reword(flagOf))
	}
	if failure, ok := errors.AsType[*imagefile.Error](err); ok {
		reword(failure, failure.Err.Error())
	}
	if errors.Is(err, imagefile.ErrTooLarge) {
		message += "; shrink the picture or raise --max-pixels"
	}
	return message
}

func flagOf(option string) string {
	return cmp.Or(map[string]string{"K": "-k", "Model": "--objects"}[option], "--"+strings.ToLower(option))
}

// Remarks adds to a result's notes which flag would act on each. It returns the result, which may be nil.
func Remarks(r *segment.Result) *segment.Result {
	for i := 0; r != nil && i < len(r.Remarks); i++ {
		r.Notes[i] += map[segment.RemarkKind]string{
			segment.CoarseGraph: "; a larger --size finds more, and --size 0 the most",
			segment.ModelUnused: "; leave out --objects, or add --mode regions",
			segment.UnsureMode:  otherMode(r.Mode),
		}[r.Remarks[i].Kind]
	}
	return r
}

// UnsureOfPages is the note for a close choice of the mode that a file's pages share.
func UnsureOfPages(chosen pixelgraph.Mode) string {
	return "it is unsure whether its pages show regions or instances to count" + otherMode(chosen)
}

func otherMode(chosen pixelgraph.Mode) string {
	return fmt.Sprintf("; it chose %v, and --mode %v overrules that", chosen, pixelgraph.Regions+pixelgraph.Instances-chosen)
}

// Notes returns what there is to tell about a picture, as it was read with opts.
// pageFlags lists the ways in which the command can be given another page.
func Notes(p *imagefile.Picture, opts imagefile.Options, pageFlags string) (notes []string) {
	if p.Pages > 1 && opts.Page == 0 {
		noun := "frames"
		if p.Format == "tiff" {
			noun = "pages"
		}
		notes = append(notes, fmt.Sprintf("it has %d %s; only the first was used; choose with %s", p.Pages, noun, pageFlags))
	}
	if separate, ok := p.Image.(*raster.Channels); ok && opts.Channels == nil {
		notes = append(notes, fmt.Sprintf("its %d channels were used together, each stretched over its own range; choose with --channels",
			len(separate.Planes)))
	}
	if p.Unused > 0 {
		notes = append(notes, fmt.Sprintf("it has %d channels, of which %d beside its colours went unused; choose with --channels",
			p.Channels, p.Unused))
	}
	return append(notes, p.Notes...)
}

// LeftOut returns a note if more than half of a picture has no label.
func LeftOut(m *mask.Mask, p *imagefile.Picture, opts imagefile.Options) []string {
	leftOut := 0
	for start, end := 0, 0; start < len(m.Labels); start = end {
		if end = runs.End(m.Labels, start); m.Labels[start] == 0 {
			leftOut += end - start
		}
	}
	if 2*leftOut <= len(m.Labels) {
		return nil
	}
	percent := min(math.Round(100*float64(leftOut)/float64(len(m.Labels))), 99)
	return []string{fmt.Sprintf("%.0f%% of its pixels were left out, as transparent, without data or outside the region of interest%s",
		percent, alphaHint(p, opts))}
}

// NothingLeft adds a likely remedy to the error for a picture that is all left out. Any other comes back as it is.
func NothingLeft(err error, p *imagefile.Picture, opts imagefile.Options) error {
	if !errors.Is(err, pixelgraph.ErrNoPixels) {
		return err
	}
	return fmt.Errorf("%w%s", err, alphaHint(p, opts))
}

// alphaHint is for the TIFF files that programs label RGBA merely for having four channels.
func alphaHint(p *imagefile.Picture, opts imagefile.Options) string {
	if p.Format != "tiff" || p.Channels != 4 || p.Unused > 0 || p.Geo != nil || opts.Channels != nil {
		return ""
	}
	return "; if its fourth channel is not transparency, use --channels 1,2,3,4"
}
