package regions

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/spectralseg/spectralseg/internal/feature"
	"github.com/spectralseg/spectralseg/pixelgraph"
)

// nodesOf is one region, with plain definitions of what the features measure.
type nodesOf struct {
	g     *pixelgraph.Graph
	nodes []int
}

func (r nodesOf) area() float64 { return float64(len(r.nodes)) }

func (r nodesOf) mean(vector func(node int) []float32) []float64 {
	mean := make([]float64, len(vector(0)))
	for _, node := range r.nodes {
		for d, v := range vector(node) {
			mean[d] += float64(v) / r.area()
		}
	}
	return mean
}

func (r nodesOf) variance(vector func(node int) []float32) (sum float64) {
	mean := r.mean(vector)
	for _, node := range r.nodes {
		sum += squaredDistance(nodesOf{nodes: []int{node}}.mean(vector), mean) / r.area()
	}
	return sum
}

// texture is the contour on the sides within the region, for each node.
func (r nodesOf) texture() (sum float64) {
	for _, node := range r.nodes {
		if (node+1)%r.g.Width > 0 && slices.Contains(r.nodes, node+1) {
			sum += float64(r.g.Contours[node].Right)
		}
		if slices.Contains(r.nodes, node+r.g.Width) {
			sum += float64(r.g.Contours[node].Down)
		}
	}
	return sum / r.area()
}

func squaredDistance(p, q []float64) float64 { return math.Pow(floats.Distance(p, q, 2), 2) }

// Each model was trained on these meanings. A feature that changes its meaning needs a new name, and so a new fit.
func TestFeaturesMeanWhatTheirNamesSay(t *testing.T) {
	// In a grid of 7 x 6, the small region is a block of 3 x 2 in the top left corner.
	const width, height = 7, 6
	g, e := randomGrid(width, height)
	rng := rand.New(rand.NewPCG(2, 2))
	small, large, whole, clusters := nodesOf{g: g}, nodesOf{g: g}, nodesOf{g: g}, make([]int, width*height)
	for node := range clusters {
		features := make([]float32, len(feature.Vector{}))
		for d := range features {
			features[d] = rng.Float32() - 0.3
		}
		g.Features[node] = features
		if node%2 == 1 { // nodes share the features of their patch
			g.Features[node] = g.Features[node-1]
		}
		g.Contours[node] = pixelgraph.Sides{Right: faint * rng.Float32(), Down: faint * rng.Float32()}
		if whole.nodes = append(whole.nodes, node); node%width < 3 && node/width < 2 {
			small.nodes, clusters[node] = append(small.nodes, node), 1
			g.Subject[node] += 0.6
			g.Contours[node].Right /= 8
			g.Colors[node] = [3]float32{100, 0, 0}
			e.Points[2*node] *= 3
		} else {
			large.nodes = append(large.nodes, node)
			g.Colors[node][0] *= 0.8 // no bin of lightness is shared with the small region
			if node%2 == 0 {
				g.Colors[node][1], g.Colors[node][2] = 0, 0
			} else {
				g.Colors[node][1], g.Colors[node][2] = 40+g.Colors[node][1], -40+g.Colors[node][2]
			}
		}
	}
	color := func(node int) []float32 { return g.Colors[node][:] }
	point := func(node int) []float32 { return e.Points[2*node:][:2] }
	appearance := func(node int) []float32 { return g.Features[node][:feature.AppearanceDims] }
	grouping := func(node int) []float32 { return g.Features[node][feature.AppearanceDims:] }
	foreground := func(node int) []float32 { return g.Subject[node:][:1] }

	sides := [][2]int{{2, 3}, {9, 10}, {7, 14}, {8, 15}, {9, 16}}
	strengths := []float32{0.9, 0.2, 0.6, 0.5, 0.1}
	g.Contours[2].Right, g.Contours[9].Right = strengths[0], strengths[1]
	g.Contours[7].Down, g.Contours[8].Down, g.Contours[9].Down = strengths[2], strengths[3], strengths[4]
	var strength, root float64
	for _, s := range strengths {
		strength, root = strength+float64(s)/5, root+math.Sqrt(float64(s))/5
	}
	step := func(vector func(int) []float32) (mean float64) {
		for _, s := range sides {
			mean += floats.Distance(nodesOf{nodes: s[:1]}.mean(vector), nodesOf{nodes: s[1:]}.mean(vector), 2) / 5
		}
		return mean
	}
	between := func(vector func(int) []float32) float64 {
		return squaredDistance(small.mean(vector), large.mean(vector))
	}
	chroma := func(node int) []float32 { return color(node)[1:] }
	p, q := small.mean(appearance), large.mean(appearance)
	const smallRim, largeRim = 4.0, 18.0
	// Half of the large region is as grey as all of the small one, and the rest shares no bin with it. That makes
	// (1/4 / 3/2 + 1/2) / 2 for each of the two channels.
	const chiSquared = 2.0 / 3

	want := map[string]float64{
		"contourMean":          math.Log(strength + 0.005),
		"contourRoot":          root,
		"colorStep":            math.Log(step(color) + 0.5),
		"pointDistance":        math.Log(between(point) + 1e-3),
		"pointDistanceShare":   math.Log(between(point)/whole.variance(point) + 1e-4),
		"pointStep":            math.Log(step(point)/math.Sqrt(between(point)) + 1e-3),
		"smallPointSpread":     math.Log(small.variance(point)/between(point) + 1e-4),
		"largePointSpread":     math.Log(large.variance(point)/between(point) + 1e-4),
		"lightnessHistograms":  1,
		"chromaHistograms":     math.Sqrt(chiSquared),
		"lightnessDistance":    math.Log(between(color) - between(chroma) + 1),
		"chromaDistance":       math.Log(between(chroma) + 0.5),
		"smallColorSpread":     0,
		"largeColorSpread":     math.Log(large.variance(color) + 1),
		"smallTexture":         math.Log(small.texture() + 0.003),
		"largeTexture":         math.Log(large.texture() + 0.003),
		"pictureContrast":      math.Log(whole.variance(color) + 1),
		"pictureColorfulness":  math.Log(whole.variance(chroma) + 0.5),
		"smallArea":            math.Log(6.0 / 42),
		"largeArea":            math.Log(36.0 / 42),
		"smallBorderShare":     1,
		"largeBorderShare":     1,
		"borderLength":         math.Log(5 / math.Sqrt(6)),
		"smallRaggedness":      math.Log((5 + smallRim) / math.Sqrt(6)),
		"smallFrameShare":      smallRim / (5 + smallRim),
		"largeFrameShare":      largeRim / (5 + largeRim),
		"heightDifference":     ((2.5*42-0.5*6)/36 - 0.5) / math.Sqrt(42),
		"appearanceAngle":      math.Log(1 - floats.Dot(p, q)/floats.Norm(p, 2)/floats.Norm(q, 2) + 0.003),
		"smallCoherence":       floats.Norm(p, 2),
		"largeCoherence":       floats.Norm(q, 2),
		"groupingDistance":     math.Log(between(grouping) + 0.01),
		"smallGroupingSpread":  math.Log(small.variance(grouping) + 0.03),
		"largeGroupingSpread":  math.Log(large.variance(grouping) + 0.03),
		"groupingOfNodes":      math.Sqrt(between(grouping) + small.variance(grouping) + large.variance(grouping)),
		"foregroundDifference": math.Sqrt(between(foreground)),
		"foregroundStep":       step(foreground),
		"smallForeground":      small.mean(foreground)[0],
		"largeForeground":      large.mean(foreground)[0],
		"pictureForeground":    whole.mean(foreground)[0],
	}
	m := New(g, e, clusters)
	if m.Count() != 2 {
		t.Fatalf("%d regions", m.Count())
	}
	for i, got := range m.features(&m.borders[0]) {
		if value, known := want[featureNames[i]]; !known || !(math.Abs(float64(got)-value) < 0.007) {
			t.Errorf("%s is %.4f, want %.4f", featureNames[i], got, value)
		}
	}
}

// Between two regions both shares are 1, so these need a third.
func TestBorderSharesBelongToTheirRegions(t *testing.T) {
	g, e := randomGrid(6, 2)
	m := New(g, e, slices.Repeat([]int{0, 1, 1, 2, 2, 2}, 2))
	f := m.features(m.borderBetween(m.superpixel[0], m.superpixel[1]))
	if f[smallBorderShare] != 1 || f[largeBorderShare] != 0.5 {
		t.Errorf("the shares are %g and %g, want 1 and 0.5", f[smallBorderShare], f[largeBorderShare])
	}
}

func TestModelsAreTiedToTheOrderOfTheirInputs(t *testing.T) {
	for _, file := range [][]byte{plainFile, objectsFile} {
		model, err := Decode(file)
		if err != nil || !bytes.Equal(model.Encode(), file) {
			t.Fatalf("a shipped model does not survive decoding: %v", err)
		}
		swapped := bytes.Replace(file, []byte("smallArea largeArea"), []byte("largeArea smallArea"), 1)
		for name, spoilt := range map[string][]byte{"swapped": swapped, "short": file[:len(file)-4], "empty": nil} {
			if _, err := Decode(spoilt); err == nil {
				t.Errorf("a %s model was accepted", name)
			}
		}
	}
}
