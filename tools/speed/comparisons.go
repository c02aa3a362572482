package main

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"log"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spectralseg/spectralseg/tools/internal/peers"
)

// A comparison is one row of the table. measure returns our time and the peer's, then perhaps both peak memories.
type comparison struct {
	work, peer string
	size       image.Point // to enlarge the first picture to; zero takes all the pictures as they are
	measure    func(picture string) ([]float64, error)
}

const pyTorch, onnxRuntime = "PyTorch, on as many patches", "ONNX Runtime, on as many patches"

// pythonModules are what some peers need of the Python that -python names.
var pythonModules = map[string][]string{
	pyTorch:     {"torch", "transformers"},
	onnxRuntime: {"torch", "transformers", "onnx", "onnxruntime"},
}

func (r *runner) comparisons() []comparison {
	const spectra = "Spectra over CHOLMOD"
	var asGiven image.Point
	return []comparison{
		{"Eigensolve, `--size 100`", spectra, asGiven, r.eigensolve("100", false)},
		{"Eigensolve, `--size 200`", spectra, asGiven, r.eigensolve("200", false)},
		{"Eigensolve, `--size 500`", spectra, asGiven, r.eigensolve("500", false)},
		{"Eigensolve, `--size 0` on one megapixel", spectra, image.Pt(1000, 1000), r.eigensolve("0", true)},
		{"Whole process, `--size 200 -k 4`", "scikit-learn, pixels to labels", asGiven, r.againstSklearn},
		{"`seconds.total`, no flags", "Felzenszwalb, pixels to labels", asGiven, r.timed("felzenszwalb", "total")},
		{"Whole process, 12 megapixels", "OpenCV, JPEG to PNG", image.Pt(4000, 3000), r.againstRecoding},
		{"Watershed, pixels to labels", "OpenCV", asGiven, r.timed("watershed", "segment", "--method", "watershed")},
		{"Otsu, pixels to labels", "OpenCV", asGiven, r.timed("otsu", "segment", "--method", "otsu")},
		{"The transformer, `--objects`", pyTorch, asGiven, r.transformer(r.PyTorch)},
		{"The transformer, `--objects`", onnxRuntime, asGiven, r.transformer(r.ONNXRuntime)},
		{"Whole process, without `--objects`", "Our own, with it", asGiven, r.againstObjects},
	}
}

func (r *runner) printComparisons() error {
	chosen := slices.DeleteFunc(r.comparisons(), func(c comparison) bool {
		return !strings.Contains(strings.ToLower(c.work), strings.ToLower(r.only))
	})
	if len(chosen) == 0 {
		return fmt.Errorf("no row has the word %q", r.only)
	}
	fmt.Println("| work | peer | ours | theirs | times quicker |\n|---|---|--:|--:|--:|")
	for _, c := range chosen {
		lack, err := r.lack(pythonModules[c.peer])
		if err != nil {
			return err
		}
		if lack != "" {
			log.Printf("The row against %q is left out, since %s.", c.peer, lack)
		} else if err := r.printComparison(c); err != nil {
			return fmt.Errorf("%s: %w", c.work, err)
		}
	}
	return nil
}

// lack says why the modules cannot be had, if they cannot.
func (r *runner) lack(modules []string) (string, error) {
	if len(modules) == 0 {
		return "", nil
	}
	if r.python == "" {
		return "no -python was given", nil
	}
	missing, err := peers.MissingModules(r.python, modules...)
	if len(missing) == 0 {
		return "", err
	}
	return fmt.Sprintf("%s lacks %s", r.python, strings.Join(missing, ", ")), nil
}

func (r *runner) printComparison(c comparison) error {
	pictures := r.pictures
	if c.size != (image.Point{}) {
		large, err := r.enlarged(c.size.X, c.size.Y)
		if err != nil {
			return err
		}
		pictures = []string{large}
	}
	v, err := r.medians(pictures, c.measure)
	if err != nil {
		return err
	}
	cells := []string{duration(v[0]), duration(v[1])}
	for i, megabytes := range v[2:] {
		cells[i] += fmt.Sprintf(", %.0f MB", megabytes)
	}
	fmt.Printf("| %s | %s | %s | %s | %.2f |\n", c.work, c.peer, cells[0], cells[1], v[1]/v[0])
	return nil
}

func duration(seconds float64) string {
	if seconds < 0.9995 {
		return fmt.Sprintf("%.3g ms", seconds*1000)
	}
	return fmt.Sprintf("%.3g s", seconds)
}

func (r *runner) eigensolve(size string, withMemory bool) func(string) ([]float64, error) {
	return func(picture string) ([]float64, error) {
		ours, err := r.segment(picture, "--size", size, "--save", "graph")
		if err != nil {
			return nil, err
		}
		name := strings.TrimSuffix(filepath.Base(picture), filepath.Ext(picture))
		seconds, megabytes, err := r.Spectra(r.Path("out/"+name+".graph.mtx"), len(ours.Eigenvalues))
		if withMemory {
			return []float64{ours.Stages["eigen"], seconds, ours.Megabytes, megabytes}, err
		}
		return []float64{ours.Stages["eigen"], seconds}, err
	}
}

func (r *runner) againstSklearn(picture string) ([]float64, error) {
	ours, err1 := r.segment(picture, "--size", "200", "-k", "4")
	theirs, err2 := r.peer("sklearn", picture, 1)
	return []float64{ours.Seconds, theirs}, errors.Join(err1, err2)
}

func (r *runner) againstRecoding(picture string) ([]float64, error) {
	ours, err1 := r.segment(picture)
	theirs, err2 := r.peer("recode", picture, 1)
	return []float64{ours.Seconds, theirs, ours.Megabytes}, errors.Join(err1, err2)
}

// transformer sets our one cold pass of the network against a peer's warm ones. The memories are the whole processes'.
func (r *runner) transformer(peer func(python string, patches int) (seconds, megabytes float64, err error)) func(string) ([]float64, error) {
	return func(picture string) ([]float64, error) {
		ours, err := r.segment(picture, "--objects")
		if err != nil {
			return nil, err
		}
		seconds, megabytes, err := peer(r.python, ours.Patches)
		return []float64{ours.Stages["features"], seconds, ours.Megabytes, megabytes}, err
	}
}

// againstObjects first runs untimed, which brings the model into the file cache.
func (r *runner) againstObjects(picture string) ([]float64, error) {
	_, err1 := r.wallSeconds(r.Path("segment"), picture, "--objects")
	with, err2 := r.wallSeconds(r.Path("segment"), picture, "--objects")
	without, err3 := r.wallSeconds(r.Path("segment"), picture)
	return []float64{without, with}, cmp.Or(err1, err2, err3)
}

// timed sets one of our stages, in a fresh process, against a peer that has warmed up on the same picture.
func (r *runner) timed(peer, stage string, flags ...string) func(string) ([]float64, error) {
	return func(picture string) ([]float64, error) {
		ours, err1 := r.segment(picture, flags...)
		theirs, err2 := r.peer(peer, picture, 2)
		return []float64{ours.Stages[stage], theirs}, errors.Join(err1, err2)
	}
}

// peer returns the time of the last of some runs in one process.
func (r *runner) peer(name, picture string, runs int) (float64, error) {
	timings, err := r.Python(name, string(r.Folder), slices.Repeat([]string{picture}, runs)...)
	if err != nil {
		return 0, err
	}
	if i := slices.IndexFunc(timings, func(timing peers.Timing) bool { return timing.Error != "" }); i >= 0 {
		return 0, fmt.Errorf("%s on %s: %s", name, picture, timings[i].Error)
	}
	return timings[runs-1].Seconds, nil
}
