// Command quality scores segment, its baselines, its ablations and its rivals, and prints the table of docs/quality.md.
//
//	go run ./internal/quality BSDS/val
//
// The folder holds images/NAME.jpg and truth/NAME_N.png. The rivals need the packages of rivals.Packages.
package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"image"
	"log"
	"os"
	"slices"
	"sync"

	"github.com/spectralseg/spectralseg/internal/dataset"
	"github.com/spectralseg/spectralseg/internal/fit/evidence"
	"github.com/spectralseg/spectralseg/internal/method"
	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/internal/rivals"
	"github.com/spectralseg/spectralseg/segment/imagefile"
	"github.com/spectralseg/spectralseg/segment/mask"
)

const maxPixels = 1 << 28

// A row names a way to segment. One that gives up on a picture returns a nil mask.
type row struct {
	name    string
	segment func(dataset.Example) (*mask.Mask, error)
}

func main() {
	log.SetFlags(0)
	withRivals := flag.Bool("rivals", true, "also score scikit-learn, scikit-image and OpenCV, which takes a quarter of an hour")
	flag.Parse()
	if err := run(flag.Args(), *withRivals); err != nil {
		log.Fatal(err)
	}
}

func run(args []string, withRivals bool) error {
	if len(args) != 1 {
		return errors.New("usage: quality [-rivals=false] FOLDER")
	}
	examples, err := dataset.Load(args[0])
	if err != nil {
		return err
	}
	rows := []row{
		{"`spectral`", ours("spectral", func(*method.Settings) {})},
		{"`spectral -k 4`", ours("spectral", func(s *method.Settings) { s.K = 4 })},
		{"`spectral -k 8`", ours("spectral", func(s *method.Settings) { s.K = 8 })},
		{"`spectral --gray`", ours("spectral", func(s *method.Settings) { s.Gray = true })},
		{"`spectral --size 200`", ours("spectral", func(s *method.Settings) { s.Size = 200 })},
		{"`spectral --affinity color`", ours("spectral", func(s *method.Settings) { s.Affinity = "color" })},
		{"`recursive`", ours("recursive", func(*method.Settings) {})},
		{"`watershed`", ours("watershed", func(*method.Settings) {})},
		{"`otsu`", ours("otsu", func(*method.Settings) {})},
		{"Eigenvectors only", ablated(evidence.Eigenvectors, 0)},
		{"Eigenvectors only, k = 4", ablated(evidence.Eigenvectors, 4)},
		{"Eigenvectors left out", ablated(evidence.Contours, 0)},
		{"Eigenvectors left out, k = 4", ablated(evidence.Contours, 4)},
	}
	if withRivals {
		folder, err := rivals.Unpack()
		// The pictures already fill the cores.
		if err := errors.Join(err, os.Setenv("OMP_NUM_THREADS", "1")); err != nil {
			return err
		}
		defer os.RemoveAll(string(folder))
		rows = append(rows,
			row{"scikit-image, Felzenszwalb", rival(folder, "felzenszwalb", examples)},
			row{"scikit-image, normalized cuts", rival(folder, "skimage-ncut", examples)},
			row{"scikit-learn, spectral clustering, k = 4", rival(folder, "sklearn", examples)},
			row{"OpenCV, watershed from 16 markers", rival(folder, "watershed", examples)},
			row{"OpenCV, Otsu", rival(folder, "otsu", examples)})
	}
	fmt.Println("| method | covering | PRI | VI | segments |\n|---|--:|--:|--:|--:|")
	for _, r := range rows {
		if err := r.print(examples); err != nil {
			return fmt.Errorf("%s: %w", r.name, err)
		}
	}
	return nil
}

func (r row) print(examples []dataset.Example) error {
	var tally dataset.Tally
	failures := 0
	for _, e := range examples {
		m, err := r.segment(e)
		if err != nil {
			return err
		}
		if m == nil {
			failures++
		} else if err := tally.Add(m, e.Truths); err != nil {
			return err
		}
	}
	if failures > 0 {
		r.name += fmt.Sprintf(" (gave up on %d)", failures)
	}
	s, segments := tally.Means()
	fmt.Printf("| %s | %.3f | %.3f | %.2f | %.1f |\n", r.name, s.Covering, s.PRI, s.VI, segments)
	return nil
}

// read decodes a picture as the command does.
func read(path string) (image.Image, error) {
	file, err := imagefile.Read(path, maxPixels)
	if err != nil {
		return nil, err
	}
	return file.Image, nil
}

func ours(name string, adjust func(*method.Settings)) func(dataset.Example) (*mask.Mask, error) {
	settings := method.Defaults()
	adjust(&settings)
	return func(e dataset.Example) (*mask.Mask, error) {
		img, err := read(e.Path)
		if err != nil {
			return nil, err
		}
		result, err := method.Run(context.Background(), name, img, settings)
		if err != nil {
			return nil, err
		}
		return result.Mask, nil
	}
}

// rival runs the peer over all the examples when the first mask is asked for.
func rival(folder rivals.Folder, peer string, examples []dataset.Example) func(dataset.Example) (*mask.Mask, error) {
	var paths []string
	for _, e := range examples {
		paths = append(paths, e.Path)
	}
	runAll := sync.OnceValues(func() ([]rivals.Timing, error) {
		const batch = 10
		timings, errs := make([]rivals.Timing, len(paths)), make([]error, len(paths))
		parallel.Ranges(len(paths), batch, func(lo, hi int) {
			var some []rivals.Timing
			some, errs[lo] = folder.Python(peer, paths[lo:hi]...)
			copy(timings[lo:], some)
		})
		return timings, cmp.Or(errs...)
	})
	return func(e dataset.Example) (*mask.Mask, error) {
		timings, err := runAll()
		if err != nil || timings[slices.Index(paths, e.Path)].Error != "" {
			return nil, err
		}
		labels, err := read(folder.Path(e.Name + ".mask.png"))
		if err != nil {
			return nil, err
		}
		return mask.FromImage(labels)
	}
}
