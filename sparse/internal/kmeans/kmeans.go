// Package kmeans clusters points by Lloyd's iteration from seeded k-means++ starts.
package kmeans

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/sparse/internal/kernel"
)

// Options control the search. Restarts and Iterations are at least 1.
type Options struct {
	Seed       uint64
	Restarts   int // starts tried
	Iterations int // the most times the centres move from one start
}

// Cluster returns a label below k for each point, and uses every label. Point i is points[i*dims:][:dims], and k is
// between 1 and their number. Labels are numbered by their first point.
func Cluster(ctx context.Context, points []float32, dims, k int, opts Options) ([]int, error) {
	if k*dims == len(points) {
		labels := make([]int, k)
		for i := range labels {
			labels[i] = i
		}
		return labels, ctx.Err()
	}
	s := newSearch(points, dims, k)
	best, lowest := make([]int, s.n), math.Inf(1)
	for restart := range opts.Restarts {
		if err := s.seed(ctx, rand.New(rand.NewPCG(opts.Seed, uint64(restart)))); err != nil {
			return nil, err
		}
		for i := 0; s.adopt() && i < opts.Iterations; i++ {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			s.moveCentres()
			s.assign(0, k)
		}
		if cost := s.cost(); cost < lowest || restart == 0 {
			lowest = cost
			s.fillEmpty()
			s.number(best)
		}
	}
	return best, nil
}

// search is the state of one start.
type search struct {
	points     []float32
	n, dims, k int
	tiles      []float32 // the points again, in the kernel's layout
	closest    []kernel.Closest
	costs      []float32 // each tile's sum of squared distances
	centres    []float32
	labels     []int32   // the clusters as sums and sizes count them; -1 before the first count
	sums       []float64 // of each cluster's points
	sizes      []int
}

func newSearch(points []float32, dims, k int) *search {
	n := len(points) / dims
	tiles := (n + kernel.TileSize - 1) / kernel.TileSize
	s := &search{
		points: points, n: n, dims: dims, k: k,
		tiles: make([]float32, tiles*kernel.TileSize*dims), closest: make([]kernel.Closest, tiles), costs: make([]float32, tiles),
		centres: make([]float32, k*dims), labels: make([]int32, n), sums: make([]float64, k*dims), sizes: make([]int, k),
	}
	for i := range n {
		tile := s.tiles[i/kernel.TileSize*kernel.TileSize*dims+i%kernel.TileSize:]
		for d, x := range s.point(i) {
			tile[d*kernel.TileSize] = x
		}
	}
	return s
}

func (s *search) point(i int) []float32 { return s.points[i*s.dims:][:s.dims] }

// seed draws each centre from the points, with odds in proportion to the squared distance from the centres before it.
func (s *search) seed(ctx context.Context, random *rand.Rand) error {
	clear(s.sums)
	clear(s.sizes)
	for i := range s.labels {
		s.labels[i] = -1
	}
	chosen := random.IntN(s.n)
	for c := 0; c < s.k && ctx.Err() == nil; c++ {
		copy(s.centres[c*s.dims:], s.point(chosen))
		s.assign(c, c+1)
		tile := draw(s.costs, random)
		chosen = tile*kernel.TileSize + draw(s.closest[tile].Distance[:], random)
	}
	return ctx.Err()
}

// draw picks an index with odds in proportion to its weight, or 0 if all are zero.
func draw(weights []float32, random *rand.Rand) int {
	left, chosen := random.Float64()*total(weights), 0
	for i, w := range weights {
		if w > 0 {
			if chosen, left = i, left-float64(w); left < 0 {
				break
			}
		}
	}
	return chosen
}

func total(weights []float32) float64 {
	sum := 0.0
	for _, w := range weights {
		sum += float64(w)
	}
	return sum
}

func (s *search) cost() float64 { return total(s.costs) }

// assign offers the centres lo to hi to every point. From 0, it forgets earlier offers.
func (s *search) assign(lo, hi int) {
	const worthAThread = 1 << 20 // differences of coordinates
	centres, size := s.centres[lo*s.dims:hi*s.dims], kernel.TileSize*s.dims
	parallel.Ranges(len(s.closest), 1+worthAThread/(kernel.TileSize*len(centres)), func(from, to int) {
		for t := from; t < to; t++ {
			best := &s.closest[t]
			if lo == 0 {
				// The last tile's unused places stay at distance zero, so they cost nothing and are never drawn.
				for i := range min(kernel.TileSize, s.n-t*kernel.TileSize) {
					best.Distance[i] = math.MaxFloat32
				}
			}
			s.costs[t] = kernel.Nearest(best, s.tiles[t*size:][:size], centres, int32(lo))
		}
	})
}

// adopt moves each point to the cluster of its nearest centre, and reports whether any moved.
func (s *search) adopt() bool {
	moved := false
	for i, old := range s.labels {
		if label := s.closest[uint(i)/kernel.TileSize].Label[uint(i)%kernel.TileSize]; label != old {
			if old >= 0 {
				s.count(i, old, -1)
			}
			s.count(i, label, 1)
			s.labels[i], moved = label, true
		}
	}
	return moved
}

// count adds point i to a cluster, or with sign -1 takes it away.
func (s *search) count(i int, label int32, sign int) {
	s.sizes[label] += sign
	sum := s.sums[int(label)*s.dims:][:s.dims]
	for d, x := range s.point(i) {
		sum[d] += float64(sign) * float64(x)
	}
}

// moveCentres puts each centre at the mean of its points. One without points stays.
func (s *search) moveCentres() {
	for i, sum := range s.sums {
		if size := s.sizes[i/s.dims]; size > 0 {
			s.centres[i] = float32(sum / float64(size))
		}
	}
}

// fillEmpty gives each empty cluster the point that lies farthest from its centre, among those that can be spared.
func (s *search) fillEmpty() {
	for c, size := range s.sizes {
		if size > 0 {
			continue
		}
		farthest, distance := 0, float32(-1)
		for i, label := range s.labels {
			if d := s.closest[i/kernel.TileSize].Distance[i%kernel.TileSize]; d > distance && s.sizes[label] > 1 {
				farthest, distance = i, d
			}
		}
		s.count(farthest, s.labels[farthest], -1)
		s.count(farthest, int32(c), 1)
		s.labels[farthest] = int32(c)
	}
}

// number stores the labels in dst, renumbered by their first point.
func (s *search) number(dst []int) {
	names, used := make([]int, s.k), 0
	for i, label := range s.labels {
		if names[label] == 0 {
			used++
			names[label] = used
		}
		dst[i] = names[label] - 1
	}
}
