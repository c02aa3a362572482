// Package csvtext keeps a spreadsheet from running text in a CSV file as a formula.
package csvtext

import "strings"

// Cell returns s, with an apostrophe in front if a spreadsheet would otherwise read it as a formula.
// Quoting is left to encoding/csv.
func Cell(s string) string {
	if strings.IndexAny(strings.TrimLeft(s, " "), "=+-@\t\r\n＝＋－＠") == 0 {
		return "'" + s
	}
	return s
}
