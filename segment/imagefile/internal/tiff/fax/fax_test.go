package fax

import (
	"bytes"
	"errors"
	"io"
	"testing"
)

// twoRows is 2 white, 3 black and 3 white pixels, and then the same moved one to the right, in Group 4:
// 001 0111 10, 1; 011, 011, 1.
var twoRows = []byte{0b00101111, 0b01011011, 0b10000000}

func TestRowsAreCodedFromThoseAbove(t *testing.T) {
	got, err := io.ReadAll(NewReader(bytes.NewReader(twoRows), Group4, 8))
	if !bytes.Equal(got, []byte{0b00111000, 0b00011100}) || !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("got %08b, %v", got, err)
	}
}

func FuzzReader(f *testing.F) {
	for coding := range uint8(4) {
		f.Add(twoRows, coding, uint16(7))
	}
	f.Fuzz(func(t *testing.T, data []byte, coding uint8, width uint16) {
		rowBytes := int64(width)/8 + 1
		n, _ := io.Copy(io.Discard, NewReader(bytes.NewReader(data), Coding(coding%4), int(width)+1))
		if n%rowBytes != 0 || n/rowBytes > 8*int64(len(data)) { // A row takes at least a bit.
			t.Errorf("%d bytes gave %d, in rows of %d", len(data), n, rowBytes)
		}
	})
}
