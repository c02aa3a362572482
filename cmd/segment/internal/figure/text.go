package figure

import (
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"math"
	"slices"
	"sort"
	"strings"
	"unicode"

	"github.com/go-text/typesetting/di"
	"github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/font/opentype"
	"github.com/go-text/typesetting/shaping"
	"golang.org/x/image/math/fixed"
	"golang.org/x/image/vector"
	"golang.org/x/text/unicode/norm"
)

// A pen writes single lines of text in any script. It is not safe for concurrent use.
type pen struct {
	font   *font.Font
	finder *fontFinder
	size   int // pixels
	ink    color.Color
	faces  map[*font.Font]*font.Face
}

func newPen(f *font.Font, size int, ink color.Color) *pen {
	return &pen{font: f, finder: installed, size: size, ink: ink, faces: map[*font.Font]*font.Face{}}
}

// lineHeight leaves room for accents and descenders.
func (p *pen) lineHeight() int { return p.size * 7 / 5 }

// Where a line stands in its box, as the share of the spare width that lies to its left.
const (
	alignLeft   = 0
	alignCentre = 0.5
	alignRight  = 1
)

// write draws text in a box one line high, whose top left corner is at. Text wider than the box loses its middle,
// since file names tend to differ at their ends.
func (p *pen) write(dst draw.Image, text string, at image.Point, width int, align float64) {
	line := p.shape(p.fit(p.legible(text), width))
	box := image.Rect(0, 0, width, p.lineHeight())
	shapes := vector.NewRasterizer(box.Dx(), box.Dy())
	x := float32(math.Round(align * float64(width-advance(line))))
	for _, run := range line {
		scale := float32(p.size) / float32(run.Face.Upem())
		for _, glyph := range run.Glyphs {
			outline, _ := run.Face.GlyphDataOutline(glyph.GlyphID)
			trace(shapes, outline, scale, x+pixels(glyph.XOffset), float32(p.size)-pixels(glyph.YOffset))
			x += pixels(glyph.Advance)
		}
	}
	shapes.Draw(dst, box.Add(at), image.NewUniform(p.ink), image.Point{})
}

// legible spells out, as [U+732B], each character that no font can draw, so that different names stay different.
func (p *pen) legible(text string) []rune {
	var out strings.Builder
	for _, r := range norm.NFC.String(text) {
		switch {
		case unicode.IsSpace(r):
			out.WriteByte(' ')
		case unicode.In(r, unicode.Join_Control, unicode.Variation_Selector), unicode.IsGraphic(r) && p.fontFor(r) != nil:
			out.WriteRune(r)
		default:
			fmt.Fprintf(&out, "[%U]", r)
		}
	}
	return []rune(out.String())
}

func (p *pen) fit(text []rune, width int) []rune {
	if advance(p.shape(text)) <= width {
		return text
	}
	cut := func(keep int) []rune { return slices.Concat(text[:(keep+1)/2], []rune("…"), text[len(text)-keep/2:]) }
	tooMany := sort.Search(len(text), func(keep int) bool { return advance(p.shape(cut(keep))) > width })
	return cut(max(0, tooMany-1))
}

// shape turns text into runs of glyphs, ordered from left to right.
func (p *pen) shape(text []rune) []shaping.Output {
	if len(text) == 0 {
		return nil
	}
	var (
		splitter shaping.Segmenter
		shaper   shaping.HarfbuzzShaper
		wrapper  shaping.LineWrapper
		runs     []shaping.Output
	)
	whole := shaping.Input{Text: text, RunEnd: len(text), Direction: di.DirectionLTR, Size: fixed.I(p.size)}
	for _, input := range splitter.Split(whole, p) {
		runs = append(runs, shaper.Shape(input))
	}
	const endless = 1 << 24
	lines, _ := wrapper.WrapParagraph(shaping.WrapConfig{}, endless, text, shaping.NewSliceIterator(runs))
	line := slices.Concat(lines...)
	slices.SortStableFunc(line, func(a, b shaping.Output) int { return int(a.VisualIndex - b.VisualIndex) })
	return line
}

func (p *pen) fontFor(r rune) *font.Font {
	if _, ok := p.font.NominalGlyph(r); ok {
		return p.font
	}
	return p.finder.find(r)
}

// ResolveFace implements [shaping.Fontmap].
func (p *pen) ResolveFace(r rune) *font.Face {
	f := p.fontFor(r)
	if f == nil {
		f = p.font
	}
	if p.faces[f] == nil {
		p.faces[f] = font.NewFace(f)
	}
	return p.faces[f]
}

func advance(line []shaping.Output) int {
	var sum fixed.Int26_6
	for _, run := range line {
		sum += run.Advance
	}
	return sum.Ceil()
}

func pixels(v fixed.Int26_6) float32 { return float32(v) / 64 }

// trace adds a glyph's outline, whose y axis points up, with its origin at (x, y).
func trace(shapes *vector.Rasterizer, outline font.GlyphOutline, scale, x, y float32) {
	for _, segment := range outline.Segments {
		a := segment.Args
		for i := range a {
			a[i].X, a[i].Y = x+scale*a[i].X, y-scale*a[i].Y
		}
		switch segment.Op {
		case opentype.SegmentOpMoveTo:
			shapes.ClosePath()
			shapes.MoveTo(a[0].X, a[0].Y)
		case opentype.SegmentOpLineTo:
			shapes.LineTo(a[0].X, a[0].Y)
		case opentype.SegmentOpQuadTo:
			shapes.QuadTo(a[0].X, a[0].Y, a[1].X, a[1].Y)
		case opentype.SegmentOpCubeTo:
			shapes.CubeTo(a[0].X, a[0].Y, a[1].X, a[1].Y, a[2].X, a[2].Y)
		}
	}
	shapes.ClosePath()
}
