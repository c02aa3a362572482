package pngfile

import (
	"bytes"
	"slices"
	"sync"

	"github.com/klauspost/compress/flate"
)

// filterPaeth is PNG's number for the filter that paeth applies.
const filterPaeth = 4

// Levels of compression.
const (
	levelNoisy      = flate.HuffmanOnly
	levelRepetitive = flate.BestSpeed
	levelFlat       = 7
)

// A strip is some rows, compressed so that the next strip's bytes can follow.
type strip struct {
	deflated bytes.Buffer
	sum      checksum
}

// A workspace holds the buffers and compressors that one strip after another can use.
type workspace struct {
	filtered, trial []byte
	compressors     map[int]*flate.Writer // by level
}

var workspaces = sync.Pool{New: func() any { return &workspace{compressors: map[int]*flate.Writer{}} }}

func (s *strip) encode(l *layout, top, bottom int) {
	w := workspaces.Get().(*workspace)
	defer workspaces.Put(w)
	data := w.filter(l, top, bottom)
	s.sum = newChecksum(data)
	level := levelFlat
	if l.colorType != typePalette {
		level = w.chooseLevel(&s.deflated, data)
	}
	w.deflate(&s.deflated, data, level, bottom == l.height)
}

// filter returns the rows, each after its filter type. Trying all five filters on each row, as other encoders do,
// saves only a few percent over always taking Paeth's.
func (w *workspace) filter(l *layout, top, bottom int) []byte {
	n, left := l.rowBytes(), l.pixelBytes()
	w.filtered = slices.Grow(w.filtered[:0], (bottom-top)*(1+n))[:(bottom-top)*(1+n)]
	// Each row is preceded by a pixel of zeros.
	row, above := make([]byte, left+4*l.width), make([]byte, left+4*l.width)
	if top > 0 {
		l.read(above[left:], top-1)
	}
	for y := top; y < bottom; y++ {
		l.read(row[left:], y)
		dst := w.filtered[(y-top)*(1+n):][:1+n]
		dst[0] = filterPaeth
		paeth(dst[1:], row, above, left)
		row, above = above, row
	}
	return w.filtered
}

// chooseLevel tries parts of data, in scratch. The search for repeats is most of the cost of deflating,
// and in a photograph it finds nothing worth having.
func (w *workspace) chooseLevel(scratch *bytes.Buffer, data []byte) int {
	const smallest, places = 12 << 10, 3 // One place alone may fall on a patch of sky.
	size := min(len(data), max(len(data)/32, smallest))
	w.trial = w.trial[:0]
	for i := range places {
		w.trial = append(w.trial, data[(len(data)*(2*i+1)-size)/(2*places):][:size/places]...)
	}
	plain := w.deflate(scratch, w.trial, levelNoisy, true)
	searched := w.deflate(scratch, w.trial, levelRepetitive, true)
	switch {
	case searched < size/50:
		return levelFlat
	case searched < plain*85/100:
		return levelRepetitive
	}
	return levelNoisy
}

// deflate replaces what dst holds with the compressed data, and returns its length.
func (w *workspace) deflate(dst *bytes.Buffer, data []byte, level int, last bool) int {
	if dst.Reset(); level == levelNoisy {
		*dst = *bytes.NewBuffer(appendLiterals(dst.AvailableBuffer(), data, last))
		return dst.Len()
	}
	// The level is valid and a bytes.Buffer takes everything, so nothing here can fail.
	if w.compressors[level] == nil {
		w.compressors[level], _ = flate.NewWriter(nil, level)
	}
	compressor := w.compressors[level]
	compressor.Reset(dst)
	_, _ = compressor.Write(data)
	if last {
		_ = compressor.Close()
	} else {
		_ = compressor.Flush()
	}
	return dst.Len()
}
