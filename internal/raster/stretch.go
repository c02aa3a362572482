package raster

import (
	"image"
	"math"
	"slices"
	"sync/atomic"

	"github.com/spectralseg/spectralseg/internal/parallel"
)

const (
	// maxBlocks bounds the number of blocks from which the range is estimated.
	maxBlocks = 1 << 16
	// outlierShare is the share of blocks at each end that may be faults: cosmic rays, clusters of dead pixels.
	outlierShare = 0.001
	// headroom is how far beyond the trimmed range, as a share of it, a value still counts as a highlight or shadow.
	headroom = 0.25
	// noiseSpan is the widest trimmed range that may be noise alone, in units of the median range within a block.
	// White noise gives about 1.
	noiseSpan = 4
	// mostWidening is how many times wider rare things may make the range of a picture that shows something else too.
	mostWidening = 4
)

// Stretch maps a picture of more than 8 bits a sample to 8 bits, linearly over the real range of the pixels that
// are neither transparent, NaN nor left out by roi, which may be nil. Hot and dead pixels do not count toward
// that range, but a thing does, however rare. A picture that fills at least half of a customary range, such as
// 0 to 65535, keeps its contrast. Channels, of any depth, are each stretched so, and then mixed.
//
// An 8-bit picture comes back as it is, and so does one that New would refuse.
func Stretch(img, roi image.Image) image.Image {
	if check(img, roi) != nil {
		return img
	}
	_, separate := img.(*Channels)
	if _, deep := newDeepReader(img); !deep && !separate {
		return img
	}
	return stretch(img, keptPixels(roi))
}

func stretch(img image.Image, kept []bool) image.Image {
	if channels, ok := img.(*Channels); ok {
		return channels.composite(kept)
	}
	deep, ok := newDeepReader(img)
	if !ok {
		return img
	}
	size := img.Bounds().Size()
	return deep.quantize(size, deep.shownRange(size, kept))
}

func (d deepReader) quantize(size image.Point, shown interval) image.Image {
	if d.gray {
		if gray, opaque := quantizeGray(d, size, shown); opaque {
			return gray
		}
	}
	return quantizeColor(d, size, shown)
}

// shownRange returns the values that become 0 and 255.
func (d deepReader) shownRange(size image.Point, kept []bool) interval {
	shown, _ := d.realRange(size, kept)
	for _, white := range d.whites {
		if shown.lo >= 0 && shown.hi <= white && (shown.hi-shown.lo >= white/2 || shown.hi == shown.lo) {
			return interval{0, white}
		}
	}
	return shown
}

type interval struct{ lo, hi float64 }

// nothing is the interval that any value extends.
func nothing() interval { return interval{math.Inf(1), math.Inf(-1)} }

func (r interval) union(s interval) interval { return interval{min(r.lo, s.lo), max(r.hi, s.hi)} }

// widened adds a share of the interval's length at each end.
func (r interval) widened(share float64) interval {
	margin := share * (r.hi - r.lo)
	return interval{r.lo - margin, r.hi + margin}
}

// level maps the interval to 0..255. Halving keeps the widest intervals from overflowing.
func (r interval) level(v float64) uint8 {
	switch {
	case v <= r.lo:
		return 0
	case v >= r.hi:
		return 255
	}
	return uint8((v/2-r.lo/2)/(r.hi/2-r.lo/2)*255 + 0.5)
}

// A block sums up 2 x 2 pixels.
type block struct {
	all interval // of every sample
	// agreed.hi is a value that all the pixels reach in some channel, and agreed.lo one that none exceeds in
	// some channel. A lone hot pixel, or a hot column, moves neither outward.
	agreed    interval
	roughness float64 // the widest range within one channel
}

// sampleBlocks returns an even sample of the blocks that hold a finite pixel that is kept.
func sampleBlocks(deep deepReader, size image.Point, kept []bool) []block {
	var blocks []block
	rows := make([]float64, 8*size.X)
	every, skip := 1, 0
	for y := 0; y < size.Y; y += 2 {
		for dy := range 2 {
			readKept(rows[4*size.X*dy:][:4*size.X], deep, min(y+dy, size.Y-1), kept)
		}
		for x := 0; x < size.X; x += 2 {
			right := min(x+1, size.X-1)
			corners := [4]int{4 * x, 4 * right, 4 * (size.X + x), 4 * (size.X + right)}
			if rows[corners[0]+3]+rows[corners[1]+3]+rows[corners[2]+3]+rows[corners[3]+3] == 0 {
				continue
			}
			if skip--; skip > 0 {
				continue
			}
			if blocks = append(blocks, newBlock(rows, corners)); len(blocks) == maxBlocks {
				blocks, every = everyOther(blocks), 2*every
			}
			// An odd step does not fall into line with the usual even widths.
			skip = every | 1
		}
	}
	return blocks
}

// readKept reads row y and makes transparent the pixels that say nothing about the range.
func readKept(row []float64, deep deepReader, y int, kept []bool) {
	deep.read(row, y)
	width := len(row) / 4
	for x := range width {
		c := row[4*x:][:4]
		if kept != nil && !kept[y*width+x] || math.IsInf(c[0], 0) || math.IsInf(c[1], 0) || math.IsInf(c[2], 0) {
			c[3] = 0
		}
	}
}

func newBlock(rows []float64, corners [4]int) block {
	b := block{all: nothing(), agreed: nothing()}
	for c := range 3 {
		channel := nothing()
		for _, at := range corners {
			if rows[at+3] != 0 {
				channel = interval{min(channel.lo, rows[at+c]), max(channel.hi, rows[at+c])}
			}
		}
		b.all, b.roughness = b.all.union(channel), max(b.roughness, channel.hi-channel.lo)
		b.agreed = interval{min(b.agreed.lo, channel.hi), max(b.agreed.hi, channel.lo)}
	}
	return b
}

func everyOther(blocks []block) []block {
	for i := range len(blocks) / 2 {
		blocks[i] = blocks[2*i]
	}
	return blocks[:len(blocks)/2]
}

// realRange returns the whole range of the values, faults aside, and the part of it to show. That is less only if
// rare things would leave the rest of the picture too little contrast.
func (d deepReader) realRange(size image.Point, kept []bool) (shown, whole interval) {
	blocks := sampleBlocks(d, size, kept)
	if len(blocks) == 0 {
		return interval{}, interval{}
	}
	bulk, roughness := trimmedRange(blocks)
	whole = bulk.union(d.thingsBeyond(bulk.widened(headroom), size, kept))
	if whole.hi <= whole.lo { // Specks and thin lines are all that the picture has.
		whole = withBlocksInside(interval{math.Inf(-1), math.Inf(1)}, nothing(), blocks)
		return whole, whole
	}
	whole = withBlocksInside(whole.widened(headroom), whole, blocks)
	if bulk.hi-bulk.lo <= noiseSpan*roughness {
		return whole, whole
	}
	limit := bulk.widened(mostWidening - 1)
	return interval{max(whole.lo, limit.lo), min(whole.hi, limit.hi)}, whole
}

// trimmedRange returns the range that the blocks agree on, outliers aside, and their median roughness.
func trimmedRange(blocks []block) (bulk interval, roughness float64) {
	lows, highs, rough := make([]float64, len(blocks)), make([]float64, len(blocks)), make([]float64, len(blocks))
	for i, b := range blocks {
		lows[i], highs[i], rough[i] = b.agreed.lo, b.agreed.hi, b.roughness
	}
	parallel.Do(func() { slices.Sort(lows) }, func() { slices.Sort(highs) }, func() { slices.Sort(rough) })
	trim := int(outlierShare * float64(len(blocks)))
	return interval{lows[trim], highs[len(highs)-1-trim]}, rough[len(rough)/2]
}

// withBlocksInside extends r to the blocks' values, as far as they are inside the fence.
func withBlocksInside(fence, r interval, blocks []block) interval {
	for _, b := range blocks {
		if b.all.lo >= fence.lo {
			r.lo = min(r.lo, b.all.lo)
		}
		if b.all.hi <= fence.hi {
			r.hi = max(r.hi, b.all.hi)
		}
	}
	return r
}

func (d deepReader) eachRow(size image.Point, visit func(row []float64, y int)) {
	parallel.Ranges(size.Y, 128, func(top, bottom int) {
		row := make([]float64, 4*size.X)
		for y := top; y < bottom; y++ {
			d.read(row, y)
			visit(row, y)
		}
	})
}

// quantizeGray also reports whether the picture is opaque, and so whether grey alone tells all.
func quantizeGray(deep deepReader, size image.Point, shown interval) (*image.Gray, bool) {
	out := image.NewGray(image.Rectangle{Max: size})
	var translucent atomic.Bool
	deep.eachRow(size, func(row []float64, y int) {
		opaque := true
		for x := range size.X {
			out.Pix[y*out.Stride+x] = shown.level(row[4*x])
			opaque = opaque && row[4*x+3] == 1
		}
		if !opaque {
			translucent.Store(true)
		}
	})
	return out, !translucent.Load()
}

func quantizeColor(deep deepReader, size image.Point, shown interval) *image.NRGBA {
	out := image.NewNRGBA(image.Rectangle{Max: size})
	deep.eachRow(size, func(row []float64, y int) {
		for dst := out.Pix[y*out.Stride:]; len(row) >= 4; dst, row = dst[4:], row[4:] {
			dst[0], dst[1], dst[2] = shown.level(row[0]), shown.level(row[1]), shown.level(row[2])
			if dst[3] = uint8(row[3]*255 + 0.5); dst[3] == 0 && row[3] > 0 {
				dst[3] = 1 // Only full transparency leaves a pixel out.
			}
		}
	})
	return out
}
