// Package flags holds the groups of flags that several commands take.
package flags

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/cli"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/method"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// Method are the flags that tune a method.
type Method struct {
	flags  *pflag.FlagSet
	values method.Settings
	Counts Counts
	mode   string
	detail float64
	size   int
}

// Modes lists the names of the modes, by pixelgraph.Mode, and last that of the classes.
var Modes = []string{pixelgraph.Auto.String(), pixelgraph.Regions.String(), pixelgraph.Instances.String(), "classes"}

func AddMethod(cmd *cobra.Command, countsUsage string) *Method {
	f := &Method{flags: cmd.Flags(), values: method.Defaults(), Counts: Counts{Ks: []int{0}}}
	v := &f.values
	f.flags.StringVar(&f.mode, "mode", Modes[0], "what a segment is, `MODE`: regions as in a photograph, instances to count, classes that all pictures share, or auto for one of the first two")
	f.flags.Float64Var(&v.Diameter, "diameter", 0, "count instances that are typically `N` pixels wide (default: estimated)")
	f.flags.VarP(&f.Counts, "segments", "k", countsUsage+" (default: the method chooses)")
	f.flags.Float64Var(&f.detail, "detail", 0, "without -k, `D` from 0 for a few large segments to 1 for many")
	f.flags.IntVar(&f.size, "size", 0, "give the graph about `N` x N nodes; 0 is full resolution (default: chosen for each picture)")
	f.flags.Uint64Var(&v.Seed, "seed", v.Seed, "the seed `N` of the random choices")
	f.flags.StringVar(&v.Affinity, "affinity", v.Affinity, "weigh the graph's edges by `A`: contour or color")
	f.flags.IntVar(&v.Radius, "radius", v.Radius, "with --affinity color, join nodes up to `R` apart")
	f.flags.Float64Var(&v.Sigma, "sigma", v.Sigma, "with --affinity color, the scale `S` of colour differences (default: fitted)")
	f.flags.BoolVar(&v.Gray, "gray", v.Gray, "use brightness alone")
	cli.CompleteWith(cmd, "mode", Modes)
	cli.CompleteWith(cmd, "affinity", []string{"contour", "color"})
	return f
}

// Settings returns what the flags ask for, with the largest k of a list. Whether that suits a method is for
// method.Settings.Check to say.
func (f *Method) Settings() (method.Settings, error) {
	s := f.values
	s.K, s.Mode = slices.Max(f.Counts.Ks), pixelgraph.Mode(slices.Index(Modes, f.mode))
	if s.Classes = int(s.Mode) == len(Modes)-1; s.Classes {
		s.Mode = pixelgraph.Auto
	}
	// In the settings zero means "choose", which on the command line is said by leaving the flag out.
	switch fewest := slices.Min(f.Counts.Ks); {
	case s.Mode < 0:
		return s, cli.Usagef("--mode must be %s, not %q", cli.OrList(Modes), f.mode)
	case f.flags.Changed("diameter") && s.Diameter == 0:
		return s, cli.Usagef("--diameter must be at least 1; leave it out to have it estimated")
	case f.flags.Changed("segments") && fewest < 1:
		return s, cli.Usagef("-k must be at least 1, not %d; leave it out to let the method choose", fewest)
	case f.flags.Changed("radius") && s.Radius < 1:
		return s, cli.Usagef("--radius must be at least 1, not %d", s.Radius)
	case f.flags.Changed("sigma") && (!(s.Sigma > 0) || math.IsInf(s.Sigma, 0)):
		return s, cli.Usagef("--sigma must be a number above 0, not %v", s.Sigma)
	}
	if s.Diameter != 0 {
		s.Mode = cmp.Or(s.Mode, pixelgraph.Instances)
	}
	if f.flags.Changed("detail") {
		s.Detail = &f.detail
	}
	if f.flags.Changed("size") {
		s.Size = &f.size
	}
	return s, nil
}

var styleNames = []string{mask.Tint.String(), mask.Outline.String(), mask.Mean.String()} // by mask.Style

// Overlay are the flags that say how an overlay looks.
type Overlay struct {
	flags *pflag.FlagSet
	style string
	alpha float64
	only  []string
}

func AddOverlay(cmd *cobra.Command) *Overlay {
	f := &Overlay{flags: cmd.Flags()}
	f.flags.StringVar(&f.style, "style", styleNames[0], "the overlay's `STYLE`: "+cli.OrList(styleNames))
	f.flags.Float64Var(&f.alpha, "alpha", 0, "the strength `A` of the overlay's colours, from 0 to 1 (default: by style)")
	f.flags.StringSliceVar(&f.only, "only", nil, "mark only these `LABELS` in the overlay, such as 2,4-6")
	cli.CompleteWith(cmd, "style", styleNames)
	return f
}

// Given reports whether the command line says how the overlay looks.
func (f *Overlay) Given() bool { return f.flags.Changed("style") || f.flags.Changed("alpha") }

func (f *Overlay) Options() (mask.OverlayOptions, error) {
	var opts mask.OverlayOptions
	style := slices.Index(styleNames, f.style)
	if style < 0 {
		return opts, cli.Usagef("--style must be %s, not %q", cli.OrList(styleNames), f.style)
	}
	opts.Style = mask.Style(style)
	if f.flags.Changed("alpha") {
		if !(f.alpha >= 0 && f.alpha <= 1) {
			return opts, cli.Usagef("--alpha must be from 0 to 1, not %v", f.alpha)
		}
		opts.Alpha = &f.alpha
	}
	for _, item := range f.only {
		first, last, ok := parseLabelRange(item)
		if !ok {
			return opts, cli.Usagef("--only takes labels from 1 to %d, such as 2,4-6, not %q", math.MaxUint16, item)
		}
		for label := first; label <= last; label++ {
			opts.Only = append(opts.Only, label)
		}
	}
	return opts, nil
}

func parseLabelRange(item string) (first, last int, ok bool) {
	from, to, isRange := strings.Cut(strings.TrimSpace(item), "-")
	if !isRange {
		to = from
	}
	first, firstErr := strconv.Atoi(from)
	last, lastErr := strconv.Atoi(to)
	return first, last, firstErr == nil && lastErr == nil && 1 <= first && first <= last && last <= math.MaxUint16
}

// pixelLimit is the value of --max-pixels, which may be written as 5e8.
type pixelLimit int64

func (p *pixelLimit) String() string { return strconv.FormatInt(int64(*p), 10) }
func (p *pixelLimit) Type() string   { return "count" }

func (p *pixelLimit) Set(text string) error {
	n, err := strconv.ParseFloat(text, 64)
	if err != nil || !(n >= 1) {
		return errors.New("it must be a number, at least 1")
	}
	*p = pixelLimit(min(n, 1<<62))
	return nil
}
