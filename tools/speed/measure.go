package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"image/jpeg"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"time"

	"github.com/disintegration/imaging"

	"github.com/spectralseg/spectralseg/segment/imagefile"
	"github.com/spectralseg/spectralseg/tools/internal/peers"
)

// An outcome is one run of segment on one picture.
type outcome struct {
	peers.Process  `json:"-"`
	Nodes, Patches int
	Eigenvalues    []float64
	Stages         map[string]float64 `json:"seconds"`
}

func (r *runner) segment(picture string, flags ...string) (outcome, error) {
	p, err := peers.Run(append([]string{r.Path("segment"), picture, "-o", r.Path("out"), "--json"}, flags...)...)
	o := outcome{Process: p}
	if err != nil {
		return o, err
	}
	return o, json.Unmarshal(p.Stdout, &o)
}

// wallSeconds times a build of segment as a whole process.
func (r *runner) wallSeconds(binary string, args ...string) (float64, error) {
	start := time.Now()
	if output, err := exec.Command(binary, append([]string{"-o", r.Path("out")}, args...)...).CombinedOutput(); err != nil {
		return 0, fmt.Errorf("%s: %w\n%s", binary, err, output)
	}
	return time.Since(start).Seconds(), nil
}

// medians measures each picture r.repeat times. For each of measure's results it returns the median over the
// pictures of the median over the runs.
func (r *runner) medians(pictures []string, measure func(picture string) ([]float64, error)) ([]float64, error) {
	var ofPictures [][]float64
	for _, picture := range pictures {
		var ofRuns [][]float64
		for range r.repeat {
			values, err := measure(picture)
			if err != nil {
				return nil, err
			}
			ofRuns = append(ofRuns, values)
		}
		ofPictures = append(ofPictures, columnMedians(ofRuns))
	}
	return columnMedians(ofPictures), nil
}

func columnMedians(rows [][]float64) []float64 {
	medians, column := make([]float64, len(rows[0])), make([]float64, len(rows))
	for c := range medians {
		for i, row := range rows {
			column[i] = row[c]
		}
		slices.Sort(column)
		medians[c] = (column[(len(rows)-1)/2] + column[len(rows)/2]) / 2
	}
	return medians
}

// enlarged returns the path of the first picture as a JPEG of the given size, with a camera's noise.
func (r *runner) enlarged(width, height int) (string, error) {
	path := r.Path(fmt.Sprintf("%dx%d.jpg", width, height))
	if _, err := os.Stat(path); err == nil {
		return path, nil
	}
	source, err := imagefile.Read(context.Background(), r.pictures[0], imagefile.Options{})
	if err != nil {
		return "", err
	}
	large := imaging.Resize(source.Image, width, height, imaging.CatmullRom)
	rng := rand.New(rand.NewPCG(1, 1))
	for i, v := range large.Pix {
		if i%4 < 3 {
			large.Pix[i] = uint8(min(max(float64(v)+3*rng.NormFloat64(), 0), 255))
		}
	}
	var file bytes.Buffer
	if err := jpeg.Encode(&file, large, &jpeg.Options{Quality: 92}); err != nil {
		return "", err
	}
	return path, os.WriteFile(path, file.Bytes(), 0o644)
}
