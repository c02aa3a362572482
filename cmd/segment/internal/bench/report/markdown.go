package report

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/bench/measure"
	"github.com/spectralseg/spectralseg/internal/phrase"
)

// Entities stand for HTML's characters because not every Markdown dialect honours a backslash before them.
var markdownEscaper = strings.NewReplacer(
	"&", "&amp;", "<", "&lt;", ">", "&gt;",
	`\`, `\\`, "`", "\\`", "*", `\*`, "_", `\_`, "[", `\[`, "]", `\]`, "|", `\|`, "~", `\~`, "$", `\$`,
)

// markdownText is safe anywhere but at the start of a line or list item.
func markdownText(s string) string { return markdownEscaper.Replace(plain(s)) }

func writeMarkdown(w io.Writer, r *measure.Results) error {
	var md strings.Builder
	fmt.Fprintf(&md, "# Segmentation benchmark\n\n%s from %s.\n\n", phrase.Count(len(r.Images), "image"), markdownText(r.Source))
	markdownTable(&md, summaryTable(r))
	fmt.Fprintf(&md, "\n%s\n", strings.TrimSpace(tableNote(r)+" "+verdict(r)))
	md.WriteString("\n## Median time by stage\n\n")
	markdownTable(&md, stageTable(r))
	markdownFacts(&md, "Problems", "File", "Cause", problems(r))
	markdownFacts(&md, "Set-up", "Setting", "Value", append(machineFacts(r), settingFacts(r)...))
	md.WriteString("\n## Images\n\n")
	markdownTable(&md, imageTable(r))
	_, err := io.WriteString(w, md.String())
	return err
}

func markdownTable(md *strings.Builder, t table) {
	for _, c := range t {
		fmt.Fprintf(md, "| %s ", c.Head)
	}
	fmt.Fprintf(md, "|\n|:--|%s\n", strings.Repeat("--:|", len(t)-1))
	for row := range t[0].Cells {
		for _, c := range t {
			text := markdownText(c.Cells[row].Text)
			if c.Cells[row].Best {
				text = "**" + text + "**"
			}
			fmt.Fprintf(md, "| %s ", text)
		}
		md.WriteString("|\n")
	}
}

func markdownFacts(md *strings.Builder, title, nameHead, textHead string, facts []fact) {
	if len(facts) == 0 {
		return
	}
	fmt.Fprintf(md, "\n## %s\n\n| %s | %s |\n|:--|:--|\n", title, nameHead, textHead)
	for _, f := range facts {
		fmt.Fprintf(md, "| %s | %s |\n", markdownText(f.Name), markdownText(f.Text))
	}
}

// imageTable has a row for each picture, with each method's time and its covering or, unscored, its segments.
func imageTable(r *measure.Results) table {
	t := table{{Head: "Image"}}
	for _, img := range r.Images {
		t[0].Cells = append(t[0].Cells, cell{Text: img.File})
	}
	scored := hasScores(r)
	for i, name := range r.Methods {
		times, outcomes := column{Head: measure.Title(name) + " time"}, column{Head: "Segments"}
		if scored {
			outcomes.Head = "Covering"
		}
		for _, img := range r.Images {
			run, time, outcome := img.Runs[i], cell{Text: blank}, cell{Text: blank}
			if run.Error == "" {
				time.Text = measure.FormatSeconds(run.Seconds)
			}
			if run.Scores != nil {
				outcome = cell{Text: score(run.Covering), Best: isBest(img, run)}
			} else if !scored && run.Error == "" {
				outcome.Text = strconv.Itoa(run.Segments)
			}
			times.Cells, outcomes.Cells = append(times.Cells, time), append(outcomes.Cells, outcome)
		}
		t = append(t, times, outcomes)
	}
	return t
}
