// Package report presents a benchmark's results: as a page, as charts, and as tables for other tools.
package report

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/bench/measure"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/safefile"
)

// Page is the file that a reader opens.
const Page = "report.html"

// The page comes last, so that the files it links to are there before it.
var documents = []struct {
	name  string
	write func(io.Writer, *measure.Results) error
}{
	{"results.json", writeJSON},
	{"results.csv", writeCSV},
	{"summary.md", writeMarkdown},
	{"summary.tex", writeLaTeX},
	{Page, writePage},
}

// Files lists every name that Write may use in its folder.
func Files() []string {
	var names []string
	for _, kind := range chartKinds {
		names = append(names, kind.name+".svg", kind.name+".pdf")
	}
	for _, document := range documents {
		names = append(names, document.name)
	}
	return names
}

// Write puts the page, the charts and the tables into dir, which holds the pictures that r names.
func Write(dir string, r *measure.Results) error {
	if err := writeCharts(dir, charts(r)); err != nil {
		return err
	}
	for _, document := range documents {
		err := safefile.Write(filepath.Join(dir, document.name), func(w io.Writer) error { return document.write(w, r) })
		if err != nil {
			return err
		}
	}
	return nil
}

// writeCharts also removes an earlier run's chart of a kind that this run lacks, lest it be taken for current.
func writeCharts(dir string, drawn []chart) error {
	for _, kind := range chartKinds {
		svg, pdf := filepath.Join(dir, kind.name+".svg"), filepath.Join(dir, kind.name+".pdf")
		var err error
		if i := slices.IndexFunc(drawn, func(c chart) bool { return c.Name == kind.name }); i >= 0 {
			err = errors.Join(safefile.Write(pdf, drawn[i].writePDF), safefile.Write(svg, func(w io.Writer) error {
				_, err := io.WriteString(w, string(drawn[i].SVG))
				return err
			}))
		} else {
			err = errors.Join(removeIfOurs(svg, svgOpening), removeIfOurs(pdf, pdfCreator))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func removeIfOurs(path, signature string) error {
	if data, _ := os.ReadFile(path); bytes.Contains(data, []byte(signature)) {
		return os.Remove(path)
	}
	return nil
}

func writeJSON(w io.Writer, r *measure.Results) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(r)
}
