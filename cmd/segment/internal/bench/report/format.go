package report

import (
	"net/url"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/bench/measure"
)

// plain spells out what cannot be shown or would disturb the text around it: bytes that are not UTF-8, control
// characters and changes of writing direction.
func plain(s string) string {
	var out strings.Builder
	for s != "" {
		r, size := utf8.DecodeRuneInString(s)
		if r == utf8.RuneError && size == 1 || unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Noncharacter_Code_Point) {
			out.WriteString(strings.Trim(strconv.QuoteToASCII(s[:size]), `"`))
		} else {
			out.WriteString(s[:size])
		}
		s = s[size:]
	}
	return out.String()
}

// link turns a relative path into a URL.
func link(path string) string {
	parts := strings.Split(path, "/")
	for i, part := range parts {
		parts[i] = url.PathEscape(part)
	}
	return strings.Join(parts, "/")
}

func score(v float64) string { return strconv.FormatFloat(v, 'f', 3, 64) }

// methodColor is the same in every table and chart.
func methodColor(name string) string {
	// Okabe and Ito's colours, which colour-blind readers can tell apart.
	switch name {
	case "spectral":
		return "#0072b2"
	case measure.Objects:
		return "#d55e00"
	case "kmeans":
		return "#7a4fc4"
	case measure.ShiMalik:
		return "#8c8c8c"
	case "otsu":
		return "#e69f00"
	case "sauvola":
		return "#56b4e9"
	case "watershed":
		return "#009e73"
	}
	return "#cc79a7"
}
