// Package measure runs several segmentation methods over a set of pictures, one at a time, and records their times,
// their scores against reference segmentations, and the pictures that a report shows.
package measure

import (
	"slices"
	"time"
)

// Results is the whole record of a benchmark, and the layout of results.json. Times are in seconds. Paths are
// relative to the output folder, with forward slashes.
type Results struct {
	Source   string             `json:"source"` // where the pictures came from
	Version  string             `json:"version"`
	Started  time.Time          `json:"started"`
	Machine  Machine            `json:"machine"`
	Settings map[string]string  `json:"settings"` // by the name of the flag
	Methods  []string           `json:"methods"`
	HasTruth bool               `json:"-"`
	Repeat   int                `json:"repeat"`
	Summary  map[string]Summary `json:"summary"` // by method
	Images   []Image            `json:"images"`
	Failures []Failure          `json:"failures"`
	// Unfinished counts the files that an interrupted run did not get to.
	Unfinished int `json:"unfinished,omitempty"`
}

// A Failure is a file that no method could be run on.
type Failure struct {
	File  string `json:"file"`
	Error string `json:"error"`
}

// An Image is one picture with every method's run on it.
type Image struct {
	Name        string   `json:"name"` // the NAME in its outputs
	File        string   `json:"file"`
	Credit      string   `json:"credit,omitempty"`
	Width       int      `json:"width"`
	Height      int      `json:"height"`
	ReadSeconds float64  `json:"read_seconds"`
	Notes       []string `json:"notes,omitempty"`
	// References counts those that were scored against; TruthProblems says why any are missing.
	References    int      `json:"references,omitempty"`
	TruthProblems []string `json:"truth_problems,omitempty"`
	Original      View     `json:"-"`
	Reference     *Views   `json:"-"` // of the first reference
	Sheet         string   `json:"sheet,omitempty"`
	Runs          []Run    `json:"runs"` // in the order of Results.Methods
}

// A Run is one method's work on one picture. If Error is set, only Method is too.
type Run struct {
	Method   string `json:"method"`
	Error    string `json:"error,omitempty"`
	K        int    `json:"k,omitempty"` // segments asked for; 0 left the choice to the method
	Segments int    `json:"segments,omitempty"`
	Mode     string `json:"mode,omitempty"` // regions or instances; empty for a baseline
	// Timing is taken over the repeats.
	Timing
	Stages       *Stages `json:"stages,omitempty"`
	WriteSeconds float64 `json:"write_seconds,omitempty"`
	// Scores are means over the picture's references, and nil without any.
	*Scores
	Notes        []string `json:"notes,omitempty"`
	Mask         string   `json:"mask,omitempty"`
	Eigenvectors string   `json:"eigenvectors,omitempty"`
	Views        Views    `json:"-"`
}

// Timing gives the median and the extremes of several times.
type Timing struct {
	Seconds float64 `json:"seconds,omitempty"`
	Min     float64 `json:"seconds_min,omitempty"`
	Max     float64 `json:"seconds_max,omitempty"`
}

// Stages splits the time of a method that solves an eigenproblem. Each is a median of its own, so they need not
// add up to the total exactly.
type Stages struct {
	Graph   float64 `json:"graph"`
	Eigen   float64 `json:"eigen"`
	Cluster float64 `json:"cluster"`
	Refine  float64 `json:"refine"`
	// Features is the part of Graph that the transformer takes, if there is one.
	Features float64 `json:"features,omitempty"`
}

// Scores are the measures of the BSDS500 region benchmark.
type Scores struct {
	Covering float64 `json:"covering"`
	PRI      float64 `json:"pri"`
	VI       float64 `json:"vi"`
}

// Views are the ways in which a mask can be shown.
type Views struct{ Overlay, Mask, Outline View }

// A View is a picture that a browser can show, at full size and small.
type View struct{ Full, Thumbnail string }

// A Summary covers the pictures on which a method succeeded.
type Summary struct {
	Images int `json:"images"`
	// Timing is taken over the pictures' median times.
	Timing
	// Spread is the median, over the pictures, of the range of the repeats as a share of their median.
	Spread       float64 `json:"spread,omitempty"`
	Stages       *Stages `json:"stages,omitempty"`
	ReadSeconds  float64 `json:"read_seconds"`  // median
	WriteSeconds float64 `json:"write_seconds"` // median
	Segments     float64 `json:"segments"`      // mean
	Scored       int     `json:"scored,omitempty"`
	*Scores
}

// Problems lists the methods that failed on the picture and the references that could not be used.
func (img *Image) Problems() []string {
	var all []string
	for _, run := range img.Runs {
		if run.Error != "" {
			all = append(all, run.Method+": "+run.Error)
		}
	}
	return append(all, img.TruthProblems...)
}

// Failed counts the files that could not be read or on which some method failed.
func (r *Results) Failed() int {
	failed := len(r.Failures)
	for _, img := range r.Images {
		if slices.ContainsFunc(img.Runs, func(run Run) bool { return run.Error != "" }) {
			failed++
		}
	}
	return failed
}
