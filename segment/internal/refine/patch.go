package refine

import (
	"encoding/binary"
	"image"

	"github.com/spectralseg/spectralseg/segment/mask"
)

const (
	// reach is how far, in pixels, a choice looks.
	reach     = 3
	patchSide = tileSide + 2*reach
)

const (
	// voteWeight is what a unanimous vote of the neighbours is worth, when a perfect match of colour is worth 1.
	voteWeight = 1.5
	// faintContrast is the squared difference between two flat colours at which colour counts for half.
	faintContrast = 60
	// textureWeight lets the variance within two labels count against their contrast, so outlines in fur stay smooth.
	textureWeight = 3
)

// bell weighs a neighbour's vote by its distance along each axis.
var bell = [2*reach + 1]uint64{1, 3, 6, 7, 6, 3, 1}

// A patch is a tile with its margin. A pixel that is left out, or off the picture, has label 0.
type patch struct {
	labels [patchSide * patchSide]uint16
	// tallies holds a pixel as four 16-bit counters, so that one addition sums them all: R, G, B and 1.
	tallies [patchSide * patchSide]uint64
	squares [patchSide * patchSide]uint64 // R² + G² + B²
}

func (p *patch) load(corner image.Point, m *mask.Mask, colors source) {
	origin := corner.Sub(image.Pt(reach, reach))
	area := image.Rectangle{origin, origin.Add(image.Pt(patchSide, patchSide))}.Intersect(image.Rect(0, 0, m.Width, m.Height))
	clear(p.labels[:])
	pixels := make([]uint8, 4*patchSide)[:4*area.Dx()]
	for y := area.Min.Y; y < area.Max.Y; y++ {
		colors.row(pixels, area.Min.X, y)
		first := (y-origin.Y)*patchSide + area.Min.X - origin.X
		labels, tallies, squares := p.labels[first:][:area.Dx()], p.tallies[first:][:area.Dx()], p.squares[first:][:area.Dx()]
		copy(labels, m.Labels[y*m.Width+area.Min.X:])
		for x := range labels {
			c := uint64(binary.LittleEndian.Uint32(pixels[4*x:]))
			r, g, b := c&0xff, c>>8&0xff, c>>16&0xff
			tallies[x], squares[x] = r|g<<16|b<<32|1<<48, r*r+g*g+b*b
			if c>>24 == 0 {
				labels[x] = 0
			}
		}
	}
}

// choose returns the best label for pixel (x, y) of the tile: its own, or that of a pixel beside it.
func (p *patch) choose(x, y int) (label uint16, changed bool) {
	centre := (y+reach)*patchSide + x + reach
	own := p.labels[centre]
	if own == 0 {
		return 0, false
	}
	label = own
	var best float32
	var previous uint16
	for _, step := range [4]int{-patchSide, -1, 1, patchSide} {
		other := p.labels[centre+step]
		if other == own || other == 0 || other == previous {
			continue
		}
		previous = other
		if gain := p.gain(centre, own, other); gain > best {
			label, best = other, gain
		}
	}
	return label, label != own
}

// gain is positive if the pixel at centre suits other better than own.
func (p *patch) gain(centre int, own, other uint16) float32 {
	var ownTally, otherTally, squares uint64
	var votes uint64 // votes counts for own in its low half and for other in its high half
	for row, rowWeight := range bell {
		first := centre + (row-reach)*patchSide - reach
		labels, tallies := (*[len(bell)]uint16)(p.labels[first:]), (*[len(bell)]uint64)(p.tallies[first:])
		rowSquares := (*[len(bell)]uint64)(p.squares[first:])
		var rowVotes uint64
		for i, label := range labels {
			isOwn, isOther := ones(label == own), ones(label == other)
			ownTally += tallies[i] & isOwn
			otherTally += tallies[i] & isOther
			squares += rowSquares[i] & (isOwn | isOther)
			rowVotes += bell[i]&isOwn | bell[i]<<32&isOther
		}
		votes += rowWeight * rowVotes
	}
	// The colour is projected on the line between the two means: -1 at own's, 1 at other's.
	pixel, from, to := mean(p.tallies[centre]), mean(ownTally), mean(otherTally)
	ownCount, otherCount := float32(ownTally>>48), float32(otherTally>>48)
	along, contrast, scatter := float32(0), float32(0), float32(squares)
	for c := range pixel {
		along += (2*pixel[c] - from[c] - to[c]) * (to[c] - from[c])
		contrast += (to[c] - from[c]) * (to[c] - from[c])
		scatter -= ownCount*from[c]*from[c] + otherCount*to[c]*to[c]
	}
	match := min(max(along, -contrast), contrast) / (contrast + faintContrast + textureWeight*scatter/(ownCount+otherCount))
	ownVotes, otherVotes := float32(uint32(votes)), float32(uint32(votes>>32))
	return match + voteWeight*(otherVotes-ownVotes)/(otherVotes+ownVotes)
}

// ones returns a word of ones if yes. It compiles to no branch.
func ones(yes bool) uint64 {
	var word uint64
	if yes {
		word = 1
	}
	return -word
}

func mean(tally uint64) [3]float32 {
	share := 1 / float32(uint16(tally>>48))
	return [3]float32{float32(uint16(tally)) * share, float32(uint16(tally>>16)) * share, float32(uint16(tally>>32)) * share}
}
