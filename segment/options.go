package segment

import (
	"cmp"
	"errors"
	"fmt"
	"math"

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
)

// String returns the method's name on the command line.
func (m Method) String() string {
	switch m {
	case Spectral:
		return "spectral"
	case Recursive:
		return "recursive"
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
	// Method is the way from graph to segments. The default is Spectral.
	Method Method
	// Seed starts k-means. The same picture, options and seed give the same mask on any number of threads.
	Seed uint64
	// Graph sets the graph's size and weights, and the pixels to leave out.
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

// Check reports options that make no sense, alone or together.
func (o Options) Check() error { return cmp.Or(o.cutOptions().check(), o.Graph.Check()) }

func (o CutOptions) check() error {
	switch {
	case o.K < 0:
		return fmt.Errorf("segment: k is %d, but cannot be negative", o.K)
	case !(o.detail() >= 0 && o.detail() <= 1):
		return fmt.Errorf("segment: the detail is %g, not between 0 and 1", o.detail())
	case o.Method != Spectral && o.Method != Recursive:
		return fmt.Errorf("segment: unknown method %d", o.Method)
	case o.K > 0 && o.Detail != nil:
		return errors.New("segment: k and detail both set the number of segments; give one")
	case o.Markers != nil && (o.Detail != nil || o.K > 0 && o.K != o.Markers.Segments()):
		return errors.New("segment: the markers set the number of segments; leave out k and detail")
	case o.Markers != nil && o.Method == Recursive:
		return errors.New("segment: the recursive method takes no markers")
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
