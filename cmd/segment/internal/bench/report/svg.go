package report

import (
	"fmt"
	"html"
	"html/template"
	"strings"
)

const svgOpening = `<svg xmlns="http://www.w3.org/2000/svg" class="segment-chart"`

// svg returns a whole document, which can also stand inside the page. It styles by attributes alone, which drawing
// programs and word processors keep.
func (c *canvas) svg() template.HTML {
	var out strings.Builder
	add := func(format string, args ...any) { fmt.Fprintf(&out, format+"\n", args...) }
	add(svgOpening+` width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" role="img" aria-label="%s" `+
		`font-family="system-ui, Helvetica, Arial, sans-serif">`, chartWidth, chartHeight, escape(c.title))
	add(`<rect width="%d" height="%d" fill="%s"/>`, chartWidth, chartHeight, paperInk)
	for _, item := range c.items {
		switch v := item.(type) {
		case label:
			more := ""
			if v.bold {
				more = ` font-weight="600"`
			} else if v.upright {
				more = fmt.Sprintf(` transform="rotate(-90 %.1f %.1f)"`, v.x, v.y)
			}
			add(`<text x="%.1f" y="%.1f" font-size="%g" text-anchor="%s" fill="%s"%s>%s</text>`, v.x, v.y, v.size, v.anchor, v.ink, more, escape(v.text))
		case line:
			add(`<path d="M%.1f %.1fL%.1f %.1f" stroke="%s" stroke-width="%g"/>`, v.x1, v.y1, v.x2, v.y2, v.ink, v.width)
		case dot:
			add(`<circle cx="%.1f" cy="%.1f" r="%g" fill="%s" fill-opacity="%g"><title>%s</title></circle>`, v.x, v.y, v.radius, v.ink, v.opacity, escape(v.hint))
		case polygon:
			points := strings.NewReplacer("[", "", "]", "").Replace(fmt.Sprintf("%.1f", v.corners))
			add(`<polygon points="%s" fill="%s" stroke="%s" stroke-width="1.5"/>`, points, v.ink, darkInk)
		}
	}
	add("</svg>")
	return template.HTML(out.String()) // All text in it went through escape.
}

func escape(text string) string { return html.EscapeString(plain(text)) }
