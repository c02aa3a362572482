package main

import (
	"fmt"
	"time"

	"github.com/spectralseg/spectralseg/segment"
)

// An outcome is what there is to tell about one input. It holds no pixels, since it may wait its turn to be told.
type outcome struct {
	input   string
	err     error
	skipped bool
	outputs []string
	notes   []string

	format                  string
	width, height, segments int
	nodes                   int // 0 for a method without a graph
	eigenvalues             []float64

	read, segment, write time.Duration
	stages               segment.Times
}

func (o *outcome) record(r *segment.Result) {
	o.width, o.height, o.segments = r.Mask.Width, r.Mask.Height, r.Mask.Segments()
	o.eigenvalues, o.stages = r.Eigenvalues, r.Times
	o.notes = append(o.notes, r.Notes...)
	if r.Graph != nil {
		o.nodes = r.Graph.Weights.Size()
	}
}

func (o *outcome) total() time.Duration { return o.read + o.segment + o.write }

// The lines of --json, for an input that failed, was skipped or was segmented.
type (
	failedLine struct {
		Input string `json:"input"`
		Error string `json:"error"`
	}
	skippedLine struct {
		Input   string   `json:"input"`
		Skipped bool     `json:"skipped"`
		Outputs []string `json:"outputs"`
	}
	segmentedLine struct {
		Input       string             `json:"input"`
		Format      string             `json:"format"`
		Width       int                `json:"width"`
		Height      int                `json:"height"`
		Method      string             `json:"method"`
		Segments    int                `json:"segments"`
		Chosen      bool               `json:"chosen"`
		Markers     []markerColor      `json:"markers,omitempty"`
		Nodes       int                `json:"nodes,omitempty"`
		Eigenvalues []float64          `json:"eigenvalues,omitzero"`
		Outputs     []string           `json:"outputs"`
		Notes       []string           `json:"notes,omitempty"`
		Seconds     map[string]float64 `json:"seconds"`
	}
	markerColor struct {
		Label int    `json:"label"`
		Color string `json:"color"`
	}
)

func (j *job) jsonLine(o outcome) any {
	switch {
	case o.err != nil:
		return failedLine{o.input, o.err.Error()}
	case o.skipped:
		return skippedLine{o.input, true, o.outputs}
	}
	line := segmentedLine{
		Input: o.input, Format: o.format, Width: o.width, Height: o.height,
		Method: j.method, Segments: o.segments, Chosen: j.choosesK(),
		Nodes: o.nodes, Outputs: o.outputs, Notes: o.notes,
		Seconds: map[string]float64{
			"total": o.total().Seconds(), "read": o.read.Seconds(), "segment": o.segment.Seconds(), "write": o.write.Seconds(),
		},
	}
	if hasGraph(j.method) {
		line.Eigenvalues = append([]float64{}, o.eigenvalues...)
		line.Seconds["graph"] = o.stages.Graph.Seconds()
		line.Seconds["eigen"] = o.stages.Eigen.Seconds()
		line.Seconds["cluster"] = o.stages.Cluster.Seconds()
		line.Seconds["refine"] = o.stages.Refine.Seconds()
	}
	for i, c := range j.strokeColors {
		line.Markers = append(line.Markers, markerColor{i + 1, fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B)})
	}
	return line
}

// choosesK reports whether the number of segments is left to the method.
func (j *job) choosesK() bool { return j.settings.K == 0 && j.settings.Markers == nil }

func hasGraph(method string) bool { return method == "spectral" || method == "recursive" }
