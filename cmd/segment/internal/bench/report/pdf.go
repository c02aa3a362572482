package report

import (
	"io"
	"slices"
	"strconv"

	"codeberg.org/go-pdf/fpdf"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"
)

const pdfCreator = "spectralseg chart"

// writePDF writes a page of the chart's size, with its fonts embedded.
func (c *canvas) writePDF(w io.Writer) error {
	pdf := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: chartWidth, Ht: chartHeight}})
	pdf.SetCreator(pdfCreator, false)
	pdf.SetTitle(c.title, true)
	// The library writes into the bytes that it is given.
	pdf.AddUTF8FontFromBytes("go", "", slices.Clone(goregular.TTF))
	pdf.AddUTF8FontFromBytes("go", "B", slices.Clone(gobold.TTF))
	pdf.AddPage()
	for _, item := range c.items {
		switch v := item.(type) {
		case label:
			pdf.SetFont("go", map[bool]string{true: "B"}[v.bold], v.size)
			pdf.SetTextColor(rgb(v.ink))
			pdf.TransformBegin()
			if v.upright {
				pdf.TransformRotate(90, v.x, v.y)
			}
			pdf.Text(v.x-pdf.GetStringWidth(v.text)*map[string]float64{"middle": 0.5, "end": 1}[v.anchor], v.y, v.text)
			pdf.TransformEnd()
		case line:
			pdf.SetDrawColor(rgb(v.ink))
			pdf.SetLineWidth(v.width)
			pdf.Line(v.x1, v.y1, v.x2, v.y2)
		case dot:
			pdf.SetFillColor(rgb(v.ink))
			pdf.SetAlpha(v.opacity, "Normal")
			pdf.Circle(v.x, v.y, v.radius, "F")
			pdf.SetAlpha(1, "Normal")
		case polygon:
			var corners []fpdf.PointType
			for _, corner := range v.corners {
				corners = append(corners, fpdf.PointType{X: corner[0], Y: corner[1]})
			}
			pdf.SetFillColor(rgb(v.ink))
			pdf.SetDrawColor(rgb(darkInk))
			pdf.SetLineWidth(1.5)
			pdf.Polygon(corners, "FD")
		}
	}
	return pdf.Output(w)
}

func rgb(hex string) (r, g, b int) {
	value, _ := strconv.ParseUint(hex[1:], 16, 32)
	return int(value >> 16), int(value >> 8 & 0xff), int(value & 0xff)
}
