package jpeg

import (
	"bytes"
	"encoding/binary"
	"errors"
	"image"
	stdjpeg "image/jpeg"
	"sync"
)

// lookupBits is the length of the longest code that one look-up decodes.
const lookupBits = 10

var (
	errBadTable = errors.New("bad Huffman table")
	errBadData  = errors.New("the compressed pixels do not decode")
)

// A symbol is a decoded Huffman code: a run of zeros, then a value held in the next size bits.
type symbol struct {
	length    uint8 // of the code; 0 if there is no such code
	run, size uint8
	total     uint8 // length + size
}

type huffmanTable struct {
	short [1 << lookupBits]symbol
	// The codes of each length are consecutive (annex C). Those of length n end below limit[n],
	// and code c among them means values[c+offset[n]].
	limit, offset [17]int32
	values        []byte
}

func (d *decoder) readHuffmanTables(body []byte) error {
	for len(body) > 0 {
		class, slot := body[0]>>4, body[0]&15
		if class > 1 || slot > 3 || len(body) < 17 {
			return errBadTable
		}
		table, err := newHuffmanTable(body[1:17], body[17:])
		if err != nil {
			return err
		}
		if class == 0 {
			d.dc[slot] = table
		} else {
			d.ac[slot] = table
		}
		body = body[17+len(table.values):]
	}
	return nil
}

// newHuffmanTable takes the number of codes of each length from 1 to 16, and as many values as there are codes.
func newHuffmanTable(counts, values []byte) (*huffmanTable, error) {
	t := new(huffmanTable)
	var code, index int32
	for length := 1; length <= 16; length++ {
		code *= 2
		count := int32(counts[length-1])
		t.limit[length], t.offset[length] = code+count, index-code
		if code+count > 1<<length || int(index+count) > len(values) {
			return nil, errBadTable
		}
		if spare := lookupBits - length; spare >= 0 {
			for i := code << spare; i < (code+count)<<spare; i++ {
				t.short[i] = newSymbol(length, values[i>>spare+t.offset[length]])
			}
		}
		code, index = code+count, index+count
	}
	t.values = values[:index]
	return t, nil
}

func newSymbol(length int, value byte) symbol {
	return symbol{length: uint8(length), run: value >> 4, size: value & 15, total: uint8(length) + value&15}
}

// long decodes a code of more than lookupBits from the top of bits.
func (t *huffmanTable) long(bits uint64) symbol {
	for length := lookupBits + 1; length <= 16; length++ {
		if code := int32(bits >> (64 - length)); code < t.limit[length] {
			return newSymbol(length, t.values[code+t.offset[length]])
		}
	}
	return symbol{}
}

// value returns the signed number that follows the code at the top of bits (F.2.2.1).
func (s symbol) value(bits uint64) int16 {
	bits <<= s.length & 63
	negative := ^(int64(bits) >> 63) // A leading 0 marks a negative number, in ones' complement.
	magnitude := int64((bits ^ uint64(negative)) >> 1 >> ((63 - s.size) & 63))
	return int16(magnitude ^ negative - negative)
}

// typicalTables holds the tables of annex K.3, which Motion JPEG frames use without listing them.
// The standard library's encoder writes just those.
var typicalTables = sync.OnceValue(func() *decoder {
	var file bytes.Buffer
	_ = stdjpeg.Encode(&file, image.NewRGBA(image.Rect(0, 0, 1, 1)), nil)
	d := &decoder{rest: file.Bytes()}
	_, _ = d.nextScan()
	return d
})

// A bitReader reads entropy-coded data from which the stuffed bytes are gone. Past the end it reads zeros.
type bitReader struct {
	data  []byte // ends with eight zeros that are not part of the data
	next  int    // the first byte that is not wholly in bits
	bits  uint64 // from the top
	count uint8  // of bits
}

// fill makes at least 56 bits ready, without a branch that the processor could mispredict.
func (r *bitReader) fill() {
	r.bits |= binary.BigEndian.Uint64(r.data[min(r.next, len(r.data)-8):]) >> (r.count & 63)
	r.next += int(63-r.count) >> 3
	r.count |= 56
}

func (r *bitReader) skip(n uint8) {
	r.bits <<= n & 63
	r.count -= n
}

// take reads n bits, at most 16, as an unsigned number.
func (r *bitReader) take(n uint8) int {
	if r.count < n {
		r.fill()
	}
	v := int(r.bits >> 1 >> ((63 - n) & 63))
	r.skip(n)
	return v
}

// decode reads a code and the value that follows it. The symbol's length is 0 if the data is bad.
func (r *bitReader) decode(t *huffmanTable) (symbol, int16) {
	r.fill()
	s := t.short[r.bits>>(64-lookupBits)]
	if s.length == 0 {
		s = t.long(r.bits)
	}
	value := s.value(r.bits)
	r.skip(s.total)
	return s, value
}

// used returns the number of bytes of which any bit has been read.
func (r *bitReader) used() int { return r.next - int(r.count)/8 }
