package report

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/bench/measure"
	"github.com/spectralseg/spectralseg/internal/phrase"
)

// A loss is a picture on which another method's covering is higher than spectral's.
type loss struct {
	Image  int // index in Results.Images
	File   string
	Winner string
	Margin float64
}

// rounded is a covering as it is printed: differences that a reader cannot see decide nothing.
func rounded(covering float64) float64 { return math.Round(1000*covering) / 1000 }

// bestRun returns the run with the highest covering, or nil unless at least two were scored.
func bestRun(img measure.Image) *measure.Run {
	scored := slices.DeleteFunc(slices.Clone(img.Runs), func(run measure.Run) bool { return run.Scores == nil })
	if len(scored) < 2 {
		return nil
	}
	best := slices.MaxFunc(scored, func(a, b measure.Run) int { return cmp.Compare(a.Covering, b.Covering) })
	return &best
}

// isBest reports whether a run has its picture's highest covering, alone or tied.
func isBest(img measure.Image, run measure.Run) bool {
	best := bestRun(img)
	return best != nil && run.Scores != nil && rounded(run.Covering) == rounded(best.Covering)
}

// losses lists spectral's losses, worst first.
func losses(r *measure.Results) (lost []loss) {
	spectral := slices.Index(r.Methods, "spectral")
	for i, img := range r.Images {
		best := bestRun(img)
		if spectral < 0 || best == nil || img.Runs[spectral].Scores == nil {
			continue
		}
		if margin := rounded(best.Covering) - rounded(img.Runs[spectral].Covering); margin > 0 {
			lost = append(lost, loss{Image: i, File: img.File, Winner: best.Method, Margin: margin})
		}
	}
	slices.SortStableFunc(lost, func(a, b loss) int { return cmp.Compare(b.Margin, a.Margin) })
	return lost
}

// verdict says in a sentence which method won, or how to find that out.
func verdict(r *measure.Results) string {
	scored := slices.DeleteFunc(slices.Clone(r.Methods), func(name string) bool { return r.Summary[name].Scores == nil })
	if len(scored) == 0 {
		return "No method is scored, for want of references. Give a folder of label images with --truth to compare their quality."
	} else if len(scored) == 1 {
		return ""
	}
	slices.SortStableFunc(scored, func(a, b string) int { return cmp.Compare(r.Summary[b].Covering, r.Summary[a].Covering) })
	first, second, wins, compared := r.Summary[scored[0]].Covering, r.Summary[scored[1]].Covering, 0, 0
	if rounded(first) == rounded(second) {
		return fmt.Sprintf("%s and %s share the highest covering, %s.", measure.Title(scored[0]), measure.Title(scored[1]), score(first))
	}
	for _, img := range r.Images {
		if bestRun(img) != nil {
			if compared++; isBest(img, img.Runs[slices.Index(r.Methods, scored[0])]) {
				wins++
			}
		}
	}
	return fmt.Sprintf("%s has the highest covering, %s against %s for %s, and is best on %d of %s.",
		measure.Title(scored[0]), score(first), score(second), measure.Title(scored[1]), wins, phrase.Count(compared, "image"))
}

// A fact is a named line of text.
type fact struct{ Name, Text string }

// problems lists what kept files or scores out of the results.
func problems(r *measure.Results) []fact {
	var all []fact
	if r.Unfinished > 0 {
		all = append(all, fact{"Interrupted", phrase.Count(r.Unfinished, "file") + " not done"})
	}
	for _, failure := range r.Failures {
		all = append(all, fact{failure.File, failure.Error})
	}
	for _, img := range r.Images {
		for _, problem := range img.Problems() {
			all = append(all, fact{img.File, problem})
		}
	}
	return all
}

func machineFacts(r *measure.Results) []fact {
	m := r.Machine
	return []fact{
		{"Processor", m.Processor},
		{"Threads", fmt.Sprintf("%d, on %s", m.Threads, phrase.Count(m.Cores, "logical core"))},
		{"System", m.System + ", " + m.Go},
		{"Version", "segment " + r.Version},
		{"Started", r.Started.Format("2006-01-02 15:04 MST")},
	}
}

func settingFacts(r *measure.Results) []fact {
	var all []fact
	for _, name := range slices.Sorted(maps.Keys(r.Settings)) {
		all = append(all, fact{strings.Repeat("-", min(len(name), 2)) + name, r.Settings[name]})
	}
	return all
}

// followsSpectral reports whether spectral was left to choose its number of segments and watershed was not.
func followsSpectral(img measure.Image) bool {
	asked := map[string]bool{}
	for _, run := range img.Runs {
		if run.Error == "" {
			asked[run.Method] = run.K > 0
		}
	}
	spectralAsked, spectralRan := asked["spectral"]
	return asked["watershed"] && spectralRan && !spectralAsked
}

// tableNote explains the summary table.
func tableNote(r *measure.Results) string {
	note := "Times run from decoded pixels to full-size labels, one method at a time. Segments is the mean per image."
	if len(r.Methods) > 1 {
		note += " Bold marks the best."
	}
	if r.Repeat > 1 {
		note += fmt.Sprintf(" Each image's time is the median of %d runs; spread is their typical range, as a share of it.", r.Repeat)
	}
	if slices.Contains(r.Methods, measure.Objects) {
		note += " Objects is spectral with the DINOv2 transformer, whose loading is not timed."
	}
	if slices.Contains(r.Methods, "kmeans") {
		note += " k-means clusters the eigenvectors of spectral's graph, and does no merging."
	}
	if slices.Contains(r.Methods, measure.ShiMalik) {
		note += " Shi–Malik is k-means on the eigenvectors of a graph of colour and distance alone."
	}
	if slices.ContainsFunc(r.Images, followsSpectral) {
		note += " Watershed was asked for as many segments as spectral chose."
	}
	scored := 0
	for _, img := range r.Images {
		scored += min(img.References, 1)
	}
	if scored > 0 {
		note += fmt.Sprintf(" Covering, probabilistic Rand index (PRI) and variation of information (VI, in bits) "+
			"follow the BSDS500 region benchmark, over the %s with references. Higher is better for covering and PRI, and lower for VI.", phrase.Count(scored, "image"))
	}
	return note
}
