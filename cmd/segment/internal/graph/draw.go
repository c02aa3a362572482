package graph

import (
	"context"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/cli"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/graph/graphdraw"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

const drawHelp = `Draw places each vertex by its entries in eigenvectors 2 and 3 of the Laplacian (Hall's drawing), writes
NAME.drawing.svg, and prints the energy: the sum over the edges of weight times squared length.
Components are drawn apart. Vertices that land on one point are spread over a pale disc around it.`

const drawExamples = `  segment graph draw grid:12x18 -o grid.png
  segment graph draw friends.csv -k 3 --labels --csv places.csv
  segment graph draw buckyball --dims 3
  segment graph draw dodecahedron --vectors -1,-2
  segment graph draw dodecahedron --pin 1,2,3,4,5`

const smallestPNG, largestPNG = 16, 8000

type drawTask struct {
	output, csv, laplacian string
	vectors                []int
	pins                   []string
	dims, clusters, pixels int
	labels                 bool
}

type drawResult struct {
	graphFacts
	Energy      float64   `json:"energy"`
	Vectors     []int     `json:"vectors,omitempty"`
	Eigenvalues []float64 `json:"eigenvalues,omitempty"`
}

func newDrawCommand(shared *graphFlags) *cobra.Command {
	t := &drawTask{}
	cmd := &cobra.Command{
		Use:     "draw GRAPH",
		Short:   "Draw a graph by its eigenvectors",
		Long:    drawHelp + seeGraphHelp,
		Example: drawExamples,
		Args:    namedArgs,
		RunE:    shared.runner(t),
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVarP(&t.output, "output", "o", ".", "write to `PATH`: a folder, or an .svg, .png or (in 3-D) .html file")
	flags.IntVar(&t.dims, "dims", 2, "draw in `D` dimensions: 2, or 3 for a page in which the drawing turns")
	flags.IntSliceVar(&t.vectors, "vectors", nil, "the `LIST` of eigenvectors for the axes, where -1 is the highest (default 2,3 or 2,3,4)")
	addLaplacianFlag(cmd, &t.laplacian, combinatorial)
	flags.StringSliceVar(&t.pins, "pin", nil, "nail these `VERTICES` to a polygon and let the rest settle (Tutte)")
	flags.IntVarP(&t.clusters, "clusters", "k", 0, "colour the vertices by `N` clusters")
	flags.BoolVar(&t.labels, "labels", false, "write each vertex's name beside it")
	flags.IntVar(&t.pixels, "pixels", 1600, "give a PNG `N` pixels on its longer side")
	flags.StringVar(&t.csv, "csv", "", "write the coordinates to `FILE.csv`")
	return cmd
}

func (t *drawTask) extension() string { return strings.ToLower(filepath.Ext(t.output)) }

func (t *drawTask) check(r *graphRun) (err error) {
	if err := t.checkAxes(r.cmd.Flags().Changed); err != nil {
		return err
	}
	flag, extensions := "-o", []string{".svg", ".png"}
	if t.dims == 3 {
		flag, extensions = "in three dimensions, -o", []string{".html"}
	}
	if t.output, err = r.outputPath(flag, t.output, "drawing", extensions...); err != nil {
		return err
	}
	switch {
	case r.cmd.Flags().Changed("pixels") && t.extension() != ".png":
		return cli.Usagef("--pixels is for a PNG: add -o NAME.png")
	case t.pixels < smallestPNG || t.pixels > largestPNG:
		return cli.Usagef("--pixels must be from %d to %d, not %d", smallestPNG, largestPNG, t.pixels)
	case t.csv != "":
		if t.csv, err = r.outputPath("--csv", t.csv, "coordinates", ".csv"); err != nil {
			return err
		}
	}
	return checkClusters(r, t.clusters)
}

// checkAxes settles the dimensions and the eigenvectors, each of which may follow from the other.
func (t *drawTask) checkAxes(given func(flag string) bool) error {
	if !given("dims") && (len(t.vectors) == 3 || t.extension() == ".html" && !given("vectors")) {
		t.dims = 3
	}
	switch {
	case t.dims != 2 && t.dims != 3:
		return cli.Usagef("--dims must be 2 or 3, not %d", t.dims)
	case given("pin") && (t.dims == 3 || given("vectors") || given("laplacian")):
		return cli.Usagef("--pin draws in the plane and without eigenvectors: it takes no --dims 3, --vectors or --laplacian")
	case given("pin") && len(t.pins) < 3:
		return cli.Usagef("--pin needs at least 3 vertices, such as 1,2,3")
	case given("pin"):
	case !given("vectors"):
		t.vectors = []int{2, 3, 4}[:t.dims]
	case len(t.vectors) != t.dims || slices.Contains(t.vectors, 0) || slices.Contains(t.vectors, 1) ||
		len(slices.Compact(slices.Sorted(slices.Values(t.vectors)))) < t.dims:
		return cli.Usagef("--vectors takes %d different numbers from 2 up (eigenvector 1 is constant) or from -1, the highest, down", t.dims)
	}
	return checkLaplacian(t.laplacian)
}

func (t *drawTask) do(ctx context.Context, r *graphRun) (any, error) {
	if t.labels && r.Vertices > graphdraw.MaxLabels {
		return nil, cli.Usagef("--labels has room for %d vertices, not %d", graphdraw.MaxLabels, r.Vertices)
	}
	figure := graphdraw.Figure{Title: filepath.Base(r.Input), Weights: r.graph.Weights, Name: r.graph.Name, Labels: t.labels}
	drawing, err := t.place(ctx, r, &figure)
	if err != nil {
		return nil, err
	}
	if t.clusters > 0 {
		if figure.Part, _, err = r.clusters(ctx, t.clusters); err != nil {
			return nil, err
		}
		numberBySize(figure.Part)
	}
	figure.Axes = drawing.Packed()
	if err := t.show(ctx, r, figure); err != nil {
		return nil, err
	}
	if t.csv != "" {
		err = r.writeTable(t.csv, coordinateColumns(drawing, figure)...)
	}
	r.sayf("energy %.10g", drawing.Energy)
	for a, value := range drawing.Values {
		r.sayf("%c from eigenvector %d, with eigenvalue %.10g", "xyz"[a], t.vectors[a], value)
	}
	return drawResult{r.graphFacts, drawing.Energy, t.vectors, drawing.Values}, err
}

// place finds the coordinates, and tells the figure which vertices are pinned.
func (t *drawTask) place(ctx context.Context, r *graphRun, figure *graphdraw.Figure) (*spectral.Drawing, error) {
	for _, name := range t.pins {
		v, err := r.vertex(strings.TrimSpace(name))
		if err != nil {
			return nil, err
		}
		if slices.Contains(figure.Pinned, v) {
			return nil, cli.Usagef("--pin names %q twice", name)
		}
		figure.Pinned = append(figure.Pinned, v)
	}
	if figure.Pinned != nil {
		return spectral.Tutte(ctx, r.graph.Weights, figure.Pinned)
	}
	if err := t.checkVectors(r.Vertices); err != nil && r.cmd.Flags().Changed("vectors") {
		return nil, err
	}
	if err := r.checkMemory(max(slices.Max(t.vectors), 0) - min(slices.Min(t.vectors), 0)); err != nil {
		return nil, err
	}
	if r.Components > 1 {
		r.notef("each of the %d components is drawn alone, and the figures are sums over them", r.Components)
	}
	return spectral.Draw(ctx, r.graph.Weights, spectral.DrawOptions{Vectors: t.vectors, Normalized: t.laplacian == normalized})
}

// checkVectors refuses the numbers that only the size of the graph shows to be wrong.
func (t *drawTask) checkVectors(vertices int) error {
	for _, number := range t.vectors {
		switch {
		case number > vertices || number < -vertices:
			return cli.Usagef("a graph of %s has no eigenvector %d", countedVertices(vertices), number)
		case number == -vertices:
			return cli.Usagef("in a graph of %s, eigenvector %d is the constant one", countedVertices(vertices), number)
		case number < 0 && slices.Contains(t.vectors, vertices+1+number):
			return cli.Usagef("in a graph of %s, eigenvectors %d and %d are the same", countedVertices(vertices), vertices+1+number, number)
		}
	}
	return nil
}

func (t *drawTask) show(ctx context.Context, r *graphRun, figure graphdraw.Figure) error {
	const manyEdges = 500_000
	layout := graphdraw.Place(figure)
	if coincident := layout.Coincident(); coincident > 0 {
		r.notef("%d vertices share their point with another, and are shown spread around it", coincident)
	}
	if t.extension() == ".png" {
		return r.write(t.output, func(w io.Writer) error { return layout.WritePNG(ctx, w, t.pixels) })
	}
	if r.Edges > manyEdges {
		r.notef("a viewer will be slow to show %d edges; -o NAME.png writes a small file", r.Edges)
	}
	if t.dims == 3 {
		return r.write(t.output, layout.WriteHTML)
	}
	return r.write(t.output, layout.WriteSVG)
}

// coordinateColumns gives each vertex's own coordinates and, if there are several pieces, its place among them.
func coordinateColumns(drawing *spectral.Drawing, figure graphdraw.Figure) []vertexColumn {
	var columns []vertexColumn
	for a, axis := range drawing.Axes {
		columns = append(columns, realColumn("xyz"[a:a+1], axis))
	}
	if slices.Max(drawing.Piece) > 0 {
		columns = append(columns, labelColumn("component", drawing.Piece))
		for a, axis := range figure.Axes {
			columns = append(columns, realColumn("packed_"+"xyz"[a:a+1], axis))
		}
	}
	if figure.Part != nil {
		columns = append(columns, labelColumn("part", figure.Part))
	}
	return columns
}
