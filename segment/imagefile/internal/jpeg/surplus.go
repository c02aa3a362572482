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
	extraUnits
	padding // or, in a progressive scan, anything
)

// surplus looks at what is left of a piece of length bytes after the unit before next.
func (p *piece) surplus(next, length int) surplus {
	stray := len(bytes.Trim(p.data[p.used():length], "\x00\xff"))
	switch {
	case stray <= fewStrayBytes:
		return noSurplus
	case stray <= maxStrayBytes:
		return strayBytes
	case p.progressive && (p.first > 0 || p.refines): // What these mean depends on coefficients that were not kept.
		return padding
	}
	for ; !p.endsAt(length); next++ {
		if !p.skipUnit() || p.used() > length {
			return padding
		}
	}
	if next%p.across == 0 {
		return extraRows
	}
	return extraUnits
}

// endsAt reports whether all that is left of length bytes is the ones that fill up the last.
func (p *piece) endsAt(length int) bool {
	spare := p.count % 8
	return p.used() == length && p.bits>>1>>(63-spare) == 1<<spare-1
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
		case last && (s == extraRows || cut):
			d.extraRows = true
		case !last || !d.extraRows && (s == extraUnits || !endsFile):
			return errBadData
		}
		d.strayBytes = true
	}
	return nil
}
