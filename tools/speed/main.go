// Command speed times segment beside its peers, and prints the tables of docs/performance.md.
//
//	go run ./tools/speed [-repeat N] [-growth=false] [-python PATH] [-only WORD] [-commit COMMIT] [PICTURE...]
//
// Run it in the repository, on an idle Linux machine with the packages of peers.Packages. Without pictures it
// takes the samples. The first picture is also enlarged for the rows that need a large one. The rows of --objects
// download its model once. They need nothing else but GNU time and a Python that has torch, transformers, onnx and
// onnxruntime:
//
//	go run ./tools/speed -only objects -python venv/bin/python
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"runtime"

	"github.com/spectralseg/spectralseg/samples"
	"github.com/spectralseg/spectralseg/tools/internal/peers"
)

// A runner holds what all the measurements share.
type runner struct {
	peers.Folder
	pictures []string
	repeat   int
	python   string // with PyTorch; empty if there is none
	only     string
	commit   string
}

func main() {
	log.SetFlags(0)
	var r runner
	flag.IntVar(&r.repeat, "repeat", 1, "runs to take the median of")
	flag.StringVar(&r.python, "python", "", "the `PATH` of a Python with torch, transformers, onnx and onnxruntime, for the transformer's rows")
	flag.StringVar(&r.only, "only", "", "measure only the rows whose work has this `WORD`, or with \"discs\" the table of those")
	flag.StringVar(&r.commit, "commit", "", "in place of the peers, time the default against the command at this `COMMIT`")
	growth := flag.Bool("growth", true, "also show how time and memory grow")
	flag.Parse()
	r.pictures, r.repeat = flag.Args(), max(r.repeat, 1)
	if err := r.run(*growth && r.only == ""); err != nil {
		log.Fatal(err)
	}
}

func (r *runner) run(growth bool) (err error) {
	if r.Folder, err = peers.Unpack(); err != nil {
		return err
	}
	defer os.RemoveAll(string(r.Folder))
	if len(r.pictures) == 0 {
		if err := r.unpackSamples(); err != nil {
			return err
		}
	}
	if err := r.BuildSegment(); err != nil {
		return err
	}
	fmt.Printf("%d pictures, %d cores, medians of %d runs, %s\n\n", len(r.pictures), runtime.NumCPU(), r.repeat, runtime.Version())
	if r.commit != "" {
		return r.printAgainstCommit(r.commit)
	}
	if r.only == "discs" {
		return r.printDiscs()
	}
	if err := r.printComparisons(); err != nil || !growth {
		return err
	}
	if err := r.printGrowth(); err != nil {
		return err
	}
	return r.printDiscs()
}

// unpackSamples takes the photographs. A cartoon's transparent ground would give the peers other work than ours.
func (r *runner) unpackSamples() (err error) {
	for _, sample := range samples.All() {
		if sample.Name != "penguin.png" {
			r.pictures = append(r.pictures, r.Path(sample.Name))
			err = errors.Join(err, os.WriteFile(r.Path(sample.Name), sample.Data, 0o644))
		}
	}
	return err
}
