package plain

import (
	"image"
	"math"
	"slices"
	"time"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/batch"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/job"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/method"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment"
)

// An outcome is what there is to tell about one page.
type outcome struct {
	format string
	pages  int // 0 if there is only one
	size   image.Point
	read   time.Duration
	cuts   []cutOutcome // for each k that is done

	edits    string     // the path of the file that the mask is from, if any
	existing [][]string // the outputs of each k, if the page is skipped
	linked   *linking   // on the last page with --link
}

// A cutOutcome is what there is to tell about one input at one k.
type cutOutcome struct {
	k, segments    int
	nodes          int // 0 for a method without a graph
	grid           image.Point
	mode           pixelgraph.Mode // Auto for a method without a graph
	ncut           float64
	instances      int
	diameter       float64
	background     []int
	classes        []classShare
	hubs, patches  int // 0 without the model
	eigenvalues    []float64
	thresholds     []float64 // nil but for Otsu
	outputs, notes []string
	share          share

	segment, write time.Duration
	stages         segment.Times
}

func newCutOutcome(k int, r method.Outcome, took time.Duration) cutOutcome {
	c := cutOutcome{k: k, segments: r.Mask.Segments(), eigenvalues: r.Eigenvalues, notes: slices.Clone(r.Notes), stages: r.Times}
	c.thresholds, c.background = r.Thresholds, r.Background
	// The stages of a later k include the analysis that it shares with the first.
	c.segment = max(took, r.Times.Graph+r.Times.Eigen+r.Times.Cluster+r.Times.Refine)
	if r.Graph != nil {
		c.nodes, c.hubs, c.patches = r.Graph.Weights.Size(), r.Graph.Hubs, r.Graph.Patches
		c.grid, c.mode, c.instances = image.Pt(r.Graph.Width, r.Graph.Height), r.Mode, r.Instances
		if r.Graph.Field != nil {
			c.diameter = r.Graph.Field.Diameter
		}
	}
	return c
}

func (o *outcome) total(c cutOutcome) time.Duration { return o.read + c.segment + c.write }

// A segmentedLine is what --json says of a page.
type segmentedLine struct {
	Input       string             `json:"input"`
	Page        int                `json:"page,omitempty"`
	Pages       int                `json:"pages,omitempty"`
	Format      string             `json:"format"`
	Width       int                `json:"width"`
	Height      int                `json:"height"`
	Method      string             `json:"method"`
	K           int                `json:"k,omitempty"`
	Segments    int                `json:"segments"`
	Chosen      bool               `json:"chosen"`
	Edits       string             `json:"edits,omitempty"`
	Markers     []job.Marker       `json:"markers,omitempty"`
	Thresholds  []float64          `json:"thresholds,omitzero"`
	Size        int                `json:"size,omitempty"`
	Field       bool               `json:"field,omitempty"`
	Nodes       int                `json:"nodes,omitempty"`
	Hubs        int                `json:"hubs,omitempty"`
	Patches     int                `json:"patches,omitempty"`
	Eigenvalues []float64          `json:"eigenvalues,omitzero"`
	Mode        string             `json:"mode,omitempty"`
	NCut        *float64           `json:"ncut,omitempty"`
	Instances   *int               `json:"instances,omitempty"`
	Diameter    float64            `json:"diameter,omitempty"`
	Background  []int              `json:"background,omitempty"`
	Linked      *int               `json:"linked,omitempty"`
	Classes     []classShare       `json:"classes,omitempty"`
	Outputs     []string           `json:"outputs"`
	Notes       []string           `json:"notes,omitempty"`
	Seconds     map[string]float64 `json:"seconds"`
}

// listedK returns a cut's k if it is one of a list, and otherwise 0.
func (j *run) listedK(cut cutOutcome) int {
	if j.Counts.IsList {
		return cut.k
	}
	return 0
}

func (j *run) jsonLine(page *batch.Page, o *outcome, cut cutOutcome) segmentedLine {
	line := segmentedLine{
		Input: page.Input, Page: page.Number, Pages: o.pages, Format: o.format, Width: o.size.X, Height: o.size.Y,
		Method: j.Method, K: j.listedK(cut), Segments: cut.segments, Chosen: j.choosesK(o), Edits: o.edits, Markers: j.Markers, Thresholds: cut.thresholds,
		Size: int(math.Round(math.Sqrt(float64(cut.grid.X * cut.grid.Y)))), Field: cut.mode == pixelgraph.Instances, Background: cut.background,
		Nodes: cut.nodes, Hubs: cut.hubs, Patches: cut.patches, Outputs: cut.outputs, Notes: slices.Concat(page.Notes, cut.notes),
		Seconds: map[string]float64{
			"total": o.total(cut).Seconds(), "read": o.read.Seconds(), "segment": cut.segment.Seconds(), "write": cut.write.Seconds(),
		},
	}
	if j.counted(o, cut) {
		line.Instances, line.Diameter = &cut.instances, math.Round(100*cut.diameter)/100
	}
	if o.linked != nil {
		if line.Linked = &o.linked.instances; o.linked.output != "" {
			line.Outputs = append(line.Outputs, o.linked.output)
		}
	}
	if cut.nodes > 0 {
		line.Mode, line.Eigenvalues = cut.mode.String(), append([]float64{}, cut.eigenvalues...)
		line.NCut = &cut.ncut
		line.Seconds["graph"] = cut.stages.Graph.Seconds()
		line.Seconds["eigen"] = cut.stages.Eigen.Seconds()
		line.Seconds["cluster"] = cut.stages.Cluster.Seconds()
		line.Seconds["refine"] = cut.stages.Refine.Seconds()
	}
	if j.Settings.Classes {
		line.Mode, line.Classes = "classes", cut.classes
	}
	if j.Model != nil && cut.nodes > 0 {
		line.Seconds["features"] = cut.stages.Features.Seconds()
	}
	return line
}

// choosesK reports whether the number of segments is left to the method.
func (j *run) choosesK(o *outcome) bool {
	return j.Settings.K == 0 && j.Settings.Markers == nil && o.edits == "" && j.Examples == nil
}

// counted reports whether the method found the instances by itself.
func (j *run) counted(o *outcome, cut cutOutcome) bool {
	return cut.mode == pixelgraph.Instances && j.Settings.Markers == nil && o.edits == ""
}
