package jpeg

import "bytes"

// Some cameras leave a few bytes after a scan's last block. More than fewStrayBytes earn a note, and more than
// maxStrayBytes need an explanation, since damage that puts the decoder out of step leaves them too.
const (
	fewStrayBytes = 2
	maxStrayBytes = 64
)

// A surplus is what follows the last block that a piece should hold.
type surplus int

const (
	noSurplus surplus = iota
	strayBytes
	extraRows // whole rows of units, below the height that the header gives
	padding   // after a proper end
	outOfStep
)

// surplus looks at what is left of a piece of length bytes after the unit before next.
// Only the last piece of a scan can go on below the picture.
func (p *piece) surplus(next, length int, last bool) surplus {
	stray := len(bytes.Trim(p.data[p.used():length], "\x00\xff"))
	filled := p.atFilling()
	end, coded := p.skipUnits(next, length)
	switch {
	case last && coded && end > next && end%p.across == 0:
		return extraRows
	case stray <= fewStrayBytes:
		return noSurplus
	case stray <= maxStrayBytes:
		return strayBytes
	case coded || !filled:
		return outOfStep
	}
	return padding
}

// skipUnits reads on from the unit next. It reports whether whole units then lead exactly to the end of the data.
func (p *piece) skipUnits(next, length int) (end int, coded bool) {
	if p.progressive && (p.first > 0 || p.refines) { // Their codes depend on coefficients that were not kept.
		return next, false
	}
	for ; p.used() < length || !p.atFilling(); next++ {
		if !p.skipUnit() || p.used() > length {
			return next, false
		}
	}
	return next, true
}

// atFilling reports whether the rest of the current byte is the ones with which an encoder ends its data.
func (p *piece) atFilling() bool {
	spare := p.count % 8
	return p.bits>>1>>(63-spare) == 1<<spare-1
}

func (p *piece) skipUnit() bool {
	var b block
	for i, part := range p.parts {
		for range part.wide * part.tall {
			if !p.firstDC(&b, part.dc, &p.dc[i]) || !p.progressive && !p.allAC(&b, part.ac) {
				return false
			}
		}
	}
	return true
}

// excuse decides whether the surplus of each piece of a scan is harmless. cut says that further pieces follow them.
func (d *decoder) excuse(surpluses []surplus, cut bool) error {
	endsFile := len(d.rest) < 2 || d.rest[1] == markerEnd
	for i, s := range surpluses {
		last := i == len(surpluses)-1
		switch {
		case s == noSurplus:
			continue
		case s == strayBytes:
		case s == extraRows || last && cut:
			d.extraRows = true
		case !last || !d.extraRows && (s == outOfStep || !endsFile):
			return errBadData
		}
		d.strayBytes = true
	}
	return nil
}
