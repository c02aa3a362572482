package figure

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"
	"strings"

	"github.com/disintegration/imaging"

	"github.com/spectralseg/spectralseg/internal/cielab"
	"github.com/spectralseg/spectralseg/internal/look"
	"github.com/spectralseg/spectralseg/internal/phrase"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// stepSide is the longer side of a step's panel.
const stepSide = 520

// Steps draws the method stage by stage, from the result of one with a graph, and its overlay.
func Steps(title string, r *segment.Result, overlay image.Image) image.Image {
	g := r.Graph
	// Charts need room both ways, so a strip stands in a frame.
	size := g.Bounds.Size().Mul(stepSide).Div(max(g.Bounds.Dx(), g.Bounds.Dy()))
	frame := image.Pt(max(size.X, stepSide*2/3), max(size.Y, stepSide*2/3))
	var panels []Panel
	add := func(img image.Image, caption string) {
		panels = append(panels, Panel{framed(img, frame), fmt.Sprintf("%d. %s", len(panels)+1, caption)})
	}
	shrunk := nodePicture(g, func(node, _ int) color.RGBA { return cielab.ToSRGB(g.Colors[node]) })
	add(shrunk, fmt.Sprintf("The shrunk picture\n%d × %d nodes, each a vertex", g.Width, g.Height))
	add(weightPicture(g), "The edge weights\nDark where a node's weakest edge is weak")

	vectors, why := EigenvectorPanels(r), WithoutEigenvectors(r)
	if why != "" {
		add(notice(frame, why).Image, "No eigenvectors")
	} else {
		chart, gap := spectrumChart(frame, r.Eigenvalues)
		add(chart, "The lowest eigenvalues\n"+gap)
		for _, panel := range vectors[:min(len(vectors), 3)] {
			add(panel.Image, panel.Caption+"; blue negative, red positive")
		}
	}
	if r.Clusters != nil {
		clusters := mask.New(g.Width, g.Height)
		for node, v := range g.Vertex {
			if v >= 0 {
				clusters.Labels[node] = uint16(r.Clusters[v] + 1)
			}
		}
		clusters.SortByArea()
		add(scatterChart(frame, r.Embedding, g, clusters), "The embedded points\nTheir directions, on two principal axes")
		tinted := nodePicture(g, func(node, _ int) color.RGBA {
			return mix(shrunk.RGBAAt(node%g.Width, node/g.Width), look.Tint(int(clusters.Labels[node])), 0.7)
		})
		add(tinted, "The clusters on the picture\nk-means made "+phrase.Count(clusters.Segments(), "cluster"))
	}
	outcome := phrase.Count(r.Mask.Segments(), "segment")
	if r.Clusters != nil && slices.Max(r.Clusters)+1 > r.Mask.Segments() {
		outcome = "Merged into " + outcome
	}
	add(imaging.Crop(overlay, g.Bounds), fmt.Sprintf("The result, at full size\n%s; normalized cut %s", outcome, scientific(r.NormalizedCut())))
	return Sheet(title, panels)
}

// nodePicture has a pixel for each node, which is transparent where that is no vertex.
func nodePicture(g *pixelgraph.Graph, paint func(node, vertex int) color.RGBA) *image.RGBA {
	nodes := image.NewRGBA(image.Rect(0, 0, g.Width, g.Height))
	for node, vertex := range g.Vertex {
		if vertex >= 0 {
			nodes.SetRGBA(node%g.Width, node/g.Width, paint(node, int(vertex)))
		}
	}
	return nodes
}

// weightPicture shows, on a logarithmic scale, the weakest edge from each node to the next in its row or column.
func weightPicture(g *pixelgraph.Graph) image.Image {
	const darkest = -8 // decimal logarithm
	return nodePicture(g, func(node, v int) color.RGBA {
		weakest := 1.0
		others, weights := g.Weights.Row(v)
		for i, other := range others {
			if right, below := node+1, node+g.Width; right%g.Width > 0 && other == g.Vertex[right] || below < len(g.Vertex) && other == g.Vertex[below] {
				weakest = min(weakest, weights[i])
			}
		}
		return mix(white, darkInk, min(math.Log10(weakest)/darkest, 1))
	})
}

func mix(a, b color.RGBA, share float64) color.RGBA {
	between := func(p, q uint8) uint8 { return uint8(float64(p) + share*(float64(q)-float64(p)) + 0.5) }
	return color.RGBA{between(a.R, b.R), between(a.G, b.G), between(a.B, b.B), 0xff}
}

// framed fits a picture into the middle of a white frame.
func framed(img image.Image, frame image.Point) image.Image {
	size := img.Bounds().Size()
	scale := min(float64(frame.X)/float64(size.X), float64(frame.Y)/float64(size.Y))
	size = image.Pt(max(int(float64(size.X)*scale+0.5), 1), max(int(float64(size.Y)*scale+0.5), 1))
	if frame.X-size.X < 8 && frame.Y-size.Y < 8 { // The grid's proportions differ a little from the picture's.
		size = frame
	}
	return imaging.PasteCenter(imaging.New(frame.X, frame.Y, white), Resize(img, size))
}

// notice is a panel of text, which breaks after a colon.
func notice(size image.Point, text string) Panel {
	page, pen := blank(size), newPen(regular(), min(size.X/22, 24), lightInk)
	lines := strings.SplitAfter(strings.ToUpper(text[:1])+text[1:]+".", ": ")
	for i, line := range lines {
		pen.write(page, line, image.Pt(0, (size.Y+(2*i-len(lines))*pen.lineHeight())/2), size.X, alignCentre)
	}
	return Panel{Image: page}
}
