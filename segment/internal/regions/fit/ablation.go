package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"image"

	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/internal/testkit/dataset"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/internal/refine"
	"github.com/spectralseg/spectralseg/segment/internal/regions"
	"github.com/spectralseg/spectralseg/segment/mask"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

// graphed is an example with its graph.
type graphed struct {
	dataset.Example
	graph   *pixelgraph.Graph
	refiner *refine.Refiner
}

func buildGraphs(ctx context.Context, folder string, opts pixelgraph.Options) ([]graphed, error) {
	examples, err := dataset.Load(folder)
	if err != nil {
		return nil, err
	}
	all := make([]graphed, len(examples))
	for i, e := range examples {
		picture, err := raster.New(e.Image, nil)
		if err != nil {
			return nil, err
		}
		g, err := pixelgraph.Build(ctx, picture, opts)
		if err != nil {
			return nil, err
		}
		refiner, err := refine.New(ctx, picture, g.Bounds, len(g.Vertex), false)
		if err != nil {
			return nil, err
		}
		all[i] = graphed{e, g, refiner}
	}
	return all, nil
}

func (e graphed) mask(ctx context.Context, labels []int) (*mask.Mask, error) {
	return e.refiner.Upsample(ctx, nodeMask(image.Pt(e.graph.Width, e.graph.Height), labels))
}

// A labeller puts the vertices of a graph into k regions, or with 0 into as many as it chooses.
type labeller func(g *pixelgraph.Graph, k int) ([]int, error)

// ablate prints the scores of the pipeline, and of k-means alone, with each kind of evidence.
func ablate(ctx context.Context, trials, regionSet, subjectSet string, opts pixelgraph.Options) error {
	kinds := []evidence{everything, noEigenvectors}
	if opts.Model != nil {
		kinds = []evidence{everything, noHubs, noEigenvectors}
	}
	scenes, err1 := buildGraphs(ctx, regionSet, opts)
	subjects, err2 := buildGraphs(ctx, subjectSet, opts)
	if err := errors.Join(err1, err2); err != nil {
		return err
	}
	fmt.Println("| | covering | covering, k = 4 | subject's IoU, k = 2 |\n|---|--:|--:|--:|")
	for _, e := range kinds {
		model, err := e.model(ctx, trials, opts, scenes[0].graph)
		if err != nil {
			return err
		}
		if err := printRow(ctx, string(e), e.merged(ctx, model), scenes, subjects); err != nil {
			return err
		}
		if e != noEigenvectors {
			if err := printRow(ctx, string(e)+", k-means alone", e.clustered(ctx), scenes, subjects); err != nil {
				return err
			}
		}
	}
	return nil
}

// model fits one for the evidence. The shipped one, robbed of inputs that it relies on, would make an unfair comparison.
func (e evidence) model(ctx context.Context, folder string, opts pixelgraph.Options, g *pixelgraph.Graph) (*regions.Model, error) {
	if e == everything {
		return regions.Fitted(g)
	}
	trials, err := readTrials(ctx, folder, opts, e)
	if err != nil {
		return nil, err
	}
	return fit(ctx, trials)
}

func (e evidence) merged(ctx context.Context, model *regions.Model) labeller {
	return func(g *pixelgraph.Graph, k int) ([]int, error) {
		m, err := e.superpixels(ctx, g)
		if err != nil {
			return nil, err
		}
		err = m.MergeTo(ctx, model.Judge, k, 0.5)
		return m.Labels(), err
	}
}

// clustered is the textbook's method: k-means on k - 1 eigenvectors, with no merging. It cannot choose, and takes 8.
func (e evidence) clustered(ctx context.Context) labeller {
	return func(g *pixelgraph.Graph, k int) ([]int, error) {
		k = cmp.Or(k, 8)
		embedding, err := regions.Embed(ctx, e.graph(g), k-1)
		if err != nil {
			return nil, err
		}
		return embedding.Cluster(ctx, k, spectral.ClusterOptions{})
	}
}

func printRow(ctx context.Context, name string, label labeller, scenes, subjects []graphed) error {
	segment := func(e graphed, k int) (*mask.Mask, error) {
		labels, err := label(e.graph, k)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", e.Name, err)
		}
		return e.mask(ctx, labels)
	}
	fmt.Print("| ", name)
	for _, k := range []int{0, 4} {
		var tally dataset.Tally
		for _, e := range scenes {
			m, err := segment(e, k)
			if err != nil {
				return err
			}
			if err := tally.Add(m, e.Truths); err != nil {
				return err
			}
		}
		scores, _ := tally.Means()
		fmt.Printf(" | %.3f", scores.Covering)
	}
	overlaps := 0.0
	for _, e := range subjects {
		m, err := segment(e, 2)
		if err != nil {
			return err
		}
		overlaps += subjectOverlap(m, e.Truths[0])
	}
	fmt.Printf(" | %.3f |\n", overlaps/float64(len(subjects)))
	return nil
}
