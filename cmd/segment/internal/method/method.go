// Package method runs any of the segmentation methods by the name and settings that the command line gives.
package method

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"image"
	"iter"
	"slices"
	"strings"

	"github.com/spectralseg/spectralseg/baselines"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/advice"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment"
	"github.com/spectralseg/spectralseg/segment/classes"
	"github.com/spectralseg/spectralseg/segment/imagefile"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// Names lists the methods, the default first.
var Names = []string{"spectral", "kmeans", "recursive", "otsu", "sauvola", "watershed"}

var graphMethods = map[string]segment.Method{"spectral": segment.Spectral, "kmeans": segment.KMeans, "recursive": segment.Recursive}

var affinities = map[string]pixelgraph.Affinity{"contour": pixelgraph.Contour, "color": pixelgraph.Color}

// Settings mirror the flags. A method ignores those that are not its concern, so one value serves a whole benchmark.
type Settings struct {
	Mode     pixelgraph.Mode
	Classes  bool     // in place of any Mode
	Diameter float64  // 0 is estimated
	K        int      // 0 lets the method choose
	Detail   *float64 // nil is the default
	Size     *int     // 0 is full resolution; nil follows the picture
	Seed     uint64
	Affinity string
	Radius   int     // 0 is the default
	Sigma    float64 // 0 is fitted to the picture
	Gray     bool
	Model    *pixelgraph.Model // nil without --objects
	Markers  *mask.Mask
	ROI      image.Image

	// Unstretched, if not nil, is the picture as it was read. Otsu splits it in place of the stretched one.
	Unstretched image.Image
}

// UsesUnstretched reports whether Settings.Unstretched is worth its memory to the named method.
func UsesUnstretched(name string) bool { return name == "otsu" }

// An Outcome is a result with what only some methods have to tell.
type Outcome struct {
	*segment.Result
	Thresholds []float64 // Otsu's
	Classes    []classes.Class
	Names      map[int]string // of classes, or of a corrected mask's segments; nil for any other
}

// Defaults returns the settings of a command with no flags.
func Defaults() Settings { return Settings{Affinity: "contour"} }

// HasGraph reports whether the named method solves a graph.
func HasGraph(name string) bool {
	_, ok := graphMethods[name]
	return ok
}

// Check reports settings that make no sense for the named method, in the words of the command line.
func (s Settings) Check(name string) error {
	_, knownAffinity := affinities[s.Affinity]
	switch {
	case !slices.Contains(Names, name):
		return fmt.Errorf("unknown method %q: choose from %s", name, strings.Join(Names, ", "))
	case !knownAffinity:
		return fmt.Errorf("--affinity must be contour or color, not %q", s.Affinity)
	case s.Size != nil && *s.Size < 0:
		return fmt.Errorf("--size must be 0, for full resolution, or more, not %d", *s.Size)
	case s.Classes && (name != Names[0] || s.Mode != pixelgraph.Auto || s.Detail != nil || s.Size != nil || s.Affinity != "contour"):
		return errors.New("classes have a method of their own, and take no --method, --diameter, --detail, --size or --affinity")
	case s.Classes && s.K > classes.MostClasses:
		return fmt.Errorf("-k is %d, but there can be at most %d classes", s.K, classes.MostClasses)
	case s.Mode == pixelgraph.Instances && !HasGraph(name):
		return fmt.Errorf("--mode instances needs the spectral method, not %s", name)
	case s.Markers != nil && (name == "otsu" || name == "sauvola"):
		return fmt.Errorf("--markers works with the spectral and watershed methods, not %s", name)
	}
	return s.options(name).Check()
}

func (s Settings) options(name string) segment.Options {
	opts := segment.Options{
		K: s.K, Detail: s.Detail, Seed: s.Seed, Markers: s.Markers,
		Graph: pixelgraph.Options{
			Mode: s.Mode, Diameter: s.Diameter, Affinity: affinities[s.Affinity], Radius: s.Radius, Sigma: s.Sigma, Gray: s.Gray, ROI: s.ROI, Model: s.Model,
		},
	}
	if s.Size != nil {
		opts.Graph.Size = cmp.Or(*s.Size, pixelgraph.FullSize)
	}
	if opts.Method = graphMethods[name]; opts.Method != segment.Spectral {
		opts.Graph.Mode = cmp.Or(s.Mode, pixelgraph.Regions)
	}
	return opts
}

// Run segments img. The baselines fill only the result's Mask and Notes.
func Run(ctx context.Context, name string, img image.Image, s Settings) (*segment.Result, error) {
	outcome, err := run(ctx, name, img, s)
	return outcome.Result, err
}

func run(ctx context.Context, name string, img image.Image, s Settings) (Outcome, error) {
	if err := s.Check(name); err != nil {
		return Outcome{}, err
	}
	baseline := baselines.Watershed
	switch name {
	case "otsu":
		if baseline = baselines.Otsu; s.Unstretched != nil {
			img = s.Unstretched
		}
	case "sauvola":
		baseline = baselines.Sauvola
	case "watershed":
	default:
		result, err := segment.Image(ctx, img, s.options(name))
		return Outcome{Result: advice.Remarks(result)}, err
	}
	result, err := baseline(ctx, img, baselines.Options{K: s.K, Detail: s.Detail, Gray: s.Gray, Markers: s.Markers, ROI: s.ROI})
	if err != nil {
		return Outcome{}, err
	}
	return Outcome{Result: &segment.Result{Mask: result.Mask, Notes: result.Notes}, Thresholds: result.Thresholds}, nil
}

// Analyze does the work that all cuts of img share, by any method with a graph.
func Analyze(ctx context.Context, name string, img image.Image, s Settings) (*segment.Analysis, error) {
	return segment.Analyze(ctx, img, s.options(name).Graph)
}

// Cut returns what [Run] would for a method with a graph, from an analysis with the same settings of the graph.
func Cut(ctx context.Context, name string, analysis *segment.Analysis, s Settings) (*segment.Result, error) {
	o := s.options(name)
	result, err := analysis.Cut(ctx, segment.CutOptions{K: o.K, Detail: o.Detail, Method: o.Method, Seed: o.Seed, Markers: o.Markers})
	return advice.Remarks(result), err
}

// Series yields what [Run] would for each k in turn, in place of s.K, and ends after an error.
// The methods with a graph analyze the picture once.
func Series(ctx context.Context, name string, img image.Image, s Settings, ks []int) iter.Seq2[Outcome, error] {
	return func(yield func(Outcome, error) bool) {
		next := func(s Settings) (Outcome, error) { return run(ctx, name, img, s) }
		if HasGraph(name) && len(ks) > 1 {
			analysis, err := Analyze(ctx, name, img, s)
			if err != nil {
				yield(Outcome{}, err)
				return
			}
			next = func(s Settings) (Outcome, error) {
				result, err := Cut(ctx, name, analysis, s)
				return Outcome{Result: result}, err
			}
		}
		for _, s.K = range ks {
			if outcome, err := next(s); !yield(outcome, err) || err != nil {
				return
			}
		}
	}
}

// ShareMode settles an automatic mode for all pages of a file at once, by three that are spread over it. The note is
// empty unless the choice was close.
func (s *Settings) ShareMode(ctx context.Context, name string, file *imagefile.File, reading imagefile.Options) (note string) {
	pages := file.Pages()
	if opts := s.options(name); pages < 2 || s.Classes || !HasGraph(name) || opts.Graph.Mode != pixelgraph.Auto {
		return ""
	}
	mode, unsure, err := pixelgraph.ChooseMode(ctx, func(yield func(image.Image) bool) {
		for _, reading.Page = range slices.Compact([]int{pages/6 + 1, pages/2 + 1, 5*pages/6 + 1}) {
			// A page that cannot be read is reported in its turn.
			if page, err := file.Read(ctx, reading); err == nil && !yield(page.Image) {
				return
			}
		}
	}, s.options(name).Graph)
	if err != nil {
		return ""
	}
	if s.Mode = mode; unsure {
		return advice.UnsureOfPages(mode)
	}
	return ""
}
