// Package figure draws captioned pictures that can go into a paper as they are.
package figure

import (
	"image"
	"image/color"
	"image/draw"
	"math"
	"strings"

	"github.com/spectralseg/spectralseg/internal/parallel"
)

// A Panel is one picture of a sheet.
type Panel struct {
	Image image.Image
	// Caption stands under the picture. Lines after the first are set lighter, for details.
	Caption string
}

const (
	// A panel's longer side is brought into this range, so that icons can be seen and a sheet of photographs
	// stays small enough to paste.
	minPanelSide = 320
	maxPanelSide = 1600
	// More panels than fullSizePanels share the area of that many.
	fullSizePanels = 10
	// minCellWidth leaves room for a caption under a narrow picture.
	minCellWidth = 240
	maxColumns   = 5
	// maxRowAspect is the width of the widest row over its height: four 16:9 pictures fit, two panoramas do not.
	maxRowAspect = 7.2
)

var (
	white    = color.RGBA{0xff, 0xff, 0xff, 0xff}
	darkInk  = color.RGBA{0x1b, 0x1f, 0x27, 0xff}
	lightInk = color.RGBA{0x5a, 0x62, 0x70, 0xff}
	frameInk = color.RGBA{0xc8, 0xcc, 0xd4, 0xff}
)

// Sheet sets panels side by side on white, under a title. All are drawn at the size of the first, and text and
// margins grow with it. Transparent pixels show a checkerboard. Any keys make a legend below the panels.
func Sheet(title string, panels []Panel, keys ...Key) image.Image {
	legend := newKeyLayout(newLayout(panels), keys)
	sheet, l := compose(title, panels, legend.ems())
	legend.draw(sheet, l)
	return sheet
}

// A layout places a sheet's parts.
type layout struct {
	picture       image.Point // size of each panel's picture
	cell          image.Point // size of a picture with its caption
	columns, rows int
	em            int // size of caption text, and the unit of margins
}

func newLayout(panels []Panel) layout {
	l := layout{picture: image.Pt(minPanelSide, minPanelSide)}
	if len(panels) > 0 && !panels[0].Image.Bounds().Empty() {
		l.picture = PanelSize(panels[0].Image.Bounds().Size(), len(panels))
	}
	l.cell.X = max(l.picture.X, minCellWidth, l.picture.Y/3)
	fitting := min(max(1, int(maxRowAspect*float64(l.picture.Y)/float64(l.cell.X))), maxColumns)
	if len(panels) == 9 { // a square, in place of rows of five and four
		fitting = min(fitting, 3)
	}
	l.rows = max(1, ceilDiv(len(panels), fitting))
	l.columns = max(1, ceilDiv(len(panels), l.rows))
	l.em = max(14, min(l.cell.X/20, l.columns*l.cell.X/60))
	lines := 1
	for _, panel := range panels {
		lines = max(lines, 1+strings.Count(panel.Caption, "\n"))
	}
	l.cell.Y = l.picture.Y + l.em/2 + lines*l.em*7/5
	return l
}

// PanelSize returns the size at which a sheet of so many panels shows a picture. It enlarges by a whole factor, so
// that a small picture's pixels stay equal squares.
func PanelSize(size image.Point, panels int) image.Point {
	longer := max(size.X, size.Y)
	if longer < minPanelSide {
		return size.Mul(ceilDiv(minPanelSide, longer))
	}
	side := maxPanelSide * math.Sqrt(fullSizePanels/float64(max(panels, fullSizePanels)))
	return Within(size, max(int(side), minPanelSide))
}

// corner returns the top left corner of the cell in a column and row.
func (l layout) corner(column, row int) image.Point {
	return image.Pt(l.em+column*(l.cell.X+l.em), 7*l.em/2+row*(l.cell.Y+l.em))
}

// compose draws a sheet with footer ems of blank space below the panels.
func compose(title string, panels []Panel, footer int) (*image.RGBA, layout) {
	l := newLayout(panels)
	sheet := image.NewRGBA(image.Rectangle{Max: l.corner(l.columns, l.rows).Add(image.Pt(0, footer*l.em))})
	fill(sheet, sheet.Rect, color.White)
	newPen(bold(), l.em*5/4, darkInk).write(sheet, title, image.Pt(l.em, l.em), sheet.Rect.Dx()-2*l.em, alignLeft)
	parallel.For(len(panels), func(i int) {
		corner := l.corner(i%l.columns, i/l.columns)
		place := image.Rectangle{Max: l.picture}.Add(corner).Add(image.Pt((l.cell.X-l.picture.X)/2, 0))
		fill(sheet, place.Inset(-max(1, l.em/24)), frameInk)
		checkerboard(sheet, place, l.em/2)
		draw.Draw(sheet, place, Resize(panels[i].Image, l.picture), image.Point{}, draw.Over)
		l.writeCaption(sheet, panels[i].Caption, corner.Add(image.Pt(0, l.picture.Y+l.em/2)))
	})
	return sheet, l
}

func (l layout) writeCaption(sheet draw.Image, caption string, at image.Point) {
	pen := newPen(regular(), l.em, darkInk)
	for line := range strings.SplitSeq(caption, "\n") {
		pen.write(sheet, line, at, l.cell.X, alignCentre)
		at.Y += pen.lineHeight()
		pen.size, pen.ink = l.em*9/10, lightInk
	}
}

func checkerboard(dst draw.Image, area image.Rectangle, side int) {
	shades := [2]color.Gray{{0xff}, {0xd9}}
	for row := range ceilDiv(area.Dy(), side) {
		for column := range ceilDiv(area.Dx(), side) {
			square := image.Rect(0, 0, side, side).Add(area.Min).Add(image.Pt(column, row).Mul(side))
			fill(dst, square.Intersect(area), shades[(row+column)%2])
		}
	}
}

func fill(dst draw.Image, area image.Rectangle, c color.Color) {
	draw.Draw(dst, area, image.NewUniform(c), image.Point{}, draw.Src)
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }
