// Package fax decodes the black-and-white codings of ITU-T T.4 (Group 3) and T.6 (Group 4), as TIFF uses them.
//
// It stands in for golang.org/x/image/ccitt, which takes neither fill bits, two-dimensional Group 3, nor a strip
// without the code that ends a page. Fax software writes all three.
package fax

import (
	"errors"
	"io"
)

// A Coding is a way of coding rows.
type Coding int

// The codings.
const (
	Runs        Coding = iota // run lengths, with each row starting on a byte
	Group3                    // run lengths, with each row after an end-of-line code
	Group3Mixed               // the same, with a bit that tells whether the row is coded as in Group 4
	Group4                    // differences from the row above
)

var errBadRow = errors.New("a row of fax data does not decode")

type reader struct {
	src    io.ByteReader
	bits   uint32 // the next ones, from the top
	count  int    // of those that come from src; the rest are zeros
	coding Coding
	width  int

	// A row is the list of the columns where its colour changes, starting from white.
	above, row []int
	packed     []byte
	pending    []byte // of packed
}

// NewReader returns rows of the given width, each starting on a byte, with 0 for white and the first pixel in the
// highest bit. It decodes no row before it is read, so whatever follows the last one does not matter.
func NewReader(src io.ByteReader, coding Coding, width int) io.Reader {
	return &reader{src: src, coding: coding, width: width, packed: make([]byte, (width+7)/8)}
}

func (r *reader) Read(dst []byte) (int, error) {
	if len(r.pending) == 0 {
		r.above, r.row = r.row, r.above[:0]
		if err := r.decodeRow(); err != nil {
			return 0, err
		}
		r.pack()
	}
	n := copy(dst, r.pending)
	r.pending = r.pending[n:]
	return n, nil
}

func (r *reader) decodeRow() error {
	relative := r.coding == Group4
	switch r.coding {
	case Runs:
		r.skip(r.count % 8)
	case Group3, Group3Mixed:
		r.skipEndOfLine()
		if r.coding == Group3Mixed {
			relative = r.peek(1) == 0
			r.skip(1)
		}
	}
	decode := r.decodeRuns
	if relative {
		decode = r.decodeDifferences
	}
	switch ok := decode(); {
	case r.count < 0 || !ok && r.peek(longestCode) == 0:
		return io.ErrUnexpectedEOF
	case !ok:
		return errBadRow
	}
	return nil
}

// skipEndOfLine passes over eleven or more zeros and a one. Some writers put none before the first row.
func (r *reader) skipEndOfLine() {
	if r.peek(11) != 0 {
		return
	}
	for r.peek(1) == 0 && r.count > 0 {
		r.skip(1)
	}
	r.skip(1)
}

// decodeRuns, like the methods below, reports whether the data made sense.
func (r *reader) decodeRuns() bool {
	for x := 0; x < r.width; x = r.row[len(r.row)-1] {
		if !r.addRun(x) {
			return false
		}
	}
	return true
}

// addRun decodes a run that starts at column x.
func (r *reader) addRun(x int) bool {
	table := &runCodes()[len(r.row)%2]
	for {
		code := table[r.peek(longestCode)]
		r.skip(int(code.length))
		if x += int(code.run); code.length == 0 || x > r.width {
			return false
		}
		if code.run < 64 { // Longer ones are made up by a further code.
			return r.change(x)
		}
	}
}

// change ends the current run at column x. Runs may be empty, but not without end.
func (r *reader) change(x int) bool {
	r.row = append(r.row, x)
	return len(r.row) <= 2*r.width+4
}

// decodeDifferences follows T.4, section 4.2.1.3, whose names a0, b1 and b2 it keeps.
func (r *reader) decodeDifferences() bool {
	above := func(i int) int {
		if i < len(r.above) {
			return r.above[i]
		}
		return r.width
	}
	next := 0 // the first change above that lies right of a0
	for a0 := -1; a0 < r.width; {
		for above(next) <= a0 {
			next++
		}
		i := next + (next+len(r.row))%2 // The change must be away from a0's colour.
		b1, b2 := above(i), above(i+1)
		switch {
		case r.take(4, 0b0001): // pass
			a0 = b2
			continue
		case r.take(3, 0b001): // horizontal
			if !r.addRun(max(a0, 0)) || !r.addRun(r.row[len(r.row)-1]) {
				return false
			}
		default:
			shift, ok := r.verticalShift()
			if a1 := b1 + shift; !ok || a1 < max(a0, 0) || a1 > r.width || !r.change(a1) {
				return false
			}
		}
		a0 = r.row[len(r.row)-1]
	}
	return true
}

func (r *reader) verticalShift() (shift int, ok bool) {
	if r.take(1, 1) {
		return 0, true
	}
	for i, length := range [3]int{3, 6, 7} {
		if r.take(length, 0b11) {
			return i + 1, true
		}
		if r.take(length, 0b10) {
			return -i - 1, true
		}
	}
	return 0, false
}

func (r *reader) pack() {
	clear(r.packed)
	changes := append(r.row, r.width)
	for i := 0; i+1 < len(changes); i += 2 {
		for x := changes[i]; x < changes[i+1]; x++ {
			r.packed[x/8] |= 0x80 >> (x % 8)
		}
	}
	r.pending = r.packed
}

// peek returns the next n bits. Past the end they are zeros, and skipping those makes count negative.
func (r *reader) peek(n int) uint32 {
	for r.count < n && r.count >= 0 {
		b, err := r.src.ReadByte()
		if err != nil {
			break
		}
		r.bits |= uint32(b) << (24 - r.count)
		r.count += 8
	}
	return r.bits >> (32 - n)
}

// skip drops bits that peek has seen.
func (r *reader) skip(n int) { r.bits, r.count = r.bits<<n, r.count-n }

// take skips a code if it comes next.
func (r *reader) take(length int, code uint32) bool {
	if r.peek(length) != code {
		return false
	}
	r.skip(length)
	return true
}
