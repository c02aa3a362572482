package measure

import (
	"cmp"
	"fmt"
	"strings"
)

// FormatSeconds gives a time to three digits in a fitting unit, such as "12.3 ms".
func FormatSeconds(seconds float64) string {
	value, unit := seconds, "s"
	switch {
	case seconds < 999.5e-6:
		value, unit = seconds*1e6, "µs"
	case seconds < 999.5e-3:
		value, unit = seconds*1e3, "ms"
	}
	switch {
	case value < 9.995:
		return fmt.Sprintf("%.2f %s", value, unit)
	case value < 99.95:
		return fmt.Sprintf("%.1f %s", value, unit)
	}
	return fmt.Sprintf("%.0f %s", value, unit)
}

// Title gives a method's name as it stands in a heading.
func Title(method string) string {
	return cmp.Or(map[string]string{"kmeans": "k-means", ShiMalik: "Shi–Malik"}[method], strings.ToUpper(method[:1])+method[1:])
}
