package graphfile

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// listReader reads the rows of an edge list.
type listReader struct {
	sep     separator
	columns columns
	// header is the row that names the columns. It has no fields if there is none.
	header row
	// units is the row that gives their units, or likewise empty.
	units        row
	decimalComma bool

	names      nameTable
	edges      edgeSet
	weighted   bool
	unweighted tally
	multiline  tally
	totals     totals
	notes      []string
}

// parseEdgeList reads two names and an optional weight from each line.
func parseEdgeList(in *lines) (*Graph, error) {
	sample := readSample(in)
	if in.count == 0 {
		return nil, errEmpty
	}
	list := &listReader{sep: detectSeparator(sample)}
	firstEdge := list.learnLayout(sample)
	rows := rowScanner{list.sep, sample, in}
	var r row
	for {
		var ok bool
		var err error
		if r, ok, err = rows.next(r.fields[:0]); !ok {
			return list.build(in)
		}
		if r.number < firstEdge {
			continue
		}
		if err != nil {
			return nil, r.errorf("%w: %s", err, excerpt(r.text))
		}
		if err := list.add(r); err != nil {
			return nil, err
		}
	}
}

// learnLayout finds the columns and the decimal mark, and returns the number of the line at which edges start.
func (list *listReader) learnLayout(sample []line) (firstEdge int) {
	rows := slices.Collect(list.sep.sampleRows(sample))
	for len(rows) > 1 && rows[len(rows)-1].hasTotalsLabel() {
		rows = rows[:len(rows)-1]
	}
	count := countHeadingRows(rows)
	heading, body := rows[:count], rows[count:]
	list.columns = columns{0, 1, 2}
	if count > 0 {
		firstEdge = heading[count-1].number + 1
		list.learnHeading(heading, body)
		if list.header.fields != nil && len(body) > 1 && body[0].isUnits(list.columns, body[1:]) {
			list.notef("skipped line %d as units: %s", body[0].number, excerpt(body[0].text))
			list.units, body = body[0], body[1:]
		}
	} else if len(body) > 3 && body[0].mightBeHeading(body[1:]) {
		list.notef("read line %d, %s, as an edge; if it is a heading, put # before it", body[0].number, excerpt(body[0].text))
	}
	list.decimalComma = list.usesDecimalComma(body)
	list.names.wholeNumbers = !slices.ContainsFunc(body, func(r row) bool {
		_, from := asWholeNumber(r.field(list.columns.from))
		_, to := asWholeNumber(r.field(list.columns.to))
		return !from || !to
	})
	return firstEdge
}

// learnHeading takes the last row of the heading for a header, unless it is a title that does not fit the body.
func (list *listReader) learnHeading(heading, body []row) {
	last := heading[len(heading)-1]
	_, named := last.namedColumns()
	if len(body) > 0 && (named || len(last.fields) == len(body[0].fields)) {
		list.header, list.columns = last, last.headerColumns(body[0])
		list.noteUnusedColumns()
	}
	if named {
		heading = heading[:len(heading)-1]
	}
	for _, r := range heading {
		list.notef("skipped line %d as a heading: %s", r.number, excerpt(r.text))
	}
}

func (list *listReader) noteUnusedColumns() {
	var unused []string
	for column, name := range list.header.fields {
		if c := list.columns; name != "" && column != c.from && column != c.to && column != c.weight {
			unused = append(unused, name)
		}
	}
	if len(unused) > 0 {
		list.notef("ignored %s: %s", countOf(len(unused), "column"), excerpt(strings.Join(unused, ", ")))
	}
}

func (list *listReader) notef(format string, args ...any) {
	list.notes = append(list.notes, fmt.Sprintf(format, args...))
}

// perhapsThousands matches the numbers whose value depends on which mark is the decimal one.
var perhapsThousands = regexp.MustCompile(`^[1-9]\d{0,2}[.,]\d{3}$`)

func (list *listReader) usesDecimalComma(body []row) bool {
	var commas, points bool
	for _, r := range body {
		weight := r.field(list.columns.weight)
		if strings.Contains(weight, ",") && !perhapsThousands.MatchString(weight) {
			return true
		}
		commas = commas || strings.Contains(weight, ",")
		points = points || strings.Contains(weight, ".")
	}
	return list.sep == ';' && commas && !points
}

func (list *listReader) add(r row) error {
	if r.isFiller() || slices.Equal(r.fields, list.header.fields) || slices.Equal(r.fields, list.units.fields) {
		return nil // joining two files repeats the header
	}
	if list.mayBeTotals(r) {
		list.totals.held = append(list.totals.held, row{r.line, slices.Clone(r.fields)})
		return nil
	}
	for _, held := range list.totals.held { // they were not at the end after all
		if err := list.addEdge(held); err != nil {
			return err
		}
	}
	list.totals.held = nil
	return list.addEdge(r)
}

func (list *listReader) addEdge(r row) error {
	if err := list.checkForm(r); err != nil {
		return err
	}
	weight, err := list.weight(r)
	if err != nil {
		return err
	}
	list.totals.rows, list.totals.weight = list.totals.rows+1, list.totals.weight+weight
	if strings.Contains(r.text, "\n") {
		list.multiline.add(r.line)
	}
	from, to := list.names.vertex(r.field(list.columns.from)), list.names.vertex(r.field(list.columns.to))
	if len(list.names.names) > MaxVertices {
		return r.errorf("more vertices than the limit of %d", MaxVertices)
	}
	return list.edges.add(r.line, from, to, weight)
}

func (list *listReader) checkForm(r row) error {
	from, to := r.field(list.columns.from), r.field(list.columns.to)
	switch {
	case from == "" || to == "":
		return r.errorf("expected two vertices and perhaps a weight, found %s", excerpt(r.text))
	case list.header.fields != nil && len(r.fields) > len(list.header.fields):
		return r.errorf("%d fields, but the header on line %d has %d: %s",
			len(r.fields), list.header.number, len(list.header.fields), excerpt(r.text))
	case list.header.fields == nil && len(r.fields) > 3:
		return r.errorf("%d fields, but an edge is two vertices and perhaps a weight: %s "+
			"(name the columns source, target and weight in a header; for METIS, set the format to metis)", len(r.fields), excerpt(r.text))
	case list.sep == blanks && (strings.HasPrefix(trim(r.text), from+" ") && strings.ContainsAny(from[len(from)-1:], ",;")):
		return r.errorf("other lines are divided by spaces, but this one by %q: %s", from[len(from)-1:], excerpt(r.text))
	}
	return nil
}

func (list *listReader) weight(r row) (float64, error) {
	written := r.field(list.columns.weight)
	if written == "" {
		list.unweighted.add(r.line)
		return 1, nil
	}
	list.weighted = true
	comma, point := strings.Contains(written, ","), strings.Contains(written, ".")
	otherMark := comma && !list.decimalComma || point && list.decimalComma
	if comma && point || otherMark && perhapsThousands.MatchString(written) {
		return 0, r.errorf("the weight %s seems to have a thousands separator: write it without", excerpt(written))
	}
	return parseWeight(r.line, strings.Replace(written, ",", ".", 1), written)
}

func (list *listReader) build(in *lines) (*Graph, error) {
	if len(list.names.names) == 0 {
		return nil, errors.New("the file lists no edges")
	}
	list.names.sortIfNumbers(list.edges.listed)
	g, err := list.edges.build(len(list.names.names))
	if err != nil {
		return nil, err
	}
	list.edges.noteRepeats(g)
	if list.weighted {
		list.notes = list.unweighted.appendNote(list.notes, "gave weight 1 to %s without a weight", "edge")
	}
	list.notes = list.multiline.appendNote(list.notes, "read %s with a line break within quotes", "row")
	for _, r := range list.totals.held {
		list.notef("skipped line %d as totals: %s", r.number, excerpt(r.text))
	}
	if in.firstNotUTF8 > 0 {
		list.notef("line %d is not UTF-8 and was read as Windows-1252; if names look wrong, set the encoding", in.firstNotUTF8)
	}
	if a, b, found := list.names.similarNames(); found {
		list.notef("%s and %s look alike, but are different vertices", excerpt(a), excerpt(b))
	}
	if word, found := list.names.wordAmongNumbers(); found {
		list.notef("%s is taken for a vertex, though most are numbers", excerpt(word))
	}
	g.Names, g.Notes = list.names.names, append(list.notes, g.Notes...)
	return g, nil
}
