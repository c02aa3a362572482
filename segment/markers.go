package segment

import (
	"errors"
	"fmt"

	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/segment/mask"
)

func checkMarkers(markers *mask.Mask, picture *raster.Picture) error {
	switch {
	case markers == nil:
		return nil
	case markers.Width != picture.Width || markers.Height != picture.Height || len(markers.Labels) != picture.Width*picture.Height:
		return fmt.Errorf("the markers are %d x %d pixels but the picture is %d x %d", markers.Width, markers.Height, picture.Width, picture.Height)
	case markers.Segments() < 2:
		return errors.New("the markers need at least two labels")
	}
	return nil
}

// stamp gives every marked pixel that is kept its marker's label.
func stamp(m, markers *mask.Mask) {
	for i, label := range markers.Labels {
		if label != 0 && m.Labels[i] != 0 {
			m.Labels[i] = label
		}
	}
}
