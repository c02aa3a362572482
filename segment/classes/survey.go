package classes

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/spectralseg/spectralseg/internal/fault"
	"github.com/spectralseg/spectralseg/internal/feature"
	"github.com/spectralseg/spectralseg/segment/classes/internal/landmarks"
	"github.com/spectralseg/spectralseg/segment/classes/internal/perceptron"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// surveyed is how many points a survey keeps.
const surveyed = 12000

// A Survey samples pictures, to find the classes that they share: by colour, or with a Model by what they show.
// Neither its memory nor its result depends on the order of the pictures, nor its memory on their number.
// The zero value is empty. It is safe for concurrent use.
type Survey struct {
	mu     sync.Mutex
	kind   kind
	colors []int // the features that a class is found by, without a model
	points []point
}

// A point is kept if its rank, which is random but follows from its picture's content, is among the lowest.
type point struct {
	rank     uint64
	features []float32
}

// Add samples a picture.
func (s *Survey) Add(p *Picture) error {
	g, colors := p.grid, []int(nil)
	for c := range p.bank.Colors() {
		colors = append(colors, p.bank.Smoothed(1)+c)
	}
	rng := rand.New(rand.NewPCG(digest(0, g.pixels), 1))
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.points) > 0 && g.kind() != s.kind {
		return fault.In("classes", "%w", errOtherKind)
	}
	s.kind, s.colors = g.kind(), colors
	limit := uint64(math.MaxUint64)
	if len(s.points) == surveyed {
		limit = s.points[surveyed-1].rank
	}
	for node, v := range g.Vertex {
		rank := rng.Uint64()
		switch {
		case v < 0 || rank > limit:
		case s.kind.withModel:
			s.points = append(s.points, point{rank, g.patch(node)})
		default:
			s.points = append(s.points, point{rank, column(g.pixels, node, len(g.Vertex))})
		}
	}
	slices.SortFunc(s.points, func(a, b point) int { return cmp.Compare(a.rank, b.rank) })
	s.points = slices.Delete(s.points, min(len(s.points), surveyed), len(s.points))
	return nil
}

// Classifier finds k classes, or for 0 as many as the eigengap says. They are numbered from 1 by falling area. There may
// be fewer than k if the pictures have fewer colours.
func (s *Survey) Classifier(ctx context.Context, k int, seed uint64) (*Classifier, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.points) == 0 || k < 0 || k > MostClasses {
		return nil, fault.In("classes", "a survey needs a picture, and finds from 1 to %d classes", MostClasses)
	}
	places := make([][]float32, len(s.points))
	for i, p := range s.points {
		if s.kind.withModel {
			places[i] = p.features[:feature.AppearanceDims]
			continue
		}
		for _, f := range s.colors {
			places[i] = append(places[i], p.features[f])
		}
	}
	clusters, err := landmarks.Cluster(ctx, places, k, seed)
	if err != nil {
		return nil, fault.In("classes", "%w", err)
	}
	byClass := make([][][]float32, slices.Max(clusters)+1)
	for i, cluster := range clusters {
		byClass[cluster] = append(byClass[cluster], s.points[i].features)
	}
	slices.SortStableFunc(byClass, func(a, b [][]float32) int { return len(b) - len(a) })

	c := &Classifier{kind: s.kind, byColor: !s.kind.withModel}
	for class := range byClass {
		c.classes = append(c.classes, Class{Label: uint16(class + 1)})
	}
	if s.kind.withModel {
		c.weights[patchTerm], c.patches = 1, perceptron.Train(byClass, perceptron.Settings{Steps: 400, Decay: 0.01, Seed: seed})
	} else {
		settings := perceptron.Settings{Hidden: 48, Steps: 1500, Decay: 1e-5, LeastSpread: 5, Only: s.colors, Seed: seed}
		c.weights[pixelTerm], c.pixels = 1, perceptron.Train(byClass, settings)
	}
	return c, nil
}

// removeFringes shares a thin run of one class that lies between longer runs of two others out among those. Its pixels
// straddle their outline, and so have a mixture of their colours.
func removeFringes(m *mask.Mask) {
	const widest = 4
	clean := func(first, stride, count int) {
		at := func(i int) *uint16 { return &m.Labels[first+i*stride] }
		// solid is the end of the last run that is too wide for a fringe.
		for start, end, solid := 0, 0, 0; start < count; start = end {
			for end < count && *at(end) == *at(start) {
				end++
			}
			if end-start <= widest/2 {
				continue
			}
			if solid > 0 && start-solid <= widest && *at(solid - 1) != *at(start) && *at(solid - 1) != 0 && *at(start) != 0 {
				for i := solid; i < start; i++ {
					if *at(i) != 0 {
						*at(i) = *at([...]int{solid - 1, start}[2*(i-solid)/(start-solid)])
					}
				}
			}
			solid = end
		}
	}
	for y := range m.Height {
		clean(y*m.Width, 1, m.Width)
	}
	for x := range m.Width {
		clean(x, m.Width, m.Height)
	}
}
