package labeltiff

import (
	"encoding/binary"
	"maps"
	"math"
	"slices"
)

const (
	tagWidth           = 256
	tagHeight          = 257
	tagBitsPerSample   = 258
	tagCompression     = 259
	tagPhotometric     = 262
	tagDescription     = 270
	tagStripOffsets    = 273
	tagSamplesPerPixel = 277
	tagRowsPerStrip    = 278
	tagStripLengths    = 279
	tagXResolution     = 282
	tagYResolution     = 283
	tagResolutionUnit  = 296
	tagColorMap        = 320
	tagPixelScale      = 33550
	tagTiepoints       = 33922
	tagTransformation  = 34264
	tagGeoKeys         = 34735
	tagGeoDoubles      = 34736
	tagGeoText         = 34737
	tagNoData          = 42113
	tagRPC             = 50844

	typeText     = 2
	typeShort    = 3
	typeLong     = 4
	typeRational = 5
	typeDouble   = 12
)

// A directory holds a page's fields by their tags. Those without values are not written.
type directory map[uint16]field

type field struct {
	kind  uint16
	count int
	data  []byte
}

func newField[T any](kind uint16, values []T) field {
	data, _ := binary.Append(nil, binary.BigEndian, values)
	return field{kind, len(values), data}
}

func shorts(values ...uint16) field  { return newField(typeShort, values) }
func longs(values ...uint32) field   { return newField(typeLong, values) }
func doubles(values []float64) field { return newField(typeDouble, values) }

func text(s string) field {
	if s == "" {
		return field{}
	}
	return newField(typeText, []byte(s+"\x00"))
}

// rational returns the closest fraction that a continued one reaches in 32 bits, and whether that is above zero.
// A number that was read as a fraction so gets its own terms back.
func rational(v float64) (f field, ok bool) {
	top, bottom, oldTop, oldBottom := 1.0, 0.0, 0.0, 1.0
	for rest := v; math.Abs(top/bottom-v) > 1e-15*v; {
		whole := math.Floor(rest)
		nextTop, nextBottom := whole*top+oldTop, whole*bottom+oldBottom
		if !(max(nextTop, nextBottom) <= math.MaxUint32) {
			break
		}
		top, bottom, oldTop, oldBottom, rest = nextTop, nextBottom, top, bottom, 1/(rest-whole)
	}
	return newField(typeRational, [][2]uint32{{uint32(top), uint32(bottom)}}), top > 0 && bottom > 0
}

// encode returns the directory, followed by the values that do not fit in it, for the given place in the file.
// next is that of the next page's, or 0.
func (d directory) encode(offset, next uint32) []byte {
	const entrySize, inlineBytes = 12, 4
	maps.DeleteFunc(d, func(_ uint16, f field) bool { return f.count == 0 })
	order := binary.BigEndian
	entries, valuesAt := order.AppendUint16(nil, uint16(len(d))), offset+uint32(2+entrySize*len(d)+4)
	var values []byte
	for _, tag := range slices.Sorted(maps.Keys(d)) {
		f := d[tag]
		entries = order.AppendUint32(order.AppendUint16(order.AppendUint16(entries, tag), f.kind), uint32(f.count))
		if len(f.data) <= inlineBytes {
			entries = append(append(entries, f.data...), make([]byte, inlineBytes-len(f.data))...)
			continue
		}
		entries = order.AppendUint32(entries, valuesAt+uint32(len(values)))
		values = append(append(values, f.data...), make([]byte, len(f.data)%2)...)
	}
	return append(order.AppendUint32(entries, next), values...)
}
