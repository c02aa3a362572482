package main

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/method"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// methodFlags are the flags that tune a method.
type methodFlags struct {
	flags  *pflag.FlagSet
	values method.Settings
	counts segmentCounts
	detail float64
	size   int
}

func addMethodFlags(cmd *cobra.Command, countsUsage string) *methodFlags {
	f := &methodFlags{flags: cmd.Flags(), values: method.Defaults(), counts: segmentCounts{ks: []int{0}}}
	v := &f.values
	f.flags.VarP(&f.counts, "segments", "k", countsUsage+" (default: the method chooses)")
	f.flags.Float64Var(&f.detail, "detail", 0, "without -k, `D` from 0 for a few large segments to 1 for many")
	f.flags.IntVar(&f.size, "size", 0, "give the graph about `N` x N nodes; 0 is full resolution (default: chosen for each picture)")
	f.flags.Uint64Var(&v.Seed, "seed", v.Seed, "the seed `N` of the random choices")
	f.flags.StringVar(&v.Affinity, "affinity", v.Affinity, "weigh the graph's edges by `A`: contour or color")
	f.flags.IntVar(&v.Radius, "radius", v.Radius, "with --affinity color, join nodes up to `R` apart")
	f.flags.Float64Var(&v.Sigma, "sigma", v.Sigma, "with --affinity color, the scale `S` of colour differences (default: fitted)")
	f.flags.BoolVar(&v.Gray, "gray", v.Gray, "use brightness alone")
	completeWith(cmd, "affinity", []string{"contour", "color"})
	return f
}

// settings returns what the flags ask for, with the largest k of a list. Whether that suits a method is for
// method.Settings.Check to say.
func (f *methodFlags) settings() (method.Settings, error) {
	s := f.values
	s.K = slices.Max(f.counts.ks)
	// In the settings zero means "choose", which on the command line is said by leaving the flag out.
	switch fewest := slices.Min(f.counts.ks); {
	case f.flags.Changed("segments") && fewest < 1:
		return s, usagef("-k must be at least 1, not %d; leave it out to let the method choose", fewest)
	case f.flags.Changed("radius") && s.Radius < 1:
		return s, usagef("--radius must be at least 1, not %d", s.Radius)
	case f.flags.Changed("sigma") && (!(s.Sigma > 0) || math.IsInf(s.Sigma, 0)):
		return s, usagef("--sigma must be a number above 0, not %v", s.Sigma)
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

// overlayFlags are the flags that say how an overlay looks.
type overlayFlags struct {
	flags *pflag.FlagSet
	style string
	alpha float64
	only  []string
}

func addOverlayFlags(cmd *cobra.Command) *overlayFlags {
	f := &overlayFlags{flags: cmd.Flags()}
	f.flags.StringVar(&f.style, "style", styleNames[0], "the overlay's `STYLE`: "+orList(styleNames))
	f.flags.Float64Var(&f.alpha, "alpha", 0, "the strength `A` of the overlay's colours, from 0 to 1 (default: by style)")
	f.flags.StringSliceVar(&f.only, "only", nil, "mark only these `LABELS` in the overlay, such as 2,4-6")
	completeWith(cmd, "style", styleNames)
	return f
}

// given reports whether the command line says how the overlay looks.
func (f *overlayFlags) given() bool { return f.flags.Changed("style") || f.flags.Changed("alpha") }

func (f *overlayFlags) options() (mask.OverlayOptions, error) {
	var opts mask.OverlayOptions
	style := slices.Index(styleNames, f.style)
	if style < 0 {
		return opts, usagef("--style must be %s, not %q", orList(styleNames), f.style)
	}
	opts.Style = mask.Style(style)
	if f.flags.Changed("alpha") {
		if !(f.alpha >= 0 && f.alpha <= 1) {
			return opts, usagef("--alpha must be from 0 to 1, not %v", f.alpha)
		}
		opts.Alpha = &f.alpha
	}
	for _, item := range f.only {
		first, last, ok := parseLabelRange(item)
		if !ok {
			return opts, usagef("--only takes labels from 1 to %d, such as 2,4-6, not %q", math.MaxUint16, item)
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

// explainFlagError makes a usage error of a flag that could not be parsed, in words that do not mention strconv.
func explainFlagError(_ *cobra.Command, err error) error {
	invalid, ok := errors.AsType[*pflag.InvalidValueError](err)
	if !ok || !errors.As(err, new(*strconv.NumError)) {
		return usageError{err}
	}
	flag := invalid.GetFlag()
	name := "--" + flag.Name
	if flag.Shorthand != "" {
		name = "-" + flag.Shorthand
	}
	if errors.Is(err, strconv.ErrRange) {
		return usagef("%s %s is out of range", name, invalid.GetValue())
	}
	wanted := "a whole number"
	switch flag.Value.Type() {
	case "counts":
		if strings.Contains(invalid.GetValue(), ",") {
			wanted = "whole numbers with commas between"
		}
	case "float64":
		wanted = "a number"
	case "uint64":
		wanted = "a whole number from 0 up"
	case "bool":
		wanted = "true or false"
	}
	return usagef("%s takes %s, not %q", name, wanted, invalid.GetValue())
}

func completeWith(cmd *cobra.Command, flag string, choices []string) {
	_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
}

// orList joins two or more words as in "a, b or c".
func orList(words []string) string {
	last := len(words) - 1
	return strings.Join(words[:last], ", ") + " or " + words[last]
}
