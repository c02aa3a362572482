// Command quality scores segment, its baselines and its peers, and prints the tables of docs/quality.md.
//
//	go run ./tools/quality [-peers=false] [-outdoors DIR] [-subject DIR] [-strokes DIR] [-instances DIR,...] [BSDS/val]
//
// Run it in the repository. It prints a table for each set that it is given. A set is a folder with images/NAME.jpg
// and truth/NAME.png or truth/NAME_N.png, and for -strokes also strokes/NAME.png. The peers need the packages of
// peers.Packages.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/spectralseg/spectralseg/tools/internal/peers"
)

// A table scores several rows on one set.
type table struct {
	title, dir string
	rows       []row
	score      func(s *set, r row, masks string) (string, error) // returns a line of Markdown
	head       string
}

func main() {
	log.SetFlags(0)
	withPeers := flag.Bool("peers", true, "on BSDS, also score scikit-learn, scikit-image and OpenCV, which takes a quarter of an hour")
	first := flag.Int("first", 0, "take only the first `N` pictures of each set")
	outdoors := flag.String("outdoors", "", "the `DIR` of scenes with every region marked")
	subject := flag.String("subject", "", "the `DIR` of photographs with their subject marked")
	strokes := flag.String("strokes", "", "the `DIR` of photographs with strokes, green on the subject")
	instances := flag.String("instances", "", "a list of `DIR`s of micrographs with every instance numbered")
	only := flag.String("rows", "", "score only the rows whose flags match this regular `EXPRESSION`")
	sweep := flag.String("sweep", "", "score with each value of a constant: `FILE:NAME=VALUE,VALUE`")
	flag.Parse()
	if flag.NArg() > 1 || flag.Arg(0)+*outdoors+*subject+*strokes+*instances == "" {
		log.Fatal("usage: quality [flags] [BSDS/val], with at least one set; -h lists the flags")
	}

	bsdsRows := ours("spectral", "spectral -k 4", "spectral -k 8",
		"spectral --objects", "spectral --objects -k 4", "spectral --objects -k 8",
		"spectral --gray", "kmeans -k 4", "kmeans -k 4 --objects", "kmeans -k 4 --affinity color", "recursive", "watershed", "otsu")
	if *withPeers {
		bsdsRows = append(bsdsRows,
			peer("scikit-image, Felzenszwalb", "felzenszwalb"),
			peer("scikit-image, normalized cuts", "skimage-ncut"),
			peer("scikit-learn, spectral clustering, k = 4", "sklearn"),
			peer("OpenCV, watershed from 16 markers", "watershed"),
			peer("OpenCV, Otsu", "otsu"))
	}
	tables := []table{
		{"BSDS500", flag.Arg(0), bsdsRows, scoreRegions, regionsHead},
		{"Outdoors", *outdoors, ours("spectral", "spectral --objects", "watershed"), scoreRegions, regionsHead},
		{"Subject", *subject, ours("spectral -k 2", "spectral -k 2 --objects", "recursive -k 2", "recursive -k 2 --objects"), scoreSubject, outlineHead},
		{"Strokes", *strokes, ours("spectral --markers", "spectral --objects --markers", "watershed --markers"), scoreStrokes, overlapHead},
	}
	for dir := range strings.SplitSeq(*instances, ",") {
		tables = append(tables, table{dir, dir, ours("spectral --mode instances", "spectral", "watershed"), scoreThings, thingsHead})
	}
	wanted, err := regexp.Compile(*only)
	if err != nil {
		log.Fatal(err)
	}
	for i, t := range tables {
		tables[i].rows = slices.DeleteFunc(t.rows, func(r row) bool { return !wanted.MatchString(strings.Trim(r.name, "`")) })
	}
	if err := run(*first, *sweep, tables); err != nil {
		log.Fatal(err)
	}
}

func run(first int, sweep string, tables []table) error {
	// The pictures already fill the cores.
	if err := os.Setenv("OMP_NUM_THREADS", "1"); err != nil {
		return err
	}
	folder, err := peers.Unpack()
	if err != nil {
		return err
	}
	defer os.RemoveAll(string(folder))
	names, flags, err := builds(folder, sweep)
	for i, name := range names {
		if err := folder.BuildSegment(flags[i]...); err != nil {
			return err
		}
		for _, t := range tables {
			if t.title += name; t.dir == "" {
				continue
			} else if err := t.print(folder, first); err != nil {
				return fmt.Errorf("%s: %w", t.title, err)
			}
		}
	}
	return err
}

func (t table) print(folder peers.Folder, first int) error {
	s, err := loadSet(t.dir, first)
	if err != nil {
		return err
	}
	fmt.Printf("%s, %d pictures\n\n%s\n", t.title, len(s.pictures), t.head)
	for _, r := range t.rows {
		// No row may be scored on the masks of the one before.
		masks := folder.Path("masks")
		if err := errors.Join(os.RemoveAll(masks), os.Mkdir(masks, 0o777), r.segment(folder, s, masks)); err != nil {
			return fmt.Errorf("%s: %w", r.name, err)
		}
		line, err := t.score(s, r, masks)
		if err != nil {
			return fmt.Errorf("%s: %w", r.name, err)
		}
		fmt.Println(line)
	}
	fmt.Println()
	return nil
}
