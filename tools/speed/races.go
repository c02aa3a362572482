package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spectralseg/spectralseg/tools/internal/rivals"
)

// A race is one row of the table. measure returns our time and the rival's, then perhaps both peak memories.
type race struct {
	work, rival string
	pictures    []string
	measure     func(picture string) ([]float64, error)
}

func (t *track) printRaces() error {
	megapixel, err1 := t.enlarged(1000, 1000)
	photo, err2 := t.enlarged(4000, 3000)
	if err := errors.Join(err1, err2); err != nil {
		return err
	}
	const spectra = "Spectra over CHOLMOD"
	fmt.Println("| work | rival | ours | theirs | times quicker |\n|---|---|--:|--:|--:|")
	for _, r := range []race{
		{"Eigensolve, `--size 100`", spectra, t.pictures, t.eigensolve("100", false)},
		{"Eigensolve, `--size 200`", spectra, t.pictures, t.eigensolve("200", false)},
		{"Eigensolve, `--size 500`", spectra, t.pictures, t.eigensolve("500", false)},
		{"Eigensolve, `--size 0` on one megapixel", spectra, []string{megapixel}, t.eigensolve("0", true)},
		{"Whole process, `--size 200 -k 4`", "scikit-learn, pixels to labels", t.pictures, t.againstSklearn},
		{"`seconds.total`, no flags", "Felzenszwalb, pixels to labels", t.pictures, t.timed("felzenszwalb", "total")},
		{"Whole process, 12 megapixels", "OpenCV, JPEG to PNG", []string{photo}, t.againstRecoding},
		{"Watershed, pixels to labels", "OpenCV", t.pictures, t.timed("watershed", "segment", "--method", "watershed")},
		{"Otsu, pixels to labels", "OpenCV", t.pictures, t.timed("otsu", "segment", "--method", "otsu")},
	} {
		v, err := t.medians(r.pictures, r.measure)
		if err != nil {
			return fmt.Errorf("%s: %w", r.work, err)
		}
		cells := []string{duration(v[0]), duration(v[1])}
		for i, megabytes := range v[2:] {
			cells[i] += fmt.Sprintf(", %.0f MB", megabytes)
		}
		fmt.Printf("| %s | %s | %s | %s | %.2f |\n", r.work, r.rival, cells[0], cells[1], v[1]/v[0])
	}
	return nil
}

func duration(seconds float64) string {
	if seconds < 0.9995 {
		return fmt.Sprintf("%.3g ms", seconds*1000)
	}
	return fmt.Sprintf("%.3g s", seconds)
}

func (t *track) eigensolve(size string, withMemory bool) func(string) ([]float64, error) {
	return func(picture string) ([]float64, error) {
		ours, err := t.segment(picture, "--size", size, "--save", "graph")
		if err != nil {
			return nil, err
		}
		name := strings.TrimSuffix(filepath.Base(picture), filepath.Ext(picture))
		seconds, megabytes, err := t.Spectra(t.Path("out/"+name+".graph.mtx"), len(ours.Eigenvalues))
		if withMemory {
			return []float64{ours.Stages["eigen"], seconds, ours.Megabytes, megabytes}, err
		}
		return []float64{ours.Stages["eigen"], seconds}, err
	}
}

func (t *track) againstSklearn(picture string) ([]float64, error) {
	ours, err1 := t.segment(picture, "--size", "200", "-k", "4")
	theirs, err2 := t.rival("sklearn", picture, 1)
	return []float64{ours.Seconds, theirs}, errors.Join(err1, err2)
}

func (t *track) againstRecoding(picture string) ([]float64, error) {
	ours, err1 := t.segment(picture)
	theirs, err2 := t.rival("recode", picture, 1)
	return []float64{ours.Seconds, theirs, ours.Megabytes}, errors.Join(err1, err2)
}

// timed sets one of our stages, in a fresh process, against a rival that has warmed up on the same picture.
func (t *track) timed(peer, stage string, flags ...string) func(string) ([]float64, error) {
	return func(picture string) ([]float64, error) {
		ours, err1 := t.segment(picture, flags...)
		theirs, err2 := t.rival(peer, picture, 2)
		return []float64{ours.Stages[stage], theirs}, errors.Join(err1, err2)
	}
}

// rival returns the time of the last of some runs in one process.
func (t *track) rival(peer, picture string, runs int) (float64, error) {
	timings, err := t.Python(peer, slices.Repeat([]string{picture}, runs)...)
	if err != nil {
		return 0, err
	}
	if i := slices.IndexFunc(timings, func(t rivals.Timing) bool { return t.Error != "" }); i >= 0 {
		return 0, fmt.Errorf("%s on %s: %s", peer, picture, timings[i].Error)
	}
	return timings[runs-1].Seconds, nil
}
