package graphfile

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// This file tells edges from the rows that a spreadsheet has round them: units under the header, and totals at the end.

var (
	// placeholder matches what stands for a unit under a column of names.
	placeholder = regexp.MustCompile(`(?i)^([-–—_./:]*|[(\[<].*[)\]>]|n/?a|none|units?:?|ids?|names?|labels?|text|str|string|char|chr|` +
		`int|integer|index|nodes?|vertex|category)$`)
	unit = regexp.MustCompile(`(?i)^([(\[<].*[)\]>]|[kcmµμn]?([mgsl]|Ω|ohms?|hz|w|v)([/·*^]\S+|[23²³])?|1/\w+|mi|miles?|ft|min|h|hours?|days?|years?|` +
		`usd|eur|gbp|[$€£%]|°[cf]?|a\.u\.|units?|counts?|number|float|double|real|numeric)$`)
	totalsLabel = regexp.MustCompile(`(?i)^((grand|sub)[ -]?)?(totals?|sum|summe|gesamt|totale|totaal|Σ|average|mean|count)` +
		`( (of )?(weights?|edges|rows))?\s*[:=]?$`)
)

// isUnits reports whether r, which follows a header, gives the units of the rows below, rather than an edge, good or bad.
func (r row) isUnits(c columns, below []row) bool {
	from, to, weight := r.field(c.from), r.field(c.to), r.field(c.weight)
	isVertex := func(name string) bool {
		return name != "" && slices.ContainsFunc(below, func(other row) bool {
			return other.text != r.text && (other.field(c.from) == name || other.field(c.to) == name)
		})
	}
	if weight != "" && isNumber(weight) && from+to != "" || isVertex(from) || isVertex(to) {
		return false
	}
	if to == "" && weight == "" && unit.MatchString(from) { // blanks cannot show that it is in a later column
		return true
	}
	return placeholder.MatchString(from) && placeholder.MatchString(to) && (weight == "1" || !isNumber(weight)) ||
		unit.MatchString(weight)
}

// totals holds what is needed to recognize a row of totals.
type totals struct {
	rows   int
	weight float64
	// held are the rows that are totals unless an edge follows.
	held []row
}

// hasTotalsLabel reports whether the first field that is not empty is a word such as "Total".
func (r row) hasTotalsLabel() bool {
	first := slices.IndexFunc(r.fields, func(field string) bool { return field != "" })
	return first >= 0 && (isTotalsLabel(r.fields[first]) || r.isLabelInTwo())
}

// isLabelInTwo recognizes "Grand total" where blanks divide the fields.
func (r row) isLabelInTwo() bool {
	return len(r.fields) == 3 && len(r.fields[0]) <= len("average") && isTotalsLabel(r.fields[0]+" "+r.fields[1])
}

func isTotalsLabel(field string) bool {
	// The first letter spares most rows the expression.
	return field != "" && strings.IndexByte("GSTAMCgstamc\xce", field[0]) >= 0 && totalsLabel.MatchString(field)
}

// mayBeTotals reports whether r would be a row of totals if it came last. "Total" is also a name, so a row that joins it
// to another name, or after it has been a vertex, is an edge.
func (list *listReader) mayBeTotals(r row) bool {
	const mostRows = 4
	from, to, weight := r.field(list.columns.from), r.field(list.columns.to), r.field(list.columns.weight)
	if list.totals.rows == 0 || len(list.totals.held) == mostRows {
		return false
	}
	if !r.hasTotalsLabel() {
		return from == "" && to == "" && list.isTotal(weight)
	}
	for _, end := range []string{from, to} {
		_, known := list.names.index[end]
		switch {
		case isNumber(end):
			if !list.names.wholeNumbers && !list.isTotal(end) && !list.isTotal(weight) {
				return false
			}
		case known:
			return false
		case strings.Trim(end, "-–—:=") != "" && !isTotalsLabel(end) && !r.isLabelInTwo():
			return false
		}
	}
	return true
}

// isTotal reports whether a field has the number of rows so far, or the sum of their weights, perhaps rounded.
func (list *listReader) isTotal(field string) bool {
	number, err := strconv.ParseFloat(strings.Replace(field, ",", ".", 1), 64)
	return err == nil && (number == float64(list.totals.rows) || math.Abs(number-list.totals.weight) <= 0.005*list.totals.weight)
}
