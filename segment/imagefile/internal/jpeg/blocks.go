package jpeg

import "encoding/binary"

// A block holds the coefficient of horizontal frequency u and vertical frequency v at 8*u+v.
type block [64]int16

// zigzag gives the place in a block of each coefficient, in the order that they are coded (figure A.6).
var zigzag = func() (order [64]uint8) {
	next := 0
	for sum := range 15 {
		for i := max(0, sum-7); i <= min(sum, 7); i++ {
			u := i
			if sum%2 == 1 {
				u = sum - i
			}
			order[next] = uint8(8*u + sum - u)
			next++
		}
	}
	return order
}()

// A piece decodes the part of a scan between two restart markers.
type piece struct {
	*scan
	bitReader
	dc         [4]int16 // the last DC value of each part
	emptyBands int      // blocks still to come that have no new coefficient in this scan
}

// decodeUnits decodes the units from first up to end, which must fit in length bytes.
func (p *piece) decodeUnits(first, end, length int) error {
	for unit := first; unit < end; unit++ {
		x, y := unit%p.across, unit/p.across
		for i := range p.parts {
			part := &p.parts[i]
			for dy := range part.tall {
				for dx := range part.wide {
					if !p.decodeBlock(part, &p.dc[i], x*part.wide+dx, y*part.tall+dy) {
						return errBadData
					}
				}
			}
		}
		if p.used() > length {
			return errBadData
		}
	}
	return nil
}

// decodeBlock, like the methods that it calls, reports whether the data made sense.
func (p *piece) decodeBlock(part *scanPart, dc *int16, x, y int) bool {
	if !p.progressive {
		var b block
		if !p.firstDC(&b, part.dc, dc) || !p.allAC(&b, part.ac) {
			return false
		}
		part.store(&b, x, y)
		return true
	}
	b := &part.blocks[y*part.across+x]
	switch {
	case p.first == 0 && p.refines:
		b[0] |= int16(p.take(1)) << p.shift
		return true
	case p.first == 0:
		return p.firstDC(b, part.dc, dc)
	case p.refines:
		return p.refineAC(b, part.ac)
	}
	return p.firstAC(b, part.ac)
}

func (p *piece) firstDC(b *block, t *huffmanTable, dc *int16) bool {
	s, difference := p.decode(t)
	*dc += difference
	b[0] = *dc << p.shift
	return s.length != 0 && s.run == 0
}

// allAC decodes the AC coefficients of a sequential scan (F.2.2.2). Most of a file's time goes here, so it does
// the work of bitReader.decode on local variables, which the compiler can keep in registers.
func (r *bitReader) allAC(b *block, t *huffmanTable) bool {
	data, next, bits, count := r.data, r.next, r.bits, r.count
	k := 1
	for k < 64 {
		if count < 32 {
			bits |= binary.BigEndian.Uint64(data[min(next, len(data)-8):]) >> (count & 63)
			next += int(63-count) >> 3
			count |= 56
		}
		s := t.short[bits>>(64-lookupBits)]
		if s.length == 0 {
			if s = t.long(bits); s.length == 0 {
				return false
			}
		}
		value := s.value(bits)
		bits <<= s.total & 63
		count -= s.total
		if s.size == 0 && s.run != 15 {
			break
		}
		k += int(s.run) + 1
		b[zigzag[(k-1)&63]&63] = value
	}
	r.next, r.bits, r.count = next, bits, count
	return k <= 64
}

// firstAC decodes the high bits of a band of coefficients (G.1.2.2).
func (p *piece) firstAC(b *block, t *huffmanTable) bool {
	for k := p.first; k <= p.last && p.emptyBands == 0; k++ {
		s, value := p.decode(t)
		if s.length == 0 {
			return false
		}
		if p.endsBand(s) {
			break
		}
		if k += int(s.run); k > p.last {
			return false
		}
		b[zigzag[k]] = value << p.shift
	}
	p.emptyBands = max(0, p.emptyBands-1)
	return true
}

// endsBand reports whether s ends the band, and if so reads for how many blocks, this one included.
func (p *piece) endsBand(s symbol) bool {
	if s.size != 0 || s.run == 15 {
		return false
	}
	p.emptyBands = 1<<s.run + p.take(s.run)
	return true
}

// refineAC decodes one more bit of a band of coefficients (G.1.2.3).
func (p *piece) refineAC(b *block, t *huffmanTable) bool {
	k := p.first
	for ; k <= p.last && p.emptyBands == 0; k++ {
		s, sign := p.decode(t)
		if s.length == 0 || s.size > 1 {
			return false
		}
		if p.endsBand(s) {
			break
		}
		if k = p.correct(b, k, int(s.run)); k > p.last {
			return false
		}
		b[zigzag[k]] = sign << p.shift
	}
	if p.emptyBands > 0 {
		p.correct(b, k, len(b))
		p.emptyBands--
	}
	return true
}

// correct passes over a number of zero coefficients from k on, reading a bit for each other one that it meets.
// It returns the place of the next zero.
func (p *piece) correct(b *block, k, zeros int) int {
	for ; k <= p.last; k++ {
		c := &b[zigzag[k&63]&63]
		if *c != 0 {
			*c += (*c>>15 | 1) * int16(p.take(1)) << p.shift
		} else if zeros--; zeros < 0 {
			break
		}
	}
	return k
}
