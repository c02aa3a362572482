package student

import (
	_ "embed"
	"fmt"
	"sync"

	"github.com/spectralseg/spectralseg/internal/feature"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/contour"
)

//go:embed student.safetensors
var fittedWeights []byte

// Fitted returns the student that ships with the program.
var Fitted = sync.OnceValues(func() (*Student, error) { return decode(fittedWeights) })

func decode(data []byte) (*Student, error) {
	r, coarsest := contour.NewReader(data, inputNames()), widths[len(widths)-1]
	s := &Student{
		stem:     r.Filters("trunk.stem", contour.InputChannels+len(cues), widths[0]),
		context:  r.Matrix("trunk.context", coarsest+1, coarsest),
		narrow:   [2]*contour.Filters{r.Mixture("trunk.narrow.0", widths[3], widths[2]), r.Mixture("trunk.narrow.1", widths[2], widths[1])},
		leave:    [2]*contour.Filters{r.Filters("trunk.leave.0", widths[2], widths[2]), r.Filters("trunk.leave.1", widths[1], contour.HiddenWidth)},
		describe: r.Mixture("trunk.describe", widths[2], feature.AppearanceDims+contour.ReadoutWidth),
		readout:  r.Mixture("trunk.readout", contour.HiddenWidth, contour.ReadoutWidth),
		contours: contour.ReadNetwork(r, contour.Widths{16, 32, 48, 48, 48}),
	}
	for i, width := range widths[1:] {
		s.enter[i] = r.Filters(fmt.Sprint("trunk.enter.", i), widths[i], width)
		s.dwell[i] = r.Filters(fmt.Sprint("trunk.dwell.", i), width, width)
	}
	for i := range s.ponder {
		s.ponder[i] = r.Filters(fmt.Sprint("trunk.ponder.", i), coarsest, coarsest)
	}
	return s, r.Err
}
