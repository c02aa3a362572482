package figure

import (
	"fmt"
	"image"
	"image/color"
	"slices"
	"strconv"
)

// A Key is one entry of a sheet's legend: a label, shown in its colour, and what it is called.
type Key struct {
	Label int
	Name  string
	Color color.Color
}

// mostKeys is about as many as a reader can match to the picture.
const mostKeys = 60

// abridged ends a long list with a key of no label, which counts the rest.
func abridged(keys []Key) []Key {
	if len(keys) <= mostKeys {
		return keys
	}
	return append(slices.Clone(keys[:mostKeys-1]), Key{Name: fmt.Sprintf("and %d more", len(keys)-mostKeys+1)})
}

// keyEms is the height of a row of keys.
const keyEms = 2

// A keyLayout sets keys in rows, each as wide as its text.
type keyLayout struct {
	pen   *pen
	rows  [][]Key
	width int // of a row
}

func newKeyLayout(l layout, keys []Key) keyLayout {
	k := keyLayout{width: l.corner(l.columns, 0).X - 2*l.em}
	if len(keys) > 0 {
		k.pen = newPen(regular(), l.em, darkInk)
	}
	used := k.width
	for _, key := range abridged(keys) {
		width := k.widthOf(key)
		if used += width; used > k.width {
			k.rows, used = append(k.rows, nil), width
		}
		k.rows[len(k.rows)-1] = append(k.rows[len(k.rows)-1], key)
	}
	return k
}

func (key Key) text() string {
	if key.Label == 0 {
		return key.Name
	}
	return strconv.Itoa(key.Label) + "  " + key.Name
}

// widthOf includes the swatch before the text and the gap after it.
func (k keyLayout) widthOf(key Key) int {
	return min(advance(k.pen.shape(k.pen.legible(key.text())))+3*k.pen.size, k.width)
}

func (k keyLayout) ems() int { return keyEms * len(k.rows) }

func (k keyLayout) draw(sheet *image.RGBA, l layout) {
	for i, row := range k.rows {
		at := l.corner(0, l.rows).Add(image.Pt(0, i*keyEms*l.em))
		for _, key := range row {
			if swatch := image.Rect(0, l.em/6, l.em, l.em/6+l.em).Add(at); key.Label != 0 {
				fill(sheet, swatch.Inset(-1), frameInk)
				fill(sheet, swatch, key.Color)
			}
			width := k.widthOf(key)
			k.pen.write(sheet, key.text(), at.Add(image.Pt(3*l.em/2, 0)), width-3*l.em/2, alignLeft)
			at.X += width
		}
	}
}
