package graphfile

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// maxHeadingRows is how many rows of titles and headers may precede the edges.
const maxHeadingRows = 12

// columns tells where in a row the parts of an edge are. An absent weight is column -1.
type columns struct{ from, to, weight int }

var (
	fromHeader   = regexp.MustCompile(`^(source|src|from|start|origin|tail|parent|sender)(node|vertex)?(id|name)?$`)
	toHeader     = regexp.MustCompile(`^(target|tgt|dst|dest|destination|to|end|head|child|receiver|recipient)(node|vertex)?(id|name)?$`)
	weightHeader = regexp.MustCompile(`^(edge)?weights?`)
	// Columns that stand in for the weight when none has that name.
	amountHeader = regexp.MustCompile(`^(w|wt|value|count|strength|score|similarity|conductance|capacity)$`)
	titleWord    = regexp.MustCompile(`(?i)\b(graph|network|edges?|edgelist|links|list|data|dataset)\b`)
)

// plain reduces a header to its letters and digits, in lower case.
func plain(header string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, header)
}

func (r row) find(header *regexp.Regexp) int {
	return slices.IndexFunc(r.fields, func(field string) bool { return header.MatchString(plain(field)) })
}

// namedColumns returns the columns of a header that calls the ends of an edge by familiar names.
func (r row) namedColumns() (columns, bool) {
	c := columns{r.find(fromHeader), r.find(toHeader), r.find(weightHeader)}
	if c.weight < 0 {
		c.weight = r.find(amountHeader)
	}
	return c, c.from >= 0 && c.to >= 0
}

// headerColumns returns the columns that a header gives to the rows below, of which first is one.
func (r row) headerColumns(first row) columns {
	c, named := r.namedColumns()
	var others []int
	for column, field := range r.fields {
		if field != "" && column != c.weight && (!named || column != c.from && column != c.to) {
			others = append(others, column)
		}
	}
	if !named {
		if len(others) < 2 {
			return columns{0, 1, 2}
		}
		c.from, c.to, others = others[0], others[1], others[2:]
	}
	isIndex := func(column int) bool { return column < c.from || plain(r.fields[column]) == "id" }
	if c.weight < 0 && len(others) == 1 && !isIndex(others[0]) && isNumber(first.field(others[0])) {
		c.weight = others[0]
	}
	return c
}

// countHeadingRows returns how many of the first rows are titles and headers.
func countHeadingRows(rows []row) int {
	most := min(maxHeadingRows, len(rows))
	for i, r := range rows[:most] {
		if _, named := r.namedColumns(); named && !r.isEdgeAmong(rows[i+1:]) {
			if !slices.ContainsFunc(rows[:i], func(above row) bool { return above.isEdgeAmong(rows[i+1:]) }) {
				return i + 1
			}
		}
	}
	count := 0
	for count < most && count+1 < len(rows) && rows[count].isHeading(rows[count+1:]) {
		count++
	}
	return count
}

// isEdgeAmong reports whether r has the form of an edge and shares a vertex with another of the rows.
func (r row) isEdgeAmong(rows []row) bool {
	return r.hasEdgeForm() && r.sharedEnds(rows) > 0
}

func (r row) hasEdgeForm() bool {
	return r.field(0) != "" && (len(r.fields) == 2 || len(r.fields) == 3 && isNumber(r.fields[2]))
}

func (r row) joinsNumbers() bool { return isNumber(r.field(0)) && isNumber(r.field(1)) }

// sharedEnds counts which of the first two fields are also vertices of the rows. Copies of r do not count.
func (r row) sharedEnds(rows []row) int {
	count := 0
	for _, name := range r.fields[:min(2, len(r.fields))] {
		if name != "" && slices.ContainsFunc(rows, func(other row) bool {
			return other.text != r.text && (other.field(0) == name || other.field(1) == name)
		}) {
			count++
		}
	}
	return count
}

// isHeading reports whether r is a title or a header for the rows below, rather than an edge, good or bad.
func (r row) isHeading(below []row) bool {
	if r.joinsNumbers() || len(r.fields) == 1 && isNumber(r.fields[0]) || strings.Count(r.text, `"`)%2 == 1 {
		return false
	}
	// The next rows may be headings too, so the later half shows what an edge looks like.
	body := below[min(len(below)/2, maxHeadingRows):]
	shared := r.sharedEnds(below)
	if !r.hasEdgeForm() {
		return shared == 0 || shared == 1 && len(r.fields) > 2 && (len(r.fields) > 3 || titleWord.MatchString(r.text))
	}
	if shared > 0 {
		return false
	}
	all := func(test func(row) bool) bool {
		return !slices.ContainsFunc(body, func(other row) bool { return !test(other) })
	}
	return all(row.joinsNumbers) ||
		titleWord.MatchString(r.text) && all(func(other row) bool { return !titleWord.MatchString(other.text) }) ||
		r.isHeaderPair() && all(func(other row) bool { return !r.resembles(other) }) ||
		len(body) > 1 && len(r.fields[0]) > 3 && all(func(other row) bool { return len(other.fields) != len(r.fields) })
}

// mightBeHeading reports whether r is a pair of words that the rows below never name.
func (r row) mightBeHeading(below []row) bool {
	return r.hasEdgeForm() && !strings.ContainsAny(r.text, "0123456789") && r.sharedEnds(below) == 0
}

// isHeaderPair recognizes headers such as "u v", "gene1 gene2" and "Person A, Person B".
func (r row) isHeaderPair() bool {
	a, b := plain(r.fields[0]), plain(r.fields[1])
	if len(r.fields) != 2 || a == "" || b == "" || a[:len(a)-1] != b[:len(b)-1] {
		return false
	}
	endings := a[len(a)-1:] + b[len(b)-1:]
	return slices.Contains([]string{"12", "01", "ab", "uv", "ij", "xy"}, endings)
}

// resembles reports whether other's first name might come from the series of r's, as "v7" does from that of "v1".
func (r row) resembles(other row) bool {
	name, otherName := plain(r.fields[0]), plain(other.field(0))
	stem := name[:len(name)-1]
	return utf8.RuneCountInString(otherName) <= len(name) && len(name) <= 2 || stem != "" && strings.HasPrefix(otherName, stem)
}
