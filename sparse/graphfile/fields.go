package graphfile

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"
)

// A separator divides a line of an edge list into fields.
type separator byte

// blanks stands for any run of spaces and tabs.
const blanks separator = ' '

// detectSeparator returns the separator that divides most of the sample, preferring those that are rare in names.
func detectSeparator(sample []line) separator {
	best, most := blanks, 0
	for _, sep := range []separator{'\t', ';', ',', '|', blanks} {
		divided, needed := 0, sep == blanks
		for r := range sep.sampleRows(sample) {
			if len(r.fields) >= 2 {
				divided += 1 + strings.Count(r.text, "\n")
				needed = needed || !sep.isIncidental(r.text, r.fields)
			}
		}
		// A title or a bad line may lack the true separator, so a later one must do clearly better.
		if needed && divided > 2*most {
			best, most = sep, divided
		}
	}
	return best
}

var pairAndDecimalComma = regexp.MustCompile(`^\s*("[^"]*"|[^\s,]+)\s+("[^"]*"|[^\s,]+)\s+-?\d+,\d+([eE][-+]?\d+)?\s*$`)

// isIncidental reports whether a line that sep divides into fields reads at least as well divided by blanks.
func (sep separator) isIncidental(text string, fields []string) bool {
	words, _ := blanks.split(nil, text)
	switch {
	case sep == '\t' && len(words) == len(fields):
		return !strings.Contains(text, "\t\t")
	case sep == '\t':
		return len(words) == 3 && len(fields) == 2 && isNumber(words[2]) && (isNumber(fields[1]) || row{fields: words}.joinsNumbers())
	case (row{fields: words}).hasEdgeForm() && !strings.ContainsRune(strings.Join(words, ""), rune(sep)):
		return true // it is only in the closing comment
	}
	return sep == ',' && pairAndDecimalComma.MatchString(text)
}

// errOpenQuote reports a text that ends within quotes, and so may go on in the next line.
var errOpenQuote = errors.New("a quote is not closed")

// split appends the fields of text, without padding, quotes, a closing comment or empty fields at the end.
func (sep separator) split(fields []string, text string) ([]string, error) {
	for text = sep.skipPadding(text); text != ""; text = sep.skipPadding(text) {
		if len(fields) >= 2 && opensComment(text) && (sep == blanks || sep == '\t') {
			break
		}
		field, rest, quoted := sep.cutQuoted(text)
		switch {
		case quoted:
		case text[0] == '"' && !strings.Contains(strings.ReplaceAll(text[1:], `""`, ""), `"`):
			return fields, errOpenQuote
		case text[0] == '"':
			return fields, errors.New("a quote is not closed at the end of its field")
		case text[0] == '{' && len(fields) == 2:
			field, rest = attributeWeight(text), ""
		default:
			field, rest = sep.cutPlain(text, len(fields))
		}
		fields, text = append(fields, trim(field)), rest
	}
	for len(fields) > 0 && fields[len(fields)-1] == "" {
		fields = fields[:len(fields)-1]
	}
	return fields, nil
}

func (sep separator) skipPadding(text string) string {
	return strings.TrimLeftFunc(text, func(r rune) bool { return isPadding(r) && (sep == blanks || r != rune(sep)) })
}

// cutPlain returns the unquoted field in the given column, and what follows its separator.
func (sep separator) cutPlain(text string, column int) (field, rest string) {
	if sep == blanks {
		if end := strings.IndexFunc(text, isPadding); end >= 0 {
			return text[:end], text[end:]
		}
		return text, ""
	}
	field, rest, _ = strings.Cut(text, string(rune(sep)))
	// "Room #5" is a name, but "Bob # a remark" and "2.5 #remark" end in comments.
	if i := strings.IndexAny(field, "#%"); column > 0 && i > 0 && field[i-1] == ' ' {
		if strings.HasPrefix(field[i+1:], " ") || field[i] == '#' && isNumber(trim(field[:i])) {
			return field[:i], ""
		}
	}
	return field, rest
}

var closingQuotes = map[rune]string{'"': `"`, '\'': "'", '“': "”", '‘': "’"}

// cutQuoted is cutPlain for a field in quotes, within which a quote is doubled or follows a backslash.
// It reports false if the field is not wholly in quotes.
func (sep separator) cutQuoted(text string) (field, rest string, ok bool) {
	opening, start := utf8.DecodeRuneInString(text)
	if opening > '\'' && opening < utf8.RuneSelf {
		return "", "", false // spares most fields the look-up
	}
	quote, ok := closingQuotes[opening]
	if !ok {
		return "", "", false
	}
	// CSV's doubled quotes come first, since a backslash is an ordinary character there.
	if field, rest, ok = sep.cutAtClosing(text[start:], quote, false); ok {
		return field, rest, true
	}
	return sep.cutAtClosing(text[start:], quote, true)
}

func (sep separator) cutAtClosing(text, quote string, backslashes bool) (field, rest string, ok bool) {
	var content strings.Builder
	for {
		part, after, found := strings.Cut(text, quote)
		if !found {
			return "", "", false
		}
		if rest, ends := sep.endsField(after); ends {
			return content.String() + part, rest, true
		}
		switch {
		case backslashes && strings.HasSuffix(part, `\`):
			part, text = part[:len(part)-1], after
		case strings.HasPrefix(after, quote):
			text = after[len(quote):]
		default:
			return "", "", false
		}
		content.WriteString(part + quote)
	}
}

// endsField reports whether text, which follows a closing quote, opens with a separator, a comment or nothing.
func (sep separator) endsField(text string) (rest string, ok bool) {
	rest = sep.skipPadding(text)
	switch {
	case rest == "":
		return "", true
	case sep == blanks:
		return rest, len(rest) < len(text)
	case rest[0] == byte(sep):
		return rest[1:], true
	}
	return "", len(rest) < len(text) && opensComment(rest)
}

var weightAttribute = regexp.MustCompile(`['"]weight['"]:\s*(?:np\.\w+\()?([^,})]+)`)

// attributeWeight returns the weight, if any, among attributes as NetworkX writes them: {'weight': 2.5}.
func attributeWeight(attributes string) string {
	if match := weightAttribute.FindStringSubmatch(attributes); match != nil {
		return match[1]
	}
	if strings.HasSuffix(trim(attributes), "}") {
		return ""
	}
	return attributes
}

// isNumber reports whether field is a number, with a decimal point or comma.
func isNumber(field string) bool {
	_, err := strconv.ParseFloat(strings.Replace(field, ",", ".", 1), 64)
	return !errors.Is(err, strconv.ErrSyntax)
}
