package graphdraw

import (
	"fmt"
	"image/color"
	"math"
)

var (
	paper     = color.RGBA{0xff, 0xff, 0xff, 0xff}
	textInk   = color.RGBA{0x1b, 0x22, 0x2b, 0xff}
	edgeInk   = color.RGBA{0x56, 0x64, 0x75, 0xff}
	vertexInk = color.RGBA{0x00, 0x5a, 0x9c, 0xff}
	pinInk    = color.RGBA{0xd5, 0x5e, 0x00, 0xff}
	groupInk  = color.RGBA{0xe3, 0xea, 0xf2, 0xff}
)

// partInks are the colours of Okabe and Ito (2008), which colour-blind readers can tell apart, less the yellow.
var partInks = []color.RGBA{
	{0x00, 0x72, 0xb2, 0xff}, {0xd5, 0x5e, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff}, {0xcc, 0x79, 0xa7, 0xff},
	{0xe6, 0x9f, 0x00, 0xff}, {0x56, 0xb4, 0xe9, 0xff}, {0x00, 0x00, 0x00, 0xff},
}

// partInk continues partInks with hues a golden angle apart, dark and light by turns.
func partInk(part int) color.RGBA {
	if part < len(partInks) {
		return partInks[part]
	}
	sin, cos := math.Sincos(goldenAngle * float64(part))
	r, g, b := color.YCbCrToRGB(uint8(95+55*(part%2)), uint8(128+60*cos), uint8(128+60*sin))
	return color.RGBA{r, g, b, 0xff}
}

func hex(c color.RGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }

// fullOpacity is that of lines that are not crowded.
const fullOpacity = 0.85

// style holds the sizes that suit a drawing's crowding.
type style struct {
	dotRadius, lineWidth, lineOpacity float64
	// rim is the width of the white line round a dot, which small dots do without.
	rim float64
	// usualWeight is the geometric mean of the weights. An edge of that weight is lineWidth wide.
	usualWeight float64
}

func clamp(x, low, high float64) float64 { return max(low, min(x, high)) }

func chooseStyle(l *Layout) style {
	var edges, length, logWeights float64
	for e := range l.edges() {
		edges++
		length += l.at[e.a].minus(l.at[e.b]).length()
		logWeights += math.Log(e.weight)
	}
	s := style{usualWeight: math.Exp(logWeights / max(1, edges))}
	s.dotRadius = clamp(42/math.Pow(float64(len(l.at)), 0.43), 0.5, 7)
	if s.dotRadius >= 2.5 {
		s.rim = s.dotRadius / 6
	}
	// Lines get thinner, and then paler, until their ink would cover no more than a part of the page.
	const inkBudget = 0.3 * drawingSize * drawingSize
	s.lineWidth = clamp(min(0.45+s.dotRadius/6, inkBudget/length), 0.3, 2)
	s.lineOpacity = clamp(2*inkBudget/(length*s.lineWidth), 0.02, fullOpacity)
	return s
}

// A pen is the look of a line.
type pen struct {
	ink   color.RGBA
	width float64
}

// penWidths are relative. Each step stands for a factor of 2 in weight.
var penWidths = [...]float64{0.45, 0.7, 1, 1.4, 2, 2.8}

func (l *Layout) pen(e edge) pen {
	const usual = 2
	step := clamp(usual+math.Round(math.Log2(e.weight/l.usualWeight)), 0, float64(len(penWidths)-1))
	p := pen{edgeInk, l.lineWidth * penWidths[int(step)]}
	if l.Part != nil && l.Part[e.a] == l.Part[e.b] {
		p.ink = l.ink(e.a)
	}
	return p
}

func (l *Layout) ink(v int) color.RGBA {
	if l.Part == nil {
		return vertexInk
	}
	return partInk(l.Part[v])
}

// pinRadius is that of the disc under a pinned vertex's dot.
func (s style) pinRadius() float64 { return s.dotRadius + s.rim + 3 }

// A stroke is all the edges that one pen draws, as pairs of vertices.
type stroke struct {
	pen
	ends []int32
}

func (l *Layout) strokes() []stroke {
	var strokes []stroke
	index := map[pen]int{}
	for e := range l.edges() {
		p := l.pen(e)
		i, known := index[p]
		if !known {
			i, index[p] = len(strokes), len(strokes)
			strokes = append(strokes, stroke{pen: p})
		}
		strokes[i].ends = append(strokes[i].ends, int32(e.a), int32(e.b))
	}
	return strokes
}
