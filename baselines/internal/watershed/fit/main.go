// Watershed tunes the constants by which the watershed baseline chooses its markers, and prints them.
//
// Usage:
//
//	go run ./baselines/internal/watershed/fit FOLDER
//
// FOLDER holds the training set of BSDS500 as images/NAME.jpg and truth/NAME_N.png.
package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"os"

	"github.com/spectralseg/spectralseg/baselines/internal/watershed"
	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/internal/testkit/dataset"
	"github.com/spectralseg/spectralseg/segment/mask"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 {
		log.Fatal("usage: watershed FOLDER")
	}
	examples, err := dataset.Load(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	terrains := make([]*watershed.Terrain, len(examples))
	for i, e := range examples {
		terrains[i] = must(watershed.NewTerrain(context.Background(), must(raster.New(e.Image, nil)), false))
	}
	s := search{merit: func(p watershed.Params) float64 { return merit(examples, terrains, p) }}
	s.best = watershed.Params{Lightness: 0.5, RedGreen: 3, YellowBlue: 3, Roughness: 60, Contrast: 2, AreaPower: 0.5, Distinct: 25}
	s.score = s.merit(s.best)
	p := &s.best
	for _, factor := range []float64{1.4, 1.2} {
		for _, v := range []*float32{&p.Distinct, &p.AreaPower, &p.Contrast, &p.Lightness, &p.Roughness, &p.RedGreen, &p.YellowBlue} {
			if !s.climb(v, factor) {
				s.climb(v, 1/factor)
			}
		}
	}
	fmt.Printf("%+v\n", s.best)
}

// A search improves one constant at a time.
type search struct {
	merit func(watershed.Params) float64
	best  watershed.Params
	score float64
}

// climb multiplies v, a field of s.best, by factor for as long as that pays, and reports whether it did.
func (s *search) climb(v *float32, factor float64) (moved bool) {
	const typicalShare = 0.04
	for {
		old := s.best
		*v *= float32(factor)
		// Whatever the power, merging regions of a typical size stays as far from the limit as it was.
		s.best.Distinct *= float32(math.Pow(typicalShare, float64(s.best.AreaPower-old.AreaPower)))
		score := s.merit(s.best)
		if score <= s.score || s.best.Lightness > 1 {
			s.best = old
			return moved
		}
		s.score, moved = score, true
		log.Printf("%.4f %+v", score, s.best)
	}
}

// merit is the mean of covering plus Rand index, with the number of segments chosen and with 4.
// Covering alone would favour one large segment.
func merit(examples []dataset.Example, terrains []*watershed.Terrain, p watershed.Params) float64 {
	ks := []int{0, 4}
	total := 0.0
	for i, e := range examples {
		for _, k := range ks {
			m := must(terrains[i].Segment(context.Background(), k, 0.5, p))
			for _, truth := range e.Truths {
				scores := must(mask.Compare(m, truth))
				total += (scores.Covering + scores.PRI) / float64(len(e.Truths))
			}
		}
	}
	return total / float64(len(examples)*len(ks))
}

func must[T any](v T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return v
}
