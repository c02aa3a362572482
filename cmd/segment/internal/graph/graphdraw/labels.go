package graphdraw

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

const (
	fontSize = 12.0
	// ascent is how far a label's baseline lies below the top of its box.
	ascent = 0.85 * fontSize
	// haloWidth is how far round its letters a label hides the edges.
	haloWidth = 1.25
	// mostLabelRunes is the length at which a label is cut.
	mostLabelRunes = 40
)

// MaxLabels is the number of vertices above which names cannot be told apart on a page.
const MaxLabels = 1000

// A label is a vertex's name and the box in which it is centred.
type label struct {
	text      string
	low, high point
}

// placeLabels puts each name on the side of its dot where it covers the fewest dots, names and its own edges.
func (l *Layout) placeLabels() {
	const sides = 8
	for v := range l.at {
		text := shorten(legible(l.Name(v)))
		half := point{textWidth(text) / 2, fontSize / 2}
		gap := l.dotRadius + 4
		if slices.Contains(l.Pinned, v) {
			gap = l.pinRadius() + 4
		}
		var best label
		least := math.Inf(1)
		for side := range sides {
			sin, cos := math.Sincos(2 * math.Pi * float64(side) / sides)
			centre := l.at[v].plus(point{cos*gap + math.Round(cos)*half[0], sin*gap + math.Round(sin)*half[1]})
			candidate := label{text, centre.minus(half), centre.plus(half)}
			if cost := l.covered(candidate) + l.edgesTowards(v, point{cos, sin}); cost < least-1e-9 {
				best, least = candidate, cost
			}
		}
		l.labels = append(l.labels, best)
	}
}

// covered returns the area of the dots and of the earlier labels that lies under a label.
func (l *Layout) covered(text label) float64 {
	overlap := func(low, high point) float64 {
		return max(0, min(high[0], text.high[0])-max(low[0], text.low[0])) *
			max(0, min(high[1], text.high[1])-max(low[1], text.low[1]))
	}
	area, dot := 0.0, point{l.dotRadius, l.dotRadius}
	for _, p := range l.at {
		area += overlap(p.minus(dot), p.plus(dot))
	}
	for _, other := range l.labels {
		area += 2 * overlap(other.low, other.high)
	}
	return area
}

// edgesTowards is 1 or less, and grows as an edge leaves v closer to the given direction.
func (l *Layout) edgesTowards(v int, direction point) float64 {
	closest := -1.0
	cols, _ := l.Weights.Row(v)
	for _, u := range cols {
		if along := l.at[u].minus(l.at[v]); along.length() > 0 {
			closest = max(closest, (along[0]*direction[0]+along[1]*direction[1])/along.length())
		}
	}
	return closest
}

// textWidth is an estimate, since the reader's program chooses the font of an SVG.
func textWidth(text string) float64 {
	ems := 0.0
	for _, r := range text {
		switch {
		case width.LookupRune(r).Kind() == width.EastAsianWide || strings.ContainsRune("MWmw@", r):
			ems += 1
		case unicode.IsUpper(r):
			ems += 0.7
		case strings.ContainsRune(" .,'fijlrt", r):
			ems += 0.32
		default:
			ems += 0.57
		}
	}
	return ems * fontSize
}

// legible replaces the characters that cannot be shown, some of which XML forbids.
func legible(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case unicode.IsControl(r) || r == '\ufffe' || r == '\uffff':
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

func shorten(text string) string {
	if runes := []rune(text); len(runes) > mostLabelRunes {
		return string(runes[:mostLabelRunes-1]) + "…"
	}
	return text
}
