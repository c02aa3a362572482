package jpeg

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/segment/imagefile/internal/codec"
)

// A frame is the picture being decoded. It is made of units, each with h by v blocks of every component.
type frame struct {
	width, height          int
	maxH, maxV             int
	unitsAcross, unitsDown int
	progressive            bool
	components             []component
}

type component struct {
	id        byte
	h, v      int
	quantSlot byte

	scale        *[64]float32 // for inverseDCT; set by the component's first scan
	final        uint64       // a bit for each coefficient, in zigzag order, that has all its bits
	across, down int          // blocks, padded to whole units
	blocks       []block      // of a progressive frame
	plane        []uint8      // 8*across samples a row
}

func (f *frame) readFrame(body []byte, progressive bool) error {
	if f.components != nil || len(body) < 6 || len(body) != 6+3*int(body[5]) {
		return errors.New("bad frame header")
	}
	f.height, f.width = int(binary.BigEndian.Uint16(body[1:])), int(binary.BigEndian.Uint16(body[3:]))
	f.progressive = progressive
	count := int(body[5])
	switch {
	case body[0] != 8:
		return codec.Unsupported(fmt.Sprintf("%d-bit precision", body[0]))
	case count == 0 || f.width == 0:
		return errors.New("bad frame header")
	case count > 4:
		return codec.Unsupported(fmt.Sprintf("a colour model of %d components", count))
	case f.height == 0:
		return codec.Unsupported("a height that is given only after the pixels")
	}
	for spec := body[6:]; len(spec) > 0; spec = spec[3:] {
		c := component{id: spec[0], h: int(spec[1] >> 4), v: int(spec[1] & 15), quantSlot: spec[2]}
		if c.h < 1 || c.h > 4 || c.v < 1 || c.v > 4 || c.quantSlot > 3 {
			return errors.New("bad sampling factors")
		}
		if count == 1 { // A lone component is never interleaved, so its factors mean nothing (A.2.2).
			c.h, c.v = 1, 1
		}
		f.maxH, f.maxV = max(f.maxH, c.h), max(f.maxV, c.v)
		f.components = append(f.components, c)
	}
	f.unitsAcross, f.unitsDown = ceilDiv(f.width, 8*f.maxH), ceilDiv(f.height, 8*f.maxV)
	return nil
}

// ownBlocks returns the number of blocks across and down that hold some of c's samples (A.1.1).
func (f *frame) ownBlocks(c *component) (across, down int) {
	return ceilDiv(f.width*c.h, 8*f.maxH), ceilDiv(f.height*c.v, 8*f.maxV)
}

func (f *frame) bytesPerPixel() int64 {
	samples := 0
	for _, c := range f.components {
		samples += c.h * c.v
	}
	if f.progressive {
		samples *= 3 // Two bytes for each coefficient.
	}
	bytes := ceilDiv(samples, f.maxH*f.maxV)
	if _, planar := f.subsampling(); !planar && len(f.components) > 1 {
		bytes += 4
	}
	return int64(bytes)
}

// allocate makes room for the picture, unless the bytes that are left could not give each block even one bit.
func (f *frame) allocate(bytesLeft int) error {
	for i := range f.components {
		c := &f.components[i]
		if across, down := f.ownBlocks(c); across*down/8 > bytesLeft {
			return io.ErrUnexpectedEOF
		}
		c.across, c.down = f.unitsAcross*c.h, f.unitsDown*c.v
		c.plane = make([]uint8, 64*c.across*c.down)
		if f.progressive {
			c.blocks = make([]block, c.across*c.down)
		}
	}
	return nil
}

func (f *frame) complete() bool {
	for _, c := range f.components {
		if c.final != math.MaxUint64 {
			return false
		}
	}
	return true
}

// finish turns the coefficients that progressive scans have gathered into samples.
func (f *frame) finish() error {
	for i := range f.components {
		c := &f.components[i]
		if c.scale == nil {
			return errors.New("a colour component is missing")
		}
		parallel.Ranges(len(c.blocks), 4096, func(lo, hi int) {
			for i := lo; i < hi; i++ {
				c.store(&c.blocks[i], i%c.across, i/c.across)
			}
		})
		c.blocks = nil
	}
	return nil
}

// store transforms b and puts its samples at block (x, y).
func (c *component) store(b *block, x, y int) {
	stride := 8 * c.across
	inverseDCT(c.plane[8*y*stride+8*x:], stride, b, c.scale)
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }
