package pixelgraph

import (
	"errors"
	"fmt"
	"image"
	"math"
)

// An Affinity is a rule for the weight between two cells.
type Affinity int

const (
	// Contour joins each cell to its four neighbours, weakly where a colour or texture contour runs between.
	Contour Affinity = iota
	// Color joins each cell to all within Options.Radius, by Shi and Malik's product of a colour term and a distance term.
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

const (
	// DefaultSize is the Options.Size that zero stands for in a photograph.
	DefaultSize = 100
	// FullSize, as Options.Size, gives every pixel its own vertex.
	FullSize = -1

	defaultRadius = 3
	maxRadius     = 20
)

// Options shape the graph. The zero value is ready to use.
type Options struct {
	// Size asks for about Size x Size cells, in the picture's proportions and never more than it has pixels.
	// Zero lets the picture decide: DefaultSize for a photograph, more for a long strip, and what a [Field] needs.
	Size int
	// Affinity is the rule for the weights. The default is Contour.
	Affinity Affinity
	// Radius is the length, in cells, of the longest edge of the Color affinity: 1 to 20. Zero means 3.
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

// Check reports options that make no sense.
func (o Options) Check() error {
	switch {
	case o.Size < FullSize:
		return fmt.Errorf("pixelgraph: the size %d is negative", o.Size)
	case o.Affinity != Contour && o.Affinity != Color:
		return fmt.Errorf("pixelgraph: unknown affinity %d", o.Affinity)
	case o.Radius < 0 || o.Radius > maxRadius:
		return fmt.Errorf("pixelgraph: the radius %d is not between 1 and %d", o.Radius, maxRadius)
	case !(o.Sigma >= 0) || math.IsInf(o.Sigma, 1):
		return fmt.Errorf("pixelgraph: sigma %g is not a positive number", o.Sigma)
	case o.Affinity != Color && (o.Radius != 0 || o.Sigma != 0):
		return errors.New("pixelgraph: radius and sigma belong to the color affinity")
	case o.Model != nil && o.Affinity != Contour:
		return errors.New("pixelgraph: a model works with the contour affinity alone")
	case o.Model != nil && o.Model.transformer == nil:
		return errors.New("pixelgraph: the model is empty; it must come from LoadModel")
	}
	return nil
}

// Grid returns the number of columns and rows of cells for a picture of the given size. If Size is zero, Build may
// choose more.
func (o Options) Grid(width, height int) (columns, rows int) {
	size := float64(o.Size)
	if o.Size == 0 {
		size = DefaultSize
	}
	scale := size / math.Sqrt(float64(width)*float64(height))
	if o.Size == FullSize || !(scale < 1) {
		return width, height
	}
	// A very thin picture keeps one row or column, and its length makes up the count.
	side := func(pixels int) int { return int(max(min(math.Round(float64(pixels)*scale), size*size), 1)) }
	return side(width), side(height)
}

func (o Options) radius() int {
	if o.Radius == 0 {
		return defaultRadius
	}
	return o.Radius
}
