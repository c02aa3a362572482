// Package regions merges the clusters of a spectral embedding into the regions a person would draw.
//
// The clusters are cut into superpixels, and neighbours are merged, likeliest first, by a small trained model of
// whether a person would put them together. The program segment/internal/regions/fit fits it.
package regions

import (
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/internal/cielab"
	"github.com/spectralseg/spectralseg/internal/unionfind"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

// bins is the length of the histogram of each colour channel.
const bins = 12

// A region holds sums over its nodes, so that two are merged by adding.
type region struct {
	area         float32
	color        [3]float32
	colorSquares float32
	histogram    [3 * bins]float32
	point        []float64 // in the embedding
	pointSquares float64
	y            float32 // in units of the grid's mean side
	inner        float32 // contour strength on the sides within
	perimeter    float32 // the sides shared with other regions
	frame        float32 // the nodes on the edge of the picture, or of what is kept of it
	looks        looks

	borders    []int32 // some may have ended
	scoredArea float32 // the area when all its borders were last scored
}

// A border holds sums over the sides that two regions share.
type border struct {
	a, b           int32
	length         float32
	strength       float32
	root           float32 // square roots of the strengths, which a gap in the contour lowers more
	colorStep      float32
	pointStep      float32
	foregroundStep float32
	version        int32 // raised with each new cost; negative once the border has ended
}

// A Map is a partition of a graph's vertices into regions, which merging makes coarser.
type Map struct {
	// Tuning starts as that for the kind of graph.
	Tuning Tuning

	clusters     []int   // of k-means, for each vertex
	superpixel   []int32 // of each vertex
	sets         unionfind.Sets
	regions      []region // indexed by the superpixel that stands for the set
	borders      []border
	count        int
	area         float32
	spread       float64 // the variance of the whole embedding
	contrast     float32 // the variance of the whole picture's colour
	colorfulness float32 // the part of it that is not lightness
	foreground   float32 // the share of the picture that is its foreground
	frameShare   float32 // the share of the nodes that lie on its edge
	toward       []int32 // scratch: for each region, 1 + its border with the region being merged
}

// New returns the map of the superpixels of the given clusters of g's vertices.
func New(g *pixelgraph.Graph, e *spectral.Embedding, cluster []int) *Map {
	sides, foreground := sidesOf(g), foregroundByVertex(g)
	m := &Map{Tuning: tuningFor(g), area: float32(len(cluster)), clusters: cluster}
	m.superpixel, m.count = superpixels(sides, splitByForeground(cluster, foreground))
	m.sets, m.regions, m.toward = unionfind.New(m.count), make([]region, m.count), make([]int32, m.count)
	points := shapePoints(e)
	colors := m.sumNodes(g, points)
	m.sumLooks(g)
	m.sumSides(sides, colors, points, foreground)

	whole := region{point: make([]float64, points.dims)}
	for i := range m.regions {
		whole.add(&m.regions[i])
	}
	m.spread, m.contrast, m.foreground = whole.pointVariance(), whole.colorVariance(), whole.foreground()
	m.frameShare = whole.frame / whole.area
	m.colorfulness = chromaVariance(colors, whole.meanColor())
	return m
}

func chromaVariance(colors [][3]float32, mean [3]float32) float32 {
	var sum float64
	for _, c := range colors {
		sum += float64(cielab.SquaredDistance([3]float32{mean[0], c[1], c[2]}, mean))
	}
	return float32(sum / float64(len(colors)))
}

// sumNodes returns each vertex's colour.
func (m *Map) sumNodes(g *pixelgraph.Graph, points points) [][3]float32 {
	sums := make([]float64, m.count*points.dims)
	for i := range m.regions {
		m.regions[i].point = sums[i*points.dims:][:points.dims]
	}
	colors := make([][3]float32, len(m.superpixel))
	unit := float32(1 / math.Sqrt(float64(len(g.Vertex))))
	for y := range g.Height {
		for x, v := range g.Vertex[y*g.Width:][:g.Width] {
			if v < 0 {
				continue
			}
			r := &m.regions[m.superpixel[v]]
			colors[v] = g.Colors[y*g.Width+x]
			r.addNode(colors[v], points.of(v))
			r.y += float32(y) * unit
			if onRim(g, x, y) {
				r.frame++
			}
		}
	}
	return colors
}

func onRim(g *pixelgraph.Graph, x, y int) bool {
	node := y*g.Width + x
	return x == 0 || y == 0 || x == g.Width-1 || y == g.Height-1 ||
		min(g.Vertex[node-1], g.Vertex[node+1], g.Vertex[node-g.Width], g.Vertex[node+g.Width]) < 0
}

func (r *region) addNode(color [3]float32, point []float32) {
	r.area++
	for c, v := range color {
		r.color[c] += v
		r.colorSquares += v * v
		// Each value is shared between two bins. Those of a* and b* are narrowest around grey, where most colours are.
		position := v / 100
		if c > 0 {
			position = 0.5 + 0.6*v/(abs(v)+20)
		}
		if position < 0 { // min and max are slow on floats
			position = 0
		} else if position > 0.9999 {
			position = 0.9999
		}
		position *= bins - 1
		bin := int(position)
		r.histogram[c*bins+bin] += float32(bin+1) - position
		r.histogram[c*bins+bin+1] += position - float32(bin)
	}
	var squares float64
	for d, v := range point {
		r.point[d] += float64(v)
		squares += float64(v) * float64(v)
	}
	r.pointSquares += squares
}

func (m *Map) sumSides(sides []side, colors [][3]float32, points points, foreground []float32) {
	for i := range sides {
		s := &sides[i]
		a, b := m.superpixel[s.a], m.superpixel[s.b]
		if a == b {
			m.regions[a].inner += s.strength
			continue
		}
		var step float32
		q := points.of(s.b)
		for d, p := range points.of(s.a) {
			step += (p - q[d]) * (p - q[d])
		}
		m.borderBetween(a, b).add(&border{
			length: 1, strength: s.strength, root: sqrt(s.strength),
			colorStep: sqrt(cielab.SquaredDistance(colors[s.a], colors[s.b])), pointStep: sqrt(step), foregroundStep: abs(foreground[s.a] - foreground[s.b]),
		})
		m.regions[a].perimeter++
		m.regions[b].perimeter++
	}
}

// borderBetween finds the border of two regions, or starts it.
func (m *Map) borderBetween(a, b int32) *border {
	if len(m.regions[a].borders) > len(m.regions[b].borders) {
		a, b = b, a
	}
	for _, i := range m.regions[a].borders {
		if !m.borders[i].ended() && m.borders[i].other(a) == b {
			return &m.borders[i]
		}
	}
	i := int32(len(m.borders))
	m.borders = append(m.borders, border{a: a, b: b})
	m.regions[a].borders, m.regions[b].borders = append(m.regions[a].borders, i), append(m.regions[b].borders, i)
	return &m.borders[i]
}

// Clone returns a copy that can be merged without changing m.
func (m *Map) Clone() *Map {
	c := *m
	c.sets, c.regions, c.borders, c.toward = slices.Clone(m.sets), slices.Clone(m.regions), slices.Clone(m.borders), slices.Clone(m.toward)
	for i := range c.regions {
		r := &c.regions[i]
		r.point, r.borders = slices.Clone(r.point), slices.Clone(r.borders)
	}
	return &c
}

// Count returns the number of regions.
func (m *Map) Count() int { return m.count }

// Labels returns each vertex's region, numbered from 0 in order of appearance.
func (m *Map) Labels() []int {
	labels, number, count := make([]int, len(m.superpixel)), make([]int, len(m.regions)), 0
	for v, superpixel := range m.superpixel {
		root := m.sets.Find(int(superpixel))
		if number[root] == 0 {
			count++
			number[root] = count
		}
		labels[v] = number[root] - 1
	}
	return labels
}

func (r *region) add(other *region) {
	r.area += other.area
	for c, v := range other.color {
		r.color[c] += v
	}
	for i, v := range other.histogram {
		r.histogram[i] += v
	}
	for d, v := range other.point {
		r.point[d] += v
	}
	r.colorSquares += other.colorSquares
	r.pointSquares += other.pointSquares
	r.y += other.y
	r.inner += other.inner
	r.perimeter += other.perimeter
	r.frame += other.frame
	r.looks.add(&other.looks)
}

func (b *border) add(other *border) {
	b.length += other.length
	b.strength += other.strength
	b.root += other.root
	b.colorStep += other.colorStep
	b.pointStep += other.pointStep
	b.foregroundStep += other.foregroundStep
}

func (b *border) other(region int32) int32 { return b.a + b.b - region }
func (b *border) ended() bool              { return b.version < 0 }

func abs(v float32) float32  { return math.Float32frombits(math.Float32bits(v) &^ (1 << 31)) }
func sqrt(v float32) float32 { return float32(math.Sqrt(float64(v))) }
