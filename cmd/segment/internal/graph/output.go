package graph

import (
	"encoding/csv"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/cli"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/graph/graphinput"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/safefile"
	"github.com/spectralseg/spectralseg/internal/csvtext"
)

// outputPath returns the file that a flag's value stands for: itself if it has one of the extensions, and if it is
// a folder, NAME.kind in it with the first extension.
func (r *graphRun) outputPath(flag, value, kind string, extensions ...string) (string, error) {
	path, extension := value, strings.ToLower(filepath.Ext(value))
	if info, err := os.Stat(value); extension == "" || extension == "." || err == nil && info.IsDir() {
		path = filepath.Join(value, r.outputStem()+"."+kind+extensions[0])
	} else if !slices.Contains(extensions, extension) {
		return "", cli.Usagef("%s takes a folder or a file that ends in %s, not %q", flag, strings.Join(extensions, " or "), value)
	}
	input, inputErr := os.Stat(r.Input)
	if stdin, ok := r.cmd.InOrStdin().(*os.File); ok && r.Input == graphinput.StandardInput {
		input, inputErr = stdin.Stat()
	}
	if output, err := os.Stat(path); err == nil && inputErr == nil && os.SameFile(input, output) {
		return "", cli.Usagef("%s %s would overwrite the graph itself", flag, value)
	}
	return path, nil
}

func (r *graphRun) outputStem() string {
	switch {
	case r.Input == graphinput.StandardInput:
		return "graph"
	case r.isFamily():
		return strings.NewReplacer(":", "-", ",", "-", " ", "").Replace(r.Input)
	}
	name := strings.TrimSuffix(filepath.Base(r.Input), ".gz")
	return strings.TrimSuffix(name, filepath.Ext(name))
}

func (r *graphRun) write(path string, write func(io.Writer) error) error {
	if err := cli.MakeFolder(filepath.Dir(path)); err != nil {
		return err
	}
	r.Outputs = append(r.Outputs, path)
	return safefile.Write(path, write)
}

// A vertexColumn is a column of a table with a row for each vertex.
type vertexColumn struct {
	header string
	cell   func(v int) string
}

func realColumn(header string, values []float64) vertexColumn {
	return vertexColumn{header, func(v int) string { return realCell(values[v]) }}
}

func realCell(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

// labelColumn shows labels that count from 0 as counting from 1.
func labelColumn(header string, labels []int) vertexColumn {
	return vertexColumn{header, func(v int) string { return strconv.Itoa(labels[v] + 1) }}
}

// writeTable writes a CSV file of the vertices' names and the columns.
func (r *graphRun) writeTable(path string, columns ...vertexColumn) error {
	header := []string{"vertex"}
	for _, column := range columns {
		header = append(header, column.header)
	}
	return r.writeCSV(path, header, r.Vertices, func(v int, record []string) {
		record[0] = r.nameCell(v)
		for c, column := range columns {
			record[1+c] = column.cell(v)
		}
	})
}

func (r *graphRun) nameCell(v int) string { return csvtext.Cell(r.graph.Name(v)) }

// writeCSV writes the header and so many rows, each of which fill sets.
func (r *graphRun) writeCSV(path string, header []string, rows int, fill func(row int, record []string)) error {
	return r.write(path, func(w io.Writer) error {
		table, record := csv.NewWriter(w), make([]string, len(header))
		err := table.Write(header)
		for row := 0; row < rows && err == nil; row++ {
			fill(row, record)
			err = table.Write(record)
		}
		table.Flush()
		return table.Error()
	})
}
