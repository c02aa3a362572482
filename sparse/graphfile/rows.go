package graphfile

import (
	"errors"
	"iter"
	"strings"
)

const (
	// The sample from which the layout of a list is told ends at so many lines or bytes.
	sampleLines = 5000
	sampleBytes = 1 << 20

	// maxRowLines bounds the lines that a stray quote can swallow.
	maxRowLines = 100
)

// A row is a line divided into fields, or several lines if a quoted name runs over them.
type row struct {
	line
	fields []string
}

// field returns the empty string for a column that the row lacks.
func (r row) field(column int) string {
	if column < 0 || column >= len(r.fields) {
		return ""
	}
	return r.fields[column]
}

// isFiller recognizes rows of bare separators, comments that a spreadsheet has put in quotes, and Markdown's fences.
func (r row) isFiller() bool {
	return len(r.fields) == 0 || len(r.fields) == 1 && (opensComment(r.fields[0]) || strings.HasPrefix(r.fields[0], "```"))
}

// readSample keeps blank lines and comments only after a quote, where they may be part of a name.
func readSample(in *lines) (sample []line) {
	for size, quoted := 0, false; len(sample) < sampleLines && size < sampleBytes; {
		l, ok := in.next()
		if !ok {
			break
		}
		if quoted || l.isContent() {
			sample, size, quoted = append(sample, l), size+len(l.text), quoted || strings.Contains(l.text, `"`)
		}
	}
	return sample
}

// rowScanner makes rows of the lines of a sample, and then of the rest of the file, if that is not nil.
type rowScanner struct {
	sep    separator
	sample []line
	rest   *lines
}

func (s *rowScanner) nextLine() (l line, ok bool) {
	if len(s.sample) > 0 {
		l, s.sample = s.sample[0], s.sample[1:]
		return l, true
	}
	if s.rest == nil {
		return line{}, false
	}
	return s.rest.next()
}

// next returns the next row, whose fields it appends to storage, or false at the end. A row whose quotes are wrong
// comes with an error, and takes only its first line from the sample.
func (s *rowScanner) next(storage []string) (r row, ok bool, err error) {
	for r.line, ok = s.nextLine(); ok && !r.isContent(); {
		r.line, ok = s.nextLine()
	}
	if !ok {
		return row{}, false, nil
	}
	r.fields, err = s.sep.split(storage, r.text)
	first, following := r.line, s.sample
	for count := 1; errors.Is(err, errOpenQuote) && count < maxRowLines && len(r.text) < sampleBytes; count++ {
		more, ok := s.nextLine()
		if !ok {
			break
		}
		if r.text += "\n" + more.text; strings.Contains(more.text, `"`) {
			r.fields, err = s.sep.split(storage, r.text)
		}
	}
	if err != nil {
		s.sample = following
		return row{first, []string{first.text}}, true, err
	}
	return r, true, nil
}

// sampleRows yields the rows of a sample. One whose quotes are wrong has its text for a single field.
func (sep separator) sampleRows(sample []line) iter.Seq[row] {
	return func(yield func(row) bool) {
		s := rowScanner{sep: sep, sample: sample}
		for {
			if r, ok, _ := s.next(nil); !ok || !r.isFiller() && !yield(r) {
				return
			}
		}
	}
}
