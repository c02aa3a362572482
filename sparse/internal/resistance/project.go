package resistance

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/sparse/internal/approx"
	"github.com/spectralseg/spectralseg/sparse/internal/edges"
	"github.com/spectralseg/spectralseg/sparse/internal/kernel"
)

// Estimate holds resistances from random projections.
type Estimate struct {
	Values      []float64
	Projections int
	// TypicalError is the root mean square over the edges of the relative standard error, or a little more.
	TypicalError float64
	// Factor is the graph's approximate one, if one was needed.
	Factor *approx.Factor
}

const (
	// firstBlocks is how many blocks of four projections are made before their errors are first judged.
	firstBlocks = 16
	// bandWidth is the range of weights whose currents are solved for together. Rounding would lose lighter ones.
	bandWidth = 1e14
	// bandMargin is how far below a band's weights the pivots still count.
	bandMargin = 1e-6
	// solverBytes bounds the memory of the solvers that run side by side.
	solverBytes = 256 << 20
)

// Project estimates the resistances as Spielman and Srivastava do: it sends a current of ±√weight along each edge, and
// the expected square of the voltage across an edge is then its resistance. The relative standard error of k such
// trials is at most √(2/k), so with k = 8/accuracy² each estimate is within accuracy with a probability of 95%.
//
// Only what [projector.nearPart] leaves of each resistance is estimated, which as a rule makes the error several times
// smaller. If it does for every edge, fewer trials are made.
func Project(ctx context.Context, g edges.Graph, accuracy float64, seed uint64) (*Estimate, error) {
	if len(g.Edges) == 0 {
		return &Estimate{}, nil
	}
	p, err := newProjector(ctx, g, min(accuracy/5, 0.1), seed)
	if err != nil {
		return nil, err
	}
	most := int(math.Ceil(2 / (accuracy * accuracy)))
	for blocks := min(firstBlocks, most); ; blocks = min(blocks+blocks/4, most) {
		for _, band := range p.bands {
			if err := p.addBand(ctx, band, blocks); err != nil {
				return nil, err
			}
		}
		p.blocks = blocks
		if estimate, worst := p.estimate(); blocks == most || 2*worst <= accuracy {
			return estimate, nil
		}
	}
}

// projector sums the squared voltages across the edges.
type projector struct {
	graph   edges.Graph // in elimination order
	factor  *approx.Factor
	degree  []float64
	bridge  []bool
	bands   []approx.Window // of weights
	seed    uint64
	solvers []*solver
	blocks  int // of four projections, so far
	squares []float64
}

func newProjector(ctx context.Context, g edges.Graph, tolerance float64, seed uint64) (*projector, error) {
	factor, err := approx.New(ctx, g, seed)
	if err != nil {
		return nil, err
	}
	g, laplacian := factor.Renumber(g), factor.Laplacian(g)
	p := &projector{graph: g, factor: factor, degree: g.Degrees(), bridge: make([]bool, len(g.Edges)), seed: seed, squares: make([]float64, len(g.Edges))}
	forest, rest := g.Kruskal(g.All())
	g.Replacements(forest, rest, func(edge, replacement int32) { p.bridge[edge] = replacement < 0 })
	// Edges lighter than every pivot carry too little current to need a band of their own.
	for top, least := slices.Max(p.degree), factor.LeastPivot(); top >= least; top /= bandWidth {
		p.bands = append(p.bands, approx.Window{Least: top / bandWidth, Most: top})
	}
	p.bands[len(p.bands)-1].Least = 0
	for range min(runtime.GOMAXPROCS(0), firstBlocks, max(2, solverBytes/(solverRowBytes*g.Size))) {
		p.solvers = append(p.solvers, newSolver(laplacian, factor, tolerance))
	}
	return p, nil
}

// addBand adds the squares that are due to the currents along the edges with weights in the band, for the new blocks
// up to the given number. They are solved side by side but added in order, so the number of threads changes nothing.
func (p *projector) addBand(ctx context.Context, band approx.Window, blocks int) error {
	window := approx.Window{Least: band.Least * bandMargin, Most: math.Inf(1)}
	for first := p.blocks; first < blocks; first += len(p.solvers) {
		solvers := p.solvers[:min(len(p.solvers), blocks-first)]
		errs := make([]error, len(solvers))
		parallel.For(len(solvers), func(i int) {
			p.drawCurrents(solvers[i].currents, first+i, band)
			errs[i] = solvers[i].solve(ctx, window)
		})
		if err := cmp.Or(errs...); err != nil {
			return err
		}
		parallel.Ranges(len(p.squares), 1<<14, func(lo, hi int) {
			for _, s := range solvers {
				p.addSquares(s, lo, hi)
			}
		})
	}
	return nil
}

func (p *projector) drawCurrents(currents []kernel.Quad, block int, band approx.Window) {
	clear(currents)
	random := rand.NewPCG(p.seed, uint64(2+block))
	for i, e := range p.graph.Edges {
		p.fetch(currents, i)
		if signs := random.Uint64(); band.Holds(e.Weight) {
			out, in, root := &currents[e.U], &currents[e.V], math.Sqrt(e.Weight)
			for c := range out {
				current := root * float64(1-2*int(signs>>c&1))
				out[c] += current
				in[c] -= current
			}
		}
	}
}

func (p *projector) addSquares(s *solver, lo, hi int) {
	for i, e := range p.graph.Edges[lo:hi] {
		p.fetch(s.voltages, lo+i)
		p.fetch(s.currents, lo+i)
		atU, atV := p.nearPart(e)
		zu, zv, fu, fv, sum := &s.voltages[e.U], &s.voltages[e.V], &s.currents[e.U], &s.currents[e.V], 0.0
		for c := range zu {
			far := zu[c] - zv[c] - (atU*fu[c] + atV*fv[c])
			sum += far * far
		}
		p.squares[lo+i] += sum
	}
}

// fetch prefetches the rows at the ends of an edge that comes soon after edge i.
func (p *projector) fetch(x []kernel.Quad, i int) {
	if i += kernel.Lookahead / 2; i < len(p.graph.Edges) {
		kernel.Prefetch(&x[p.graph.Edges[i].U])
		kernel.Prefetch(&x[p.graph.Edges[i].V])
	}
}

// nearPart returns the voltages x at the ends of an edge for a unit current between them, with all other vertices
// grounded. Their difference is a lower bound on the resistance, and falls short of it by exactly the expected square
// of the edge's voltage less x·currents.
func (p *projector) nearPart(e edges.Edge) (atU, atV float64) {
	a, b := p.degree[e.U]-e.Weight, p.degree[e.V]-e.Weight
	if a+b == 0 {
		return 1 / e.Weight, 0
	}
	resistance := 1 / (e.Weight + a*(b/(a+b)))
	return resistance * (b / (a + b)), -resistance * (a / (a + b))
}

// estimate also returns a bound on the worst relative standard error, which allows for sums that fell short by chance.
func (p *projector) estimate() (e *Estimate, worst float64) {
	k := float64(4 * p.blocks)
	spread, variance := math.Sqrt(2/k), 0.0
	e = &Estimate{Values: make([]float64, len(p.squares)), Projections: 4 * p.blocks, Factor: p.factor}
	for i, edge := range p.graph.Edges {
		highest := 1 / edge.Weight
		if e.Values[i] = highest; p.bridge[i] {
			continue
		}
		atU, atV := p.nearPart(edge)
		near, far := atU-atV, p.squares[i]/k
		e.Values[i] = min(near+far, highest)
		typical := spread * (1 - near/e.Values[i])
		variance += typical * typical
		worst = max(worst, spread*(1-near/min(near+2*far, highest)))
	}
	e.TypicalError = math.Sqrt(variance / float64(len(e.Values)))
	return e, worst
}
