package report

import (
	"fmt"
	"io"
	"strings"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/bench/measure"
	"github.com/spectralseg/spectralseg/internal/phrase"
)

var latexEscaper = strings.NewReplacer(
	`\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "$", `\$`, "&", `\&`, "#", `\#`, "%", `\%`, "_", `\_`,
	"^", `\textasciicircum{}`, "~", `\textasciitilde{}`, "<", `\textless{}`, ">", `\textgreater{}`, "|", `\textbar{}`,
	"–", "--", "µ", `$\mu$`,
)

// writeLaTeX writes the summary as a tabular that needs no package, for the user's own table and caption.
func writeLaTeX(w io.Writer, r *measure.Results) error {
	t := summaryTable(r)
	var tex strings.Builder
	// A comment ends with its line, and older versions of LaTeX read it as ASCII.
	fmt.Fprintf(&tex, "%% %s from %+q. Bold marks the best in a column.\n", phrase.Count(len(r.Images), "image"), r.Source)
	fmt.Fprintf(&tex, "\\begin{tabular}{l%s}\n\\hline\n", strings.Repeat("r", len(t)-1))
	for row := -1; row < len(r.Methods); row++ {
		var texts []string
		for _, c := range t {
			switch {
			case row < 0:
				texts = append(texts, latexEscaper.Replace(c.Head))
			case c.Cells[row].Best:
				texts = append(texts, `\textbf{`+latexEscaper.Replace(c.Cells[row].Text)+"}")
			default:
				texts = append(texts, latexEscaper.Replace(c.Cells[row].Text))
			}
		}
		if tex.WriteString(strings.Join(texts, " & ") + " \\\\\n"); row < 0 {
			tex.WriteString("\\hline\n")
		}
	}
	tex.WriteString("\\hline\n\\end{tabular}\n")
	_, err := io.WriteString(w, tex.String())
	return err
}
