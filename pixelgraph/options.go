package pixelgraph

import (
	"fmt"
	"image"
	"math"
	"strings"

	"github.com/spectralseg/spectralseg/internal/fault"
)

// An Affinity is a rule for the weight between two nodes.
type Affinity int

const (
	// Contour joins each node to its four neighbours, weakly where a colour or texture contour runs between.
	Contour Affinity = iota
	// Color joins each node to all within Options.Radius, by Shi and Malik's product of a colour term and a distance term.
	Color
)

// String returns the affinity's name on the command line.
func (a Affinity) String() string {
	switch a {
	case Contour:
		return "contour"
	case Color:
		return "color"
	}
	return fmt.Sprintf("Affinity(%d)", int(a))
}

// A Mode says what a segment is.
type Mode int

const (
	// Auto lets a classifier choose between the others, by the look of the picture.
	Auto Mode = iota
	// Regions are the areas that a person would outline, as in a photograph.
	Regions
	// Instances are single cells, particles or grains, or thin lines. The graph then has a [Field].
	Instances
)

// String returns the mode's name on the command line.
func (m Mode) String() string {
	if m < Auto || m > Instances {
		return fmt.Sprintf("Mode(%d)", int(m))
	}
	return [...]string{"auto", "regions", "instances"}[m]
}

const (
	// DefaultSize is the least Options.Size that zero stands for, and that of the Color affinity.
	DefaultSize = 100
	// FullSize, as Options.Size, gives every pixel its own vertex.
	FullSize = -1

	// The sizes at which the contour networks were trained: the embedded one, and that of a Model.
	contourSize, modelSize = 128, 160

	defaultRadius = 3
	maxRadius     = 20
)

// Options shape the graph. The zero value is ready to use.
type Options struct {
	// Mode says what a segment is. The default is Auto.
	Mode Mode
	// Diameter is the width in pixels of a typical instance: that of the largest disc within it. Zero estimates it.
	// Any other implies Instances.
	Diameter float64
	// Size asks for about Size x Size nodes, in the picture's proportions and never more than it has pixels.
	// Zero lets the picture decide: 128 for a photograph or 160 with a Model, more for a long strip, and what a [Field] needs.
	Size int
	// Affinity is the rule for the weights. The default is Contour.
	Affinity Affinity
	// Radius is the length, in nodes, of the longest edge of the Color affinity: 1 to 20. Zero means 3.
	Radius int
	// Sigma is the difference in CIE L*a*b* units at which the Color affinity falls to 1/e.
	// Zero fits it to the picture.
	Sigma float64
	// Gray ignores everything but brightness.
	Gray bool
	// ROI, if not nil, is a picture of the same size that is black or transparent at the pixels to leave out.
	ROI image.Image
	// Model, if not nil, lets the Contour affinity see whole things, and join their parts at a distance.
	Model *Model
}

// An OptionError reports an option whose value makes no sense, or options that do not go together.
type OptionError struct {
	// Options are the names of their fields, such as "Radius".
	Options []string
	// Problem is a phrase with a %s in place of each.
	Problem string
}

func (e *OptionError) Error() string { return e.Reword(strings.ToLower) }

// Reword returns the message with each option called what name gives, such as its flag in a command.
func (e *OptionError) Reword(name func(option string) string) string {
	message := e.Problem
	for _, option := range e.Options {
		message = strings.Replace(message, "%s", name(option), 1)
	}
	return message
}

// Check reports options that make no sense, with an [*OptionError].
func (o Options) Check() error {
	refuse := func(problem string, options ...string) error {
		return fault.In("pixelgraph", "%w", &OptionError{options, problem})
	}
	switch {
	case o.Mode < Auto || o.Mode > Instances:
		return refuse(fmt.Sprintf("%%s is %d, which is unknown", o.Mode), "Mode")
	case o.Diameter != 0 && !(o.Diameter >= 1 && o.Diameter <= math.MaxInt32):
		return refuse(fmt.Sprintf("%%s is %g, but must be at least 1 pixel", o.Diameter), "Diameter")
	case o.Diameter > 0 && (o.Mode == Regions || o.Affinity == Color):
		return refuse("%s is for instances, and does not go with %s regions or %s color", "Diameter", "Mode", "Affinity")
	case o.Size < FullSize:
		return refuse(fmt.Sprintf("%%s is %d, but cannot be negative", o.Size), "Size")
	case o.Affinity != Contour && o.Affinity != Color:
		return refuse(fmt.Sprintf("%%s is %d, which is unknown", o.Affinity), "Affinity")
	case o.Radius < 0 || o.Radius > maxRadius:
		return refuse(fmt.Sprintf("%%s %d is not between 1 and %d", o.Radius, maxRadius), "Radius")
	case !(o.Sigma >= 0) || math.IsInf(o.Sigma, 1):
		return refuse(fmt.Sprintf("%%s %g is not a positive number", o.Sigma), "Sigma")
	case o.Affinity != Color && (o.Radius != 0 || o.Sigma != 0):
		return refuse("%s and %s belong to %s color", "Radius", "Sigma", "Affinity")
	case o.Affinity == Color && o.Mode == Instances:
		return refuse("%s color does not go with %s instances, which a network finds", "Affinity", "Mode")
	case o.Model != nil && o.Affinity != Contour:
		return refuse("%s works with %s contour alone", "Model", "Affinity")
	case o.Model != nil && o.Model.transformer == nil:
		return refuse("%s is empty; it must come from LoadModel", "Model")
	}
	return nil
}

// Grid returns the number of columns and rows of nodes for a picture of the given size. If Size is zero, Build may
// choose more.
func (o Options) Grid(width, height int) (columns, rows int) {
	size := float64(o.Size)
	if o.Size == 0 {
		size = float64(o.regionSize())
	}
	scale := size / math.Sqrt(float64(width)*float64(height))
	if o.Size == FullSize || !(scale < 1) {
		return width, height
	}
	// A very thin picture keeps one row or column, and its length makes up the count.
	side := func(pixels int) int { return int(max(min(math.Round(float64(pixels)*scale), size*size), 1)) }
	return side(width), side(height)
}

func (o Options) regionSize() int {
	switch {
	case o.Model != nil:
		return modelSize
	case o.Affinity == Contour:
		return contourSize
	}
	return DefaultSize
}

func (o Options) radius() int {
	if o.Radius == 0 {
		return defaultRadius
	}
	return o.Radius
}
