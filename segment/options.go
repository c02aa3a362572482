package segment

import (
	"cmp"
	"fmt"
	"math"

	"github.com/spectralseg/spectralseg/internal/fault"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/internal/label"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// A Method is a way from the graph to its segments.
type Method int

const (
	// Spectral clusters the graph's low eigenvectors by k-means, then merges the clusters into segments.
	Spectral Method = iota
	// Recursive cuts the graph in two along its second eigenvector, and goes on with the piece that cuts best.
	Recursive
	// KMeans is the textbook method: k-means on the low eigenvectors, and no merging.
	KMeans
)

// String returns the method's name on the command line.
func (m Method) String() string {
	switch m {
	case Spectral:
		return "spectral"
	case Recursive:
		return "recursive"
	case KMeans:
		return "kmeans"
	}
	return fmt.Sprintf("Method(%d)", int(m))
}

const defaultDetail = 0.5

// Options steer a segmentation. The zero value is ready to use.
type Options struct {
	// K is the number of segments, the background included. Zero lets the method choose.
	K int
	// Detail moves that choice from a few large segments, at 0, to many, at 1. Nil means 0.5.
	Detail *float64
	// Method is the way from graph to segments. The default is Spectral; any other makes regions.
	Method Method
	// Seed starts k-means. The same picture, options and seed give the same mask on any number of threads.
	Seed uint64
	// Graph sets the mode, the graph's size and weights, and the pixels to leave out.
	Graph pixelgraph.Options
	// Markers, if not nil, has the picture's size, a label on a few pixels of each segment wanted, and 0
	// elsewhere; see [mask.FromStrokes]. Every pixel then gets one of those labels, by the random walker.
	Markers *mask.Mask
}

// CutOptions are the Options that can differ between the cuts of one [Analysis]. Each field means what it does there.
type CutOptions struct {
	K       int
	Detail  *float64
	Method  Method
	Seed    uint64
	Markers *mask.Mask
}

func (o Options) cutOptions() CutOptions {
	return CutOptions{K: o.K, Detail: o.Detail, Method: o.Method, Seed: o.Seed, Markers: o.Markers}
}

// Check reports options that make no sense, alone or together, with a [*pixelgraph.OptionError].
func (o Options) Check() error { return cmp.Or(o.cutOptions().check(o.Graph), o.Graph.Check()) }

func (o CutOptions) check(graph pixelgraph.Options) error {
	refuse := func(problem string, options ...string) error {
		return fault.In("segment", "%w", &pixelgraph.OptionError{Options: options, Problem: problem})
	}
	switch {
	case o.K < 0:
		return refuse(fmt.Sprintf("%%s is %d, but cannot be negative", o.K), "K")
	case !(o.detail() >= 0 && o.detail() <= 1):
		return refuse(fmt.Sprintf("%%s is %g, not between 0 and 1", o.detail()), "Detail")
	case o.Method < Spectral || o.Method > KMeans:
		return refuse(fmt.Sprintf("%%s is %d, which is unknown", o.Method), "Method")
	case o.K > 0 && o.Detail != nil:
		return refuse("%s and %s both set the number of segments; give one", "K", "Detail")
	case o.Markers != nil && (o.Detail != nil || o.K > 0 && o.K != o.Markers.Segments()):
		return refuse("%s set the number of segments; leave out %s and %s", "Markers", "K", "Detail")
	case o.Markers != nil && o.Method != Spectral:
		return refuse("the "+o.Method.String()+" method takes no %s", "Markers")
	case (graph.Mode == pixelgraph.Instances || graph.Diameter > 0) && o.Method != Spectral:
		return refuse("%s "+o.Method.String()+" makes regions, and does not go with %s instances", "Method", "Mode")
	}
	return nil
}

func (o CutOptions) detail() float64 {
	if o.Detail == nil {
		return defaultDetail
	}
	return *o.Detail
}

func (o CutOptions) request() label.Request {
	return label.Request{K: min(o.K, math.MaxUint16), Detail: o.detail(), Seed: o.Seed, Markers: o.Markers}
}
