package segment

import (
	"context"

	"github.com/spectralseg/spectralseg/internal/cielab"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/internal/label"
	"github.com/spectralseg/spectralseg/segment/internal/ncut"
	"github.com/spectralseg/spectralseg/segment/internal/regions"
)

// route chooses the labeller for a cut. Nothing else does.
func (a *Analysis) route(opts CutOptions) (label.Labeller, label.Request) {
	g, r := a.graph, opts.request()
	if isFlat(g) && (r.K == 0 || opts.Method == Recursive || a.nodes() == len(g.Vertex)) {
		r.K = 1
	}
	switch {
	case r.Markers != nil:
		return a.walker, r
	case opts.Method == Recursive:
		return a.recursive(), r
	case opts.Method == KMeans || g.Contours == nil:
		return regions.KMeans{Labeller: a.regions}, r
	case g.Field != nil:
		return a.instances, r
	case r.K > 1 && r.K <= regions.PlanFor(r.K).Vectors && isSilhouette(g):
		return silhouette{a}, r
	}
	return a.regions, r
}

// isFlat reports whether all vertices have one colour, so that any outline would be made up.
func isFlat(g *pixelgraph.Graph) bool {
	const roundingError = 1e-4
	first := -1
	for node, v := range g.Vertex {
		if v == 0 {
			first = node
		}
		if v > 0 && cielab.SquaredDistance(g.Colors[node], g.Colors[first]) > roundingError {
			return false
		}
	}
	return true
}

// isSilhouette reports whether the kept pixels are one plain shape, of which only the outline says where to cut.
func isSilhouette(g *pixelgraph.Graph) bool {
	const plainSpread = 2.5 // in CIE L*a*b* units: about what the eye can just tell apart
	var colors cielab.Sum
	for node, v := range g.Vertex {
		if v >= 0 {
			colors.Add(g.Colors[node])
		}
	}
	if colors.Count == len(g.Vertex) {
		return false
	}
	mean, squares := colors.Mean(), 0.0
	for node, v := range g.Vertex {
		if v >= 0 {
			squares += float64(cielab.SquaredDistance(g.Colors[node], mean))
		}
	}
	return squares < plainSpread*plainSpread*float64(colors.Count)
}

// A silhouette is cut at its necks. All edges weigh the same, since any contours are those of noise.
type silhouette struct{ *Analysis }

func (s silhouette) Label(ctx context.Context, r label.Request) (*label.Labelling, error) {
	answer, err := s.regions.Label(ctx, r) // for the graph's own eigenpairs
	if err != nil {
		return nil, err
	}
	weights := s.graph.Weights.Submatrix(label.Range(s.nodes())) // a copy
	for v := range weights.Size() {
		_, row := weights.Row(v)
		for i := range row {
			row[i] = 1
		}
	}
	parted, err := ncut.NewLabeller(weights, 0, s.graph.Order()[:s.nodes()]).Label(ctx, r)
	answer.Labels, answer.Clusters, answer.Embedding, answer.Eigen = parted.Labels, nil, nil, answer.Eigen+parted.Eigen
	return answer, err
}
