package main

import (
	"fmt"
	"strings"
)

var stages = []string{"read", "graph", "eigen", "cluster", "refine", "write", "total"}

func (r *runner) printGrowth() error {
	fmt.Printf("\n| picture | nodes | %s | peak memory |\n|---|%s\n", strings.Join(stages, " | "), strings.Repeat("--:|", len(stages)+2))
	if err := r.printStages("as given", r.pictures, "100"); err != nil {
		return err
	}
	for _, row := range []struct {
		width, height int
		size          string
	}{
		{1000, 1000, "100"}, {1000, 1000, "200"}, {1000, 1000, "500"}, {1000, 1000, "0"},
		{2000, 1500, "100"}, {4000, 3000, "100"}, {8000, 6000, "100"},
	} {
		picture, err := r.enlarged(row.width, row.height)
		if err != nil {
			return err
		}
		if err := r.printStages(fmt.Sprintf("%d MP", row.width*row.height/1e6), []string{picture}, row.size); err != nil {
			return err
		}
	}
	return nil
}

func (r *runner) printStages(label string, pictures []string, size string) error {
	v, err := r.medians(pictures, func(picture string) ([]float64, error) {
		ours, err := r.segment(picture, "--size", size)
		values := []float64{float64(ours.Nodes), ours.Megabytes}
		for _, stage := range stages {
			values = append(values, ours.Stages[stage])
		}
		return values, err
	})
	if err != nil {
		return err
	}
	fmt.Printf("| %s | %.0f |", label, v[0])
	for _, seconds := range v[2:] {
		fmt.Printf(" %s |", duration(seconds))
	}
	fmt.Printf(" %.0f MB |\n", v[1])
	return nil
}
