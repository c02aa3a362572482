// Command quality scores segment, its baselines, and its rivals, and prints the table of docs/quality.md.
//
//	go run ./tools/quality BSDS/val
//
// The folder holds images/NAME.jpg and truth/NAME_N.png. The rivals need the packages of rivals.Packages.
package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/spectralseg/spectralseg/internal/dataset"
	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/segment/imagefile"
	"github.com/spectralseg/spectralseg/segment/mask"
	"github.com/spectralseg/spectralseg/tools/internal/rivals"
)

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
	folder, err := rivals.Unpack()
	if err != nil {
		return err
	}
	defer os.RemoveAll(string(folder))
	if err := folder.BuildSegment(); err != nil {
		return err
	}
	var rows []row
	for _, line := range []string{
		"spectral", "spectral -k 4", "spectral -k 8", "spectral --gray", "spectral --size 200", "spectral --affinity color",
		"recursive", "watershed", "otsu",
	} {
		rows = append(rows, row{"`" + line + "`", ours(folder, line)})
	}
	if withRivals {
		// The pictures already fill the cores.
		if err := os.Setenv("OMP_NUM_THREADS", "1"); err != nil {
			return err
		}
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

func readMask(folder rivals.Folder, e dataset.Example) (*mask.Mask, error) {
	file, err := imagefile.Read(context.Background(), folder.Path(e.Name+".mask.png"), imagefile.Options{})
	if err != nil {
		return nil, err
	}
	return mask.FromImage(file.Image)
}

// ours runs the command with a method's name and flags.
func ours(folder rivals.Folder, line string) func(dataset.Example) (*mask.Mask, error) {
	return func(e dataset.Example) (*mask.Mask, error) {
		command := []string{folder.Path("segment"), e.Path, "-o", string(folder), "--method"}
		if _, err := rivals.Run(append(command, strings.Fields(line)...)...); err != nil {
			return nil, err
		}
		return readMask(folder, e)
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
		return readMask(folder, e)
	}
}
