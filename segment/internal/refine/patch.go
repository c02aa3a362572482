package refine

import (
	"image"

	"github.com/spectralseg/spectralseg/segment/mask"
)

const (
	// reach is how far, in pixels, a choice looks.
	reach = 3
	// margin exceeds reach, so that a patch's rows are whole vectors and start with a JPEG's chroma sample.
	margin    = 4
	patchSide = tileSide + 2*margin
)

const (
	// voteWeight is what a unanimous vote of the neighbours is worth, when a perfect match of colour is worth 1.
	voteWeight = 0.75
	// faintContrast is the squared difference between two flat colours at which colour counts for half.
	faintContrast = 60
	// textureWeight lets the variance within two labels count against their contrast, so outlines in fur stay smooth.
	textureWeight = 2
)

// A patch is a tile with its margin. A pixel that is left out, or off the picture, has label 0.
type patch struct {
	labels [patchSide * patchSide]uint16
	pixels [4 * patchSide * patchSide]uint8
}

// load reads as much as the pending choices of the tile at corner need.
func (p *patch) load(corner image.Point, tile *[tileSide]uint32, m *mask.Mask, colors source) {
	var needed uint64
	for y, word := range tile {
		if word != 0 {
			needed |= (1<<(2*reach+1) - 1) << (y + margin - reach)
		}
	}
	origin := corner.Sub(image.Pt(margin, margin))
	whole := image.Rectangle{origin, origin.Add(image.Pt(patchSide, patchSide))}
	area, opaque := whole.Intersect(image.Rect(0, 0, m.Width, m.Height)), colors.opaque()
	if area != whole {
		clear(p.labels[:])
	}
	for y := area.Min.Y; y < area.Max.Y; y++ {
		if needed>>(y-origin.Y)&1 == 0 {
			continue
		}
		first := (y-origin.Y)*patchSide + area.Min.X - origin.X
		labels, pixels := p.labels[first:][:area.Dx()], p.pixels[4*first:][:4*area.Dx()]
		colors.row(pixels, area.Min.X, y)
		copy(labels, m.Labels[y*m.Width+area.Min.X:])
		for x := 0; !opaque && x < len(labels); x++ {
			if pixels[4*x+3] == 0 {
				labels[x] = 0
			}
		}
	}
}

// choose returns the best label for pixel (x, y) of the tile: its own, or that of a pixel beside it.
func (p *patch) choose(x, y int) (label uint16, changed bool) {
	centre := (y+margin)*patchSide + x + margin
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
	ownTally, otherTally, squares := p.survey(centre-reach*patchSide-reach, own, other)
	// The colour is projected on the line between the two means: -1 at own's, 1 at other's.
	pixel := (*[3]uint8)(p.pixels[4*centre:])
	ownCount, otherCount := ownTally.count(), otherTally.count()
	ownShare, otherShare := 1/ownCount, 1/otherCount
	along, contrast, scatter := float32(0), float32(0), float32(squares)
	for c, shift := range [...]uint{redShift, greenShift, blueShift} {
		from, to := float32(uint16(ownTally>>shift))*ownShare, float32(uint16(otherTally>>shift))*otherShare
		along += (2*float32(pixel[c]) - from - to) * (to - from)
		contrast += (to - from) * (to - from)
		scatter -= ownCount*from*from + otherCount*to*to
	}
	match := min(max(along, -contrast), contrast) / (contrast + faintContrast + textureWeight*scatter/(ownCount+otherCount))
	ownVotes, otherVotes := ownTally.votes(), otherTally.votes()
	return match + voteWeight*(otherVotes-ownVotes)/(otherVotes+ownVotes)
}
