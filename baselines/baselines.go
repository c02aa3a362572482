// Package baselines holds the classical methods that spectral segmentation is usually compared with: Otsu's and
// Sauvola's thresholds and the watershed. All label every pixel at full resolution and return the same mask type as
// package segment. A picture all of whose pixels are left out gives an error that matches [pixelgraph.ErrNoPixels].
package baselines

import (
	"errors"
	"fmt"
	"image"
	"math"

	"github.com/spectralseg/spectralseg/internal/fault"
	"github.com/spectralseg/spectralseg/internal/phrase"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// Options say what to segment and how finely. The zero value works.
type Options struct {
	// K is the number of segments, the background included. With 0, the thresholds take 2 and Watershed chooses.
	K int
	// Detail steers Watershed's choice when K is 0, from a few large regions at 0 to many at 1. Nil means 0.5.
	Detail *float64
	// Gray makes Watershed use brightness alone, as the thresholds always do.
	Gray bool
	// Markers, if not nil, are the pixels that Watershed floods from; label 0 is unmarked. The result keeps their
	// labels, and K and Detail have no effect. The thresholds refuse markers.
	Markers *mask.Mask
	// ROI, if not nil, is a picture of the same size that is black or transparent where pixels are to be left out.
	// Those get label 0 and influence nothing, as do the fully transparent pixels of the picture itself.
	ROI image.Image
}

// A Result is a segmentation.
type Result struct {
	// Mask has labels 1, 2, ... by falling area, or else those of the markers.
	Mask *mask.Mask
	// Notes are remarks for the user, such as why there are fewer segments than asked.
	Notes []string
	// Thresholds are Otsu's, rising, in the picture's own unit. Each is the highest brightness in the range below it.
	// They are nil for the other methods.
	Thresholds []float64
}

var errMarkers = errors.New("thresholds cannot use markers")

// run checks the options, calls a method, and puts the package's name on any error.
func run(opts Options, method func() (*Result, error)) (result *Result, err error) {
	defer func() {
		if err != nil {
			result, err = nil, fault.In("baselines", "%w", err)
		}
	}()
	if opts.K < 0 {
		return nil, fmt.Errorf("k is %d, but cannot be negative", opts.K)
	}
	if d := opts.Detail; d != nil && (*d < 0 || *d > 1 || math.IsNaN(*d)) {
		return nil, fmt.Errorf("detail is %v, but must be from 0 to 1", *d)
	}
	return method()
}

// shortfall returns a note if there are fewer segments than asked.
func shortfall(got, asked int, why string) []string {
	if got >= asked {
		return nil
	}
	return []string{phrase.Shortfall(got, asked, why)}
}
