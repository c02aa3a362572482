// Command peers times segment beside its rivals, and prints the tables of docs/performance.md.
//
//	go run ./tools/speed [-repeat N] [-growth=false] [PICTURE...]
//
// Run it in the repository, on an idle Linux machine with the packages of rivals.Packages. Without pictures it
// takes the samples. The first picture is also enlarged for the rows that need a large one.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"runtime"

	"github.com/spectralseg/spectralseg/samples"
	"github.com/spectralseg/spectralseg/tools/internal/rivals"
)

// A track holds what all the measurements share.
type track struct {
	rivals.Folder
	pictures []string
	repeat   int
}

func main() {
	log.SetFlags(0)
	repeat := flag.Int("repeat", 1, "runs to take the median of")
	growth := flag.Bool("growth", true, "also show how time and memory grow")
	flag.Parse()
	if err := run(flag.Args(), max(*repeat, 1), *growth); err != nil {
		log.Fatal(err)
	}
}

func run(pictures []string, repeat int, growth bool) error {
	folder, err := rivals.Unpack()
	if err != nil {
		return err
	}
	defer os.RemoveAll(string(folder))
	t := &track{folder, pictures, repeat}
	if len(pictures) == 0 {
		if err := t.unpackSamples(); err != nil {
			return err
		}
	}
	if err := folder.BuildSegment(); err != nil {
		return err
	}
	fmt.Printf("%d pictures, %d cores, medians of %d runs, %s\n\n", len(t.pictures), runtime.NumCPU(), repeat, runtime.Version())
	if err := t.printRaces(); err != nil || !growth {
		return err
	}
	return t.printGrowth()
}

// unpackSamples takes the photographs. A cartoon's transparent ground would give the rivals other work than ours.
func (t *track) unpackSamples() (err error) {
	for _, sample := range samples.All() {
		if sample.Name != "penguin.png" {
			t.pictures = append(t.pictures, t.Path(sample.Name))
			err = errors.Join(err, os.WriteFile(t.Path(sample.Name), sample.Data, 0o644))
		}
	}
	return err
}
