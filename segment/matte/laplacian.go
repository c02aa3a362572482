package matte

import (
	"context"
	"image"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/sparse"
)

// A window holds what the Laplacian needs of the 3 x 3 pixels around one.
type window struct {
	mean                   r3.Vec
	rr, rg, rb, gg, gb, bb float64 // the inverse of their colours' covariance, regularized
	share                  float64 // one over their number
}

func (p *picture) window(x, y int, epsilon float64) (w window) {
	var rr, rg, rb, gg, gb, bb, n float64
	for _, i := range p.around(x, y, 1) {
		r, g, b := float64(p.colors[i].r), float64(p.colors[i].g), float64(p.colors[i].b)
		w.mean = r3.Add(w.mean, r3.Vec{X: r, Y: g, Z: b})
		rr, rg, rb, gg, gb, bb, n = rr+r*r, rg+r*g, rb+r*b, gg+g*g, gb+g*b, bb+b*b, n+1
	}
	s := 1 / n
	r, g, b := w.mean.X*s, w.mean.Y*s, w.mean.Z*s
	rr, gg, bb = (rr+epsilon)*s-r*r, (gg+epsilon)*s-g*g, (bb+epsilon)*s-b*b
	rg, rb, gb = rg*s-r*g, rb*s-r*b, gb*s-g*b
	d := 1 / (rr*(gg*bb-gb*gb) + rg*(rb*gb-rg*bb) + rb*(rg*gb-rb*gg))
	return window{r3.Vec{X: r, Y: g, Z: b}, d * (gg*bb - gb*gb), d * (rb*gb - rg*bb), d * (rg*gb - rb*gg), d * (rr*bb - rb*rb), d * (rg*rb - rr*gb), d * (rr*gg - rg*rg), s}
}

func (w *window) offset(c rgb) r3.Vec {
	return r3.Sub(r3.Vec{X: float64(c.r), Y: float64(c.g), Z: float64(c.b)}, w.mean)
}

func (w *window) whiten(v r3.Vec) r3.Vec {
	return r3.Vec{X: w.rr*v.X + w.rg*v.Y + w.rb*v.Z, Y: w.rg*v.X + w.gg*v.Y + w.gb*v.Z, Z: w.rb*v.X + w.gb*v.Y + w.bb*v.Z}
}

// A stencil is one row of the Laplacian: the entries for the 5 x 5 pixels around its own, which is in the middle.
type stencil [25]float64

const middle = 12

// stencil adds up the windows that hold a pixel: equation 12 of Levin, Lischinski and Weiss, "A Closed-Form Solution to
// Natural Image Matting" (2008). In each window alpha is to be a linear function of the colour.
func (p *picture) stencil(x, y int, windowAt func(i int) *window) (s stencil) {
	for centre, k := range p.around(x, y, 1) {
		w := windowAt(k)
		own := w.whiten(w.offset(p.colors[y*p.width+x]))
		s[middle]++
		for at, j := range p.around(centre.X, centre.Y, 1) {
			s[middle+5*(at.Y-y)+at.X-x] -= w.share * (1 + r3.Dot(own, w.offset(p.colors[j])))
		}
	}
	return s
}

// solve returns every pixel's alpha. The unknown ones minimize the Laplacian's energy, plus a weak pull: toward the
// outline where the nearest known colours say little, or without one toward what they say.
func (p *picture) solve(ctx context.Context, t trimap) ([]float32, error) {
	const epsilon, pullWeight, leastPull = 1e-6, 0.005, 1e-6
	const outlineTrust = 2.4 // where the colours say nothing
	alpha, number, windowOf := make([]float32, len(t.kinds)), make([]int32, len(t.kinds)), make([]int32, len(t.kinds))
	var unknowns, centres []image.Point
	for i, kind := range t.kinds {
		if alpha[i] = float32(kind); kind == unknown {
			number[i], unknowns = int32(len(unknowns)), append(unknowns, image.Pt(i%p.width, i/p.width))
			for at, k := range p.around(i%p.width, i/p.width, 1) {
				if windowOf[k] == 0 {
					centres = append(centres, at)
					windowOf[k] = int32(len(centres))
				}
			}
		}
	}
	if len(unknowns) == 0 {
		return alpha, nil
	}
	windows, stencils, x := make([]window, len(centres)), make([]stencil, len(unknowns)), make([]float64, len(unknowns))
	parallel.For(len(centres), func(k int) { windows[k] = p.window(centres[k].X, centres[k].Y, epsilon) })
	fore, back := p.known(t.kinds, foreground), p.known(t.kinds, background)
	parallel.Ranges(len(unknowns), 1024, func(first, end int) {
		for n := first; n < end; n++ {
			at := unknowns[n]
			i, s := at.Y*p.width+at.X, p.stencil(at.X, at.Y, func(k int) *window { return &windows[windowOf[k]-1] })
			guess, trust := unmix(p.colors[i], fore.at(at.X, at.Y, 1), back.at(at.X, at.Y, 1))
			if trust *= trust; t.outline != nil {
				guess, trust = float32(t.outline[i]), outlineTrust*(1-trust)
			}
			pull := float64(pullWeight*trust + leastPull)
			s[middle], x[n] = s[middle]+pull, pull*float64(guess)
			for other, j := range p.around(at.X, at.Y, 2) {
				if t.kinds[j] == foreground {
					x[n] -= s[middle+5*(other.Y-at.Y)+other.X-at.X]
				}
			}
			stencils[n] = s
		}
	})
	system, err := p.assemble(ctx, t.kinds, number, unknowns, stencils)
	if err != nil {
		return nil, err
	}
	factor, err := sparse.NewCholesky(ctx, system, dissect(unknowns))
	if err != nil {
		return nil, err
	}
	factor.MulVec(x, x)
	for n, at := range unknowns {
		alpha[at.Y*p.width+at.X] = clamp(float32(x[n]))
	}
	return alpha, nil
}

// assemble takes each entry from the earlier of its two rows, since rounding leaves the stencils not quite symmetric.
func (p *picture) assemble(ctx context.Context, kinds []uint8, number []int32, unknowns []image.Point, stencils []stencil) (*sparse.Symmetric, error) {
	start, columns, values := make([]int, 1, len(unknowns)+1), make([]int32, 0, 25*len(unknowns)), make([]float64, 0, 25*len(unknowns))
	for n, at := range unknowns {
		for other, j := range p.around(at.X, at.Y, 2) {
			if offset := 5*(other.Y-at.Y) + other.X - at.X; kinds[j] == unknown && offset < 0 {
				columns, values = append(columns, number[j]), append(values, stencils[number[j]][middle-offset])
			} else if kinds[j] == unknown {
				columns, values = append(columns, number[j]), append(values, stencils[n][middle+offset])
			}
		}
		start = append(start, len(columns))
	}
	return sparse.NewSymmetricCSRContext(ctx, start, columns, values)
}
