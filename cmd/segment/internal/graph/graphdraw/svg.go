package graphdraw

import (
	"bufio"
	"fmt"
	"html"
	"image/color"
	"io"
	"maps"
	"slices"
	"strconv"
)

// Viewers refuse very many elements and very long attributes.
const (
	// mostNamedDots is the number of vertices up to which each is an element with its name as a tooltip.
	mostNamedDots   = 50_000
	segmentsPerPath = 2000
)

// WriteSVG writes the first two axes as a vector picture.
func (l *Layout) WriteSVG(w io.Writer) error {
	out := bufio.NewWriter(w) // keeps the first error for Flush
	fmt.Fprintf(out, `<svg xmlns="http://www.w3.org/2000/svg" width="%g" height="%g" viewBox="0 0 %[1]g %[2]g">`+"\n", l.width, l.height)
	fmt.Fprintf(out, "<title>%s</title>\n", escape(l.Title))
	fmt.Fprintf(out, `<rect width="100%%" height="100%%" fill="%s"/>`+"\n", hex(paper))
	for _, h := range l.groups {
		writeDisc(out, h.centre, h.radius, groupInk)
	}
	for _, s := range l.strokes() {
		l.writeStroke(out, s, l.lineOpacity)
	}
	for _, v := range l.Pinned {
		writeDisc(out, l.at[v], l.pinRadius(), pinInk)
	}
	if len(l.at) <= mostNamedDots {
		l.writeNamedDots(out)
	} else {
		l.writePlainDots(out)
	}
	l.writeLabels(out)
	fmt.Fprintln(out, "</svg>")
	return out.Flush()
}

func escape(text string) string { return html.EscapeString(legible(text)) }

func writeDisc(out *bufio.Writer, centre point, radius float64, ink color.RGBA) {
	fmt.Fprintf(out, `<circle cx="%.2f" cy="%.2f" r="%.2f" fill="%s"/>`+"\n", centre[0], centre[1], radius, hex(ink))
}

func (l *Layout) writeStroke(out *bufio.Writer, s stroke, opacity float64) {
	fmt.Fprintf(out, `<g fill="none" stroke="%s" stroke-width="%.2f" stroke-opacity="%.2f" stroke-linecap="round">`+"\n",
		hex(s.ink), s.width, opacity)
	// Lines of one path do not darken each other, so pale lines show their density only if the paths are many.
	perPath := segmentsPerPath
	if opacity < fullOpacity {
		perPath = 1 + len(s.ends)/mostNamedDots/2
	}
	var text []byte
	for ends := range slices.Chunk(s.ends, 2*perPath) {
		text = text[:0]
		for i, v := range ends {
			text = strconv.AppendFloat(append(text, "ML"[i%2]), l.at[v][0], 'f', 2, 64)
			text = strconv.AppendFloat(append(text, ' '), l.at[v][1], 'f', 2, 64)
		}
		fmt.Fprintf(out, "<path d=\"%s\"/>\n", text)
	}
	fmt.Fprintln(out, "</g>")
}

func (l *Layout) writeNamedDots(out *bufio.Writer) {
	// The rim is a stroke, half of which lies inside the circle.
	fmt.Fprintf(out, `<g stroke="%s" stroke-width="%.2f">`+"\n", hex(paper), l.rim)
	for v, p := range l.at {
		fmt.Fprintf(out, `<circle cx="%.2f" cy="%.2f" r="%.2f" fill="%s"><title>%s</title></circle>`+"\n",
			p[0], p[1], l.dotRadius+l.rim/2, hex(l.ink(v)), escape(l.Name(v)))
	}
	fmt.Fprintln(out, "</g>")
}

// writePlainDots draws each vertex as a line of no length with round ends.
func (l *Layout) writePlainDots(out *bufio.Writer) {
	byPart := map[int][]int32{}
	for v := range l.at {
		part := 0
		if l.Part != nil {
			part = l.Part[v]
		}
		byPart[part] = append(byPart[part], int32(v), int32(v))
	}
	for _, part := range slices.Sorted(maps.Keys(byPart)) {
		ends := byPart[part]
		l.writeStroke(out, stroke{pen{l.ink(int(ends[0])), 2 * l.dotRadius}, ends}, 1)
	}
}

// writeLabels writes the names twice: first as a white outline that clears the edges behind them.
func (l *Layout) writeLabels(out *bufio.Writer) {
	if len(l.labels) == 0 {
		return
	}
	outline := fmt.Sprintf(`fill="none" stroke="%s" stroke-width="%g" stroke-linejoin="round" aria-hidden="true"`, hex(paper), 2*haloWidth)
	for _, paint := range []string{outline, fmt.Sprintf(`fill="%s"`, hex(textInk))} {
		fmt.Fprintf(out, `<g font-family="Helvetica, Arial, sans-serif" font-size="%g" text-anchor="middle" %s>`+"\n", fontSize, paint)
		for _, text := range l.labels {
			fmt.Fprintf(out, `<text x="%.2f" y="%.2f">%s</text>`+"\n", (text.low[0]+text.high[0])/2, text.low[1]+ascent, escape(text.text))
		}
		fmt.Fprintln(out, "</g>")
	}
}
