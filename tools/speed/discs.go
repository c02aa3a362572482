package main

import (
	"fmt"
	"image/color"
	"image/png"

	"github.com/disintegration/imaging"

	"github.com/spectralseg/spectralseg/internal/testkit/scene"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// printDiscs times the count of about 2,000 discs on 4 megapixels, and of ten times both.
func (r *runner) printDiscs() error {
	fmt.Print("\n| discs | picture | found | other segments | whole process | peak memory |\n|--:|--:|--:|--:|--:|--:|\n")
	if err := r.printCount(45, 45); err != nil {
		return err
	}
	return r.printCount(150, 135)
}

func (r *runner) printCount(columns, rows int) error {
	const pitch, radius, noise, leastOverlap = 45, 10, 5, 0.8
	agar, cream := color.NRGBA{R: 70, G: 95, B: 50, A: 255}, color.NRGBA{R: 225, G: 220, B: 170, A: 255}
	discs, path := scene.Scattered(columns, rows, pitch, radius, cream), r.Path("discs.png")
	picture, truth := scene.DrawDiscs(columns*pitch, rows*pitch, agar, noise, discs)
	if err := imaging.Save(picture, path, imaging.PNGCompressionLevel(png.BestSpeed)); err != nil {
		return err
	}
	v, err := r.medians([]string{path}, func(path string) ([]float64, error) {
		ours, err := r.segment(path)
		return []float64{ours.Seconds, ours.Megabytes}, err
	})
	if err != nil {
		return err
	}
	stored, err := imaging.Open(r.Path("out/discs.mask.png"))
	if err != nil {
		return err
	}
	m, err := mask.FromImage(stored)
	if err != nil {
		return err
	}
	matched := scene.Matched(m, truth, leastOverlap) // with the ground
	fmt.Printf("| %d | %.0f MP | %d | %d | %s | %.0f MB |\n",
		len(discs), float64(len(m.Labels))/1e6, matched-1, m.Segments()-matched, duration(v[0]), v[1])
	return nil
}
