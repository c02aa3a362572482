package mask

import (
	"image/color"
	"math"
	"math/bits"

	"github.com/spectralseg/spectralseg/internal/runs"
)

// Outlines are drawn by blurring the boundary with a Gaussian, which irons out the steps of the pixel grid. The
// blurred density is 1 on a straight boundary and falls with the distance from it, so a table turns it into a bright
// line with a dark rim. Only blocks of pixels near a boundary are ever touched.
const (
	blockWidth = 8
	// inkSteps is the number of entries of the ink table per unit of density.
	inkSteps = 128
	// Lengths of boundary and the two passes of the blur are in fixed point. Their bits add up to densityBits.
	lengthBits, kernelBits = 4, 7
	densityBits            = lengthBits + 2*kernelBits
	straight, diagonal     = 1 << lengthBits, 11 // 1 and √½
)

// A pen holds the blur and the look of a line.
type pen struct {
	radius int
	kernel []uint32
	unit   uint64                   // turns the blurred sum into an index of inks, times 2^16
	inks   [4 * inkSteps]color.RGBA // by density
}

// newPen returns a line that grows with the picture, as far as instances of the given width leave it room.
func newPen(m *Mask, instanceWidth float64, line color.RGBA, opacity float64) *pen {
	// The upper limit keeps the densest boundary within 32 bits.
	sigma := max(0.85, min(math.Sqrt(float64(len(m.Labels)))/1100, instanceWidth/20, 32))
	p := &pen{radius: int(2.7 * sigma)}
	var total float64
	for d := -p.radius; d <= p.radius; d++ {
		weight := math.Exp(-float64(d*d) / (2 * sigma * sigma))
		p.kernel = append(p.kernel, uint32(math.Round(weight*(1<<kernelBits))))
		total += weight
	}
	p.unit = uint64(math.Round(inkSteps * (1 << 16) / total))
	// Each edge of the line fades over about a pixel.
	soft := min(0.25, 0.35/sigma)
	// Where boundaries crowd, full lines would hide the picture. A wide blur also gathers the wiggles of a single one.
	crowded := min(0.6+0.65*sigma, 2.8)
	for i := range p.inks {
		density := float64(i) / inkSteps
		core := ramp(density, 0.62-soft, 0.62+soft)
		rim := 0.5 * ramp(density, 0.03, 0.2+soft)
		strength := opacity * (1 - 0.7*ramp(density, crowded, 1.4*crowded))
		scale := func(v uint8) uint8 { return uint8(float64(v)*core*strength + 0.5) }
		p.inks[i] = color.RGBA{scale(line.R), scale(line.G), scale(line.B), uint8(255*(core+rim*(1-core))*strength + 0.5)}
	}
	return p
}

// ramp rises from 0 at lo to 1 at hi.
func ramp(v, lo, hi float64) float64 { return min(max((v-lo)/(hi-lo), 0), 1) }

// A trace is the boundary along one row, blurred from side to side.
type trace struct {
	density []uint32
	touched []uint64 // a bit for each block with any density
}

// A tracer draws outlines on consecutive rows.
type tracer struct {
	*pen
	mask   *Mask
	shown  selection
	window []trace // the rows within the pen's radius, from the top down
}

// newTracer returns a tracer ready to draw row top.
func newTracer(p *pen, m *Mask, shown selection, top int) *tracer {
	t := &tracer{pen: p, mask: m, shown: shown, window: make([]trace, len(p.kernel))}
	blocks := (m.Width + blockWidth - 1) / blockWidth
	for i := range t.window {
		t.window[i] = trace{make([]uint32, blocks*blockWidth), make([]uint64, (blocks+63)/64)}
	}
	for y := top - p.radius; y < top+p.radius; y++ {
		t.advance(y)
	}
	return t
}

// advance drops the top row of the window and adds row y at the bottom.
func (t *tracer) advance(y int) {
	row := t.window[0]
	t.window = append(t.window[:0], t.window[1:]...)
	t.window = append(t.window, row)
	for word, touched := range row.touched {
		for ; touched != 0; touched &= touched - 1 {
			clear(row.density[(64*word+bits.TrailingZeros64(touched))*blockWidth:][:blockWidth])
		}
	}
	clear(row.touched)
	// Rows and columns at the border are repeated, so that lines run off the picture at full strength.
	last := t.mask.Height - 1
	upper, lower := t.mask.row(min(max(y, 0), last)), t.mask.row(min(max(y+1, 0), last))
	last = t.mask.Width - 1
	upperEnd, lowerEnd := 0, 0
	for x := 0; x <= last; {
		if x == upperEnd {
			upperEnd = runs.End(upper, x)
		}
		if x == lowerEnd {
			lowerEnd = runs.End(lower, x)
		}
		end := min(upperEnd, lowerEnd)
		if t.parts(upper[x], lower[x]) {
			from, to := x, end-1
			if x == 0 {
				from = -t.radius
			}
			if end > last {
				to = end + t.radius
			}
			for ; from < to; from++ {
				t.spread(row, from, straight)
			}
		}
		if end <= last {
			t.spread(row, end-1, t.length(upper[x], upper[end], lower[x], lower[end]))
		}
		x = end
	}
}

// parts reports whether a line is drawn between two labels.
func (t *tracer) parts(a, b uint16) bool { return a != b && (t.shown.has(a) || t.shown.has(b)) }

// length returns the length of boundary in the square between four pixel centres, as marching squares draws it.
func (t *tracer) length(upperLeft, upperRight, lowerLeft, lowerRight uint16) uint32 {
	up, down := t.parts(upperLeft, upperRight), t.parts(lowerLeft, lowerRight)
	left, right := t.parts(upperLeft, lowerLeft), t.parts(upperRight, lowerRight)
	switch {
	case up && down && left && right:
		return 2 * diagonal
	case up && down || left && right:
		return straight
	case up || down:
		return diagonal
	}
	return 0
}

// spread adds a piece of boundary at column x to a row.
func (t *tracer) spread(row trace, x int, length uint32) {
	lo, hi := max(x-t.radius, 0), min(x+t.radius+1, t.mask.Width)
	if length == 0 || lo >= hi {
		return
	}
	density := row.density[lo:hi]
	for i, weight := range t.kernel[lo-x+t.radius:][:len(density)] {
		density[i] += weight * length
	}
	for block := lo / blockWidth; block*blockWidth < hi; block++ {
		row.touched[block/64] |= 1 << (block % 64)
	}
}

// drawRow draws on the pixels of row y, which must follow the row drawn last.
func (t *tracer) drawRow(pixels []uint8, y int) {
	t.advance(y + t.radius)
	for word := range t.window[0].touched {
		var touched uint64
		for i := range t.window {
			touched |= t.window[i].touched[word]
		}
		for ; touched != 0; touched &= touched - 1 {
			x := (64*word + bits.TrailingZeros64(touched)) * blockWidth
			t.drawBlock(pixels[4*x:min(4*(x+blockWidth), len(pixels))], x)
		}
	}
}

func (t *tracer) drawBlock(pixels []uint8, x int) {
	var d0, d1, d2, d3, d4, d5, d6, d7 uint32 // unlike an array, these stay in registers
	for i, w := range t.kernel {
		d := t.window[i].density[x:][:blockWidth]
		d0, d1, d2, d3 = d0+w*d[0], d1+w*d[1], d2+w*d[2], d3+w*d[3]
		d4, d5, d6, d7 = d4+w*d[4], d5+w*d[5], d6+w*d[6], d7+w*d[7]
	}
	densities := [blockWidth]uint32{d0, d1, d2, d3, d4, d5, d6, d7}
	for i, density := range densities[:len(pixels)/4] {
		step := min(uint64(density)*t.unit>>(densityBits+16), uint64(len(t.inks)-1))
		if ink := t.inks[step]; ink.A != 0 {
			over((*[4]uint8)(pixels[4*i:]), ink)
		}
	}
}

// over lays premultiplied ink on a pixel that is not premultiplied.
func over(pixel *[4]uint8, ink color.RGBA) {
	through := 255 - uint32(ink.A)
	if pixel[3] == 255 {
		pixel[0] = ink.R + uint8(uint32(pixel[0])*through/255)
		pixel[1] = ink.G + uint8(uint32(pixel[1])*through/255)
		pixel[2] = ink.B + uint8(uint32(pixel[2])*through/255)
		return
	}
	through = through * uint32(pixel[3]) / 255
	alpha := uint32(ink.A) + through
	for c, v := range [3]uint8{ink.R, ink.G, ink.B} {
		pixel[c] = uint8((255*uint32(v) + uint32(pixel[c])*through) / alpha)
	}
	pixel[3] = uint8(alpha)
}
