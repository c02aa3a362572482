package bank

import (
	"math"

	"github.com/spectralseg/spectralseg/internal/kernel"
)

// derivatives counts the features from L* alone: its gradient, and the two eigenvalues of its Hessian.
const derivatives = 3

// Features returns the length of a pixel's description.
func (p *Pyramid) Features() int { return p.featuresFrom(0) }

// featuresFrom counts the features of level l and the coarser ones. A level gives its planes, the difference of its
// colours from the next level's, and the derivatives.
func (p *Pyramid) featuresFrom(l int) int {
	if l == levels {
		return p.Colors()
	}
	return p.ownFeatures(l) + p.featuresFrom(l+1)
}

func (p *Pyramid) ownFeatures(l int) int { return p.levels[l].planes + p.Colors() + derivatives }

// Smoothed returns the index of the first of the colours at level l, which are averaged over about 2^l pixels.
func (p *Pyramid) Smoothed(l int) int { return p.Features() - p.featuresFrom(l) }

// A Reader makes rows of features, most cheaply from top to bottom. It is for one goroutine.
type Reader struct {
	*Pyramid
	finest  *ring
	widened [levels]*ring     // the features of the next level, at this one's width
	rows    [levels][]float32 // the last that was made at each level
}

// NewReader returns a reader of the pyramid.
func (p *Pyramid) NewReader() *Reader {
	pixels := make([]uint8, 4*p.picture.Width)
	return &Reader{Pyramid: p, finest: newRing(4, p.Colors()*p.picture.Width, func(dst []float32, y int) { p.readRow(dst, pixels, y) })}
}

// Row returns feature f of the pixel (x, y) at f*width+x. The next call overwrites it.
func (r *Reader) Row(y int) []float32 { return r.features(0, y) }

// values returns the planes of a level's row, or of the nearest that it has.
func (r *Reader) values(l, y int) []float32 {
	if y = min(max(y, 0), r.levels[l].height-1); l == 0 {
		return r.finest.row(y)
	}
	return r.levels[l].row(y)
}

func (r *Reader) features(l, y int) []float32 {
	if l == levels {
		return r.values(l, y)
	}
	width, coarse := r.levels[l].width, r.levels[l+1]
	if r.rows[l] == nil {
		r.rows[l] = make([]float32, r.featuresFrom(l)*width)
		r.widened[l] = newRing(2, r.featuresFrom(l+1)*width, func(dst []float32, y int) {
			for src := r.features(l+1, y); len(dst) > 0; dst, src = dst[width:], src[coarse.width:] {
				widen(dst[:width], src[:coarse.width])
			}
		})
	}
	own, coarser := r.rows[l][:r.ownFeatures(l)*width], r.rows[l][r.ownFeatures(l)*width:]
	near, far := y/2, min(max(y/2+2*(y%2)-1, 0), coarse.height-1)
	kernel.Blend(coarser, r.widened[l].row(near), r.widened[l].row(far), 0.75, 0.25)

	above, row, below := r.values(l, y-1), r.values(l, y), r.values(l, y+1)
	own = own[copy(own, row):]
	for i, v := range row[:r.Colors()*width] {
		own[i] = signedRoot(v - coarser[i])
	}
	own = own[r.Colors()*width:]
	gradient(own[:width], above, row, below)
	curvatures(own[width:2*width], own[2*width:], above, row, below)
	return r.rows[l]
}

// widen interpolates a row at twice its resolution.
func widen(dst, src []float32) {
	dst[0], dst[len(dst)-1] = src[0], src[len(src)-1]
	for x := 1; x < len(src); x++ {
		step := (src[x] - src[x-1]) / 4
		dst[2*x-1], dst[2*x] = src[x-1]+step, src[x]-step
	}
}

// gradient stores the root of the gradient's length.
func gradient(dst, above, row, below []float32) {
	for x := range dst {
		dx, dy := row[min(x+1, len(dst)-1)]-row[max(x-1, 0)], below[x]-above[x]
		dst[x] = sqrt(sqrt(dx*dx+dy*dy) / 2)
	}
}

// curvatures stores the signed roots of the Hessian's eigenvalues, which tell ridges from spots.
func curvatures(greater, lesser, above, row, below []float32) {
	for x := range greater {
		left, right := max(x-1, 0), min(x+1, len(greater)-1)
		xx, yy := row[left]+row[right]-2*row[x], above[x]+below[x]-2*row[x]
		xy := (below[right] + above[left] - below[left] - above[right]) / 4
		mean, spread := (xx+yy)/2, sqrt((xx-yy)*(xx-yy)/4+xy*xy)
		greater[x], lesser[x] = signedRoot(mean+spread), signedRoot(mean-spread)
	}
}

// signedRoot keeps faint texture visible beside strong edges.
func signedRoot(v float32) float32 {
	const sign = 1 << 31
	bits := math.Float32bits(v)
	return math.Float32frombits(math.Float32bits(sqrt(math.Float32frombits(bits&^sign))) | bits&sign)
}

func sqrt(v float32) float32 { return float32(math.Sqrt(float64(v))) }
