package jpeg

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"slices"

	"github.com/spectralseg/spectralseg/internal/parallel"
)

var errBadScan = errors.New("bad scan header")

// A scan holds some bits of some coefficients of one or more components.
type scan struct {
	parts        []scanPart
	across, down int // units
	progressive  bool
	first, last  int   // coefficients, in zigzag order
	refines      bool  // an earlier scan gave the higher bits
	shift        uint8 // the lowest bit given
}

type scanPart struct {
	*component
	wide, tall int // blocks in a unit
	dc, ac     *huffmanTable
}

func (d *decoder) decodeScan(header []byte) error {
	s, err := d.readScanHeader(header)
	if err != nil {
		return err
	}
	data, starts := d.entropyData()
	units := s.across * s.down
	interval := cmp.Or(d.interval, units)
	pieces := ceilDiv(units, interval)
	if len(starts)-1 < pieces {
		return d.blame(errBadData)
	}
	// The pieces between restart markers do not depend on each other.
	surpluses, errs := make([]surplus, pieces), make([]error, pieces)
	parallel.Ranges(pieces, ceilDiv(512, interval), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			length := starts[i+1] - starts[i]
			p := piece{scan: s, bitReader: bitReader{data: data[starts[i]:]}}
			end := min(units, (i+1)*interval)
			if errs[i] = p.decodeUnits(i*interval, end, length); errs[i] == nil {
				surpluses[i] = p.surplus(end, length, end == units)
			}
		}
	})
	if err := cmp.Or(errs...); err != nil {
		return d.blame(err)
	}
	return d.excuse(surpluses, len(starts)-1 > pieces)
}

// blame puts a failed scan down to truncation if the file ends within it.
func (d *decoder) blame(err error) error {
	if len(d.rest) < 2 {
		return io.ErrUnexpectedEOF
	}
	return err
}

func (d *decoder) readScanHeader(header []byte) (*scan, error) {
	if len(header) < 6 || header[0] > 4 || len(header) != 4+2*int(header[0]) {
		return nil, errBadScan
	}
	count, tail := int(header[0]), header[len(header)-3:]
	s := &scan{across: d.unitsAcross, down: d.unitsDown, progressive: d.progressive, last: 63}
	if s.progressive {
		s.first, s.last, s.refines, s.shift = int(tail[0]), int(tail[1]), tail[2]>>4 != 0, tail[2]&15
		if s.first > s.last || s.last > 63 || s.shift > 13 || s.first == 0 && s.last != 0 || s.first > 0 && count > 1 {
			return nil, errBadScan
		}
	}
	for i := range count {
		if err := d.addPart(s, header[1+2*i], header[2+2*i]); err != nil {
			return nil, err
		}
	}
	if count == 1 { // Then a unit is one block, and there is no padding to whole units (A.2.2).
		s.parts[0].wide, s.parts[0].tall = 1, 1
		s.across, s.down = d.ownBlocks(s.parts[0].component)
	}
	return s, nil
}

func (d *decoder) addPart(s *scan, id, tables byte) error {
	c := d.findComponent(s, id)
	dcSlot, acSlot := tables>>4, tables&15
	if c == nil || dcSlot > 3 || acSlot > 3 {
		return errBadScan
	}
	part := scanPart{component: c, wide: c.h, tall: c.v, dc: d.dc[dcSlot], ac: d.ac[acSlot]}
	needsDC, needsAC := s.first == 0 && !s.refines, s.last > 0
	if needsDC && part.dc == nil {
		part.dc = typicalTables().dc[dcSlot]
	}
	if needsAC && part.ac == nil {
		part.ac = typicalTables().ac[acSlot]
	}
	if needsDC && part.dc == nil || needsAC && part.ac == nil || d.quant[c.quantSlot] == nil {
		return errors.New("a table is missing")
	}
	if c.scale == nil {
		c.scale = newScale(d.quant[c.quantSlot])
	}
	for k := s.first; k <= s.last && s.shift == 0; k++ {
		c.final |= 1 << k
	}
	s.parts = append(s.parts, part)
	return nil
}

// findComponent passes over those that s already has, since some encoders give them all the same id.
func (d *decoder) findComponent(s *scan, id byte) *component {
	for i := range d.components {
		c := &d.components[i]
		if c.id == id && !slices.ContainsFunc(s.parts, func(p scanPart) bool { return p.component == c }) {
			return c
		}
	}
	return nil
}

// entropyData reads up to the next marker that is not the restart marker due. It returns the data without stuffed
// bytes or markers, padded for a bitReader, and where each piece between markers starts and the last one ends.
func (d *decoder) entropyData() (data []byte, starts []int) {
	data, starts = slices.Grow(d.scratch[:0], len(d.rest)+8), []int{0}
	for more := true; more; {
		plain := bytes.IndexByte(d.rest, 0xff)
		if plain < 0 {
			plain = len(d.rest)
		}
		data, d.rest = append(data, d.rest[:plain]...), d.rest[plain:]
		switch {
		case len(d.rest) < 2:
			more = false
		case d.rest[1] == 0:
			data, d.rest = append(data, 0xff), d.rest[2:]
		case d.rest[1] == 0xff:
			d.rest = d.rest[1:]
		case int(d.rest[1]) == markerRestart+(len(starts)-1)%8:
			starts, d.rest = append(starts, len(data)), d.rest[2:]
		default:
			more = false
		}
	}
	d.scratch = data
	return append(data, make([]byte, 8)...), append(starts, len(data))
}
