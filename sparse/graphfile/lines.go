package graphfile

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// maxLineBytes leaves room for a METIS vertex with millions of neighbours.
const maxLineBytes = 64 << 20

// A line is a line of text and its number, counted from 1.
type line struct {
	number int
	text   string
}

func (l line) errorf(format string, args ...any) error {
	return fmt.Errorf("line %d: %w", l.number, fmt.Errorf(format, args...))
}

func (l line) isBlank() bool { return trim(l.text) == "" }

func (l line) isComment() bool { return opensComment(trim(l.text)) }

func (l line) isContent() bool {
	text := trim(l.text)
	return text != "" && !opensComment(text)
}

// failedFormula matches what a spreadsheet leaves in a cell that it could not compute, which is no comment.
var failedFormula = regexp.MustCompile(`^#(N/A|NAME\?|(DIV/0|REF|VALUE|NUM|NULL)!)`)

func opensComment(text string) bool {
	return text != "" && (text[0] == '%' || text[0] == '#' && !failedFormula.MatchString(text))
}

// lines yields the lines of a text, whatever their ends, as valid UTF-8.
type lines struct {
	ctx     context.Context
	scanner *bufio.Scanner
	count   int
	// firstNotUTF8 is the number of the first line, comments aside, that was read as Windows-1252, or 0.
	firstNotUTF8 int
	// err is why reading stopped before the end.
	err error
}

func newLines(ctx context.Context, text io.Reader) *lines {
	scanner := bufio.NewScanner(text)
	scanner.Buffer(make([]byte, 1<<16), maxLineBytes)
	scanner.Split(splitLines)
	return &lines{ctx: ctx, scanner: scanner}
}

func (in *lines) next() (line, bool) {
	if in.err == nil && in.count%4096 == 0 {
		in.err = in.ctx.Err()
	}
	if in.err != nil {
		return line{}, false
	}
	if !in.scanner.Scan() {
		if in.err = explainReadError(in.scanner.Err()); errors.Is(in.err, bufio.ErrTooLong) {
			in.err = fmt.Errorf("line %d is longer than the limit of %d MB", in.count+1, maxLineBytes>>20)
		}
		return line{}, false
	}
	in.count++
	l := line{in.count, strings.TrimPrefix(in.scanner.Text(), byteOrderMark)}
	if !utf8.ValidString(l.text) {
		l.text = fromWindows1252(l.text)
		if in.firstNotUTF8 == 0 && !l.isComment() {
			in.firstNotUTF8 = l.number
		}
	}
	return l, true
}

// nextContent is next without blank lines and comments.
func (in *lines) nextContent() (line, bool) {
	for {
		if l, ok := in.next(); !ok || l.isContent() {
			return l, ok
		}
	}
}

// splitLines is a bufio.SplitFunc for lines that end in LF, CRLF or CR.
func splitLines(data []byte, atEOF bool) (advance int, token []byte, err error) {
	for i, b := range data {
		switch {
		case b != '\n' && b != '\r':
			continue
		case b == '\r' && i+1 == len(data) && !atEOF:
			return 0, nil, nil
		case b == '\r' && i+1 < len(data) && data[i+1] == '\n':
			return i + 2, data[:i], nil
		}
		return i + 1, data[:i], nil
	}
	if atEOF && len(data) > 0 {
		return len(data), data, nil
	}
	return 0, nil, nil
}

// isPadding reports whether r is a space or one of the invisible characters that exports leave around a value.
func isPadding(r rune) bool {
	return r <= ' ' || r >= utf8.RuneSelf && (unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b')
}

func trim(s string) string { return strings.TrimFunc(s, isPadding) }

// appendWords appends the words of text, which spaces or tabs separate.
func appendWords(words []string, text string) []string {
	for word := range strings.FieldsFuncSeq(text, isPadding) {
		words = append(words, word)
	}
	return words
}

// excerpt quotes the start of a user's text for a message.
func excerpt(text string) string {
	const most = 60
	if utf8.RuneCountInString(text) > most {
		return fmt.Sprintf("%.*q...", most, text)
	}
	return fmt.Sprintf("%q", text)
}
