package graphfile

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// headSize is how many bytes are looked at to tell the encoding and the format.
const headSize = 1 << 18

const byteOrderMark = "\ufeff"

// openText unpacks and decodes r. It returns the text, and its first headSize bytes, valid until the text is read.
func openText(r io.Reader, encodingName string) (text *bufio.Reader, head []byte, err error) {
	if text, head, err = peek(r); err != nil {
		return nil, nil, err
	}
	if bytes.HasPrefix(head, []byte{0x1f, 0x8b}) {
		unpacked, err := gzip.NewReader(text)
		if err != nil {
			return nil, nil, explainReadError(err)
		}
		if text, head, err = peek(unpacked); err != nil {
			return nil, nil, err
		}
	}
	coding := wideEncoding(head)
	if coding == nil && !bytes.HasPrefix(head, []byte(byteOrderMark)) {
		if coding, err = namedEncoding(encodingName); err != nil {
			return nil, nil, err
		}
	}
	if coding != nil {
		if text, head, err = peek(coding.NewDecoder().Reader(text)); err != nil {
			return nil, nil, err
		}
	}
	head = bytes.TrimPrefix(head, []byte(byteOrderMark))
	return text, head, checkIsText(head)
}

func peek(r io.Reader) (*bufio.Reader, []byte, error) {
	buffered := bufio.NewReaderSize(r, headSize+len(byteOrderMark))
	head, err := buffered.Peek(buffered.Size())
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, nil, explainReadError(err)
	}
	return buffered, head, nil
}

func explainReadError(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return errors.New("the gzip data is cut short")
	}
	return err
}

// namedEncoding returns nil for the empty name.
func namedEncoding(name string) (encoding.Encoding, error) {
	if name == "" {
		return nil, nil
	}
	coding, err := htmlindex.Get(name)
	if err != nil {
		return nil, fmt.Errorf("unknown encoding %q: use a name such as windows-1251 or shift_jis", name)
	}
	return coding, nil
}

// wideEncoding recognizes UTF-32 and UTF-16 by a byte-order mark, and UTF-16 also by the zero that
// accompanies each ASCII character. It returns nil for anything else.
func wideEncoding(head []byte) encoding.Encoding {
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	mostlyAt := func(i int) bool { return zeros[i] > len(head)/4 && zeros[1-i] <= zeros[i]/16 }
	marked := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	switch {
	case marked("\xff\xfe\x00\x00") || marked("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case marked("\xff\xfe") || marked("\xfe\xff") || mostlyAt(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case mostlyAt(0):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

func checkIsText(head []byte) error {
	if bytes.HasPrefix(head, []byte("PK\x03\x04")) {
		return errors.New("a zip archive or a workbook: unpack it, or save the sheet as CSV")
	}
	controls := 0
	for _, b := range head {
		if b < '\t' || b > '\r' && b < ' ' && b != '\x1b' {
			controls++
		}
	}
	// A stray NUL or Ctrl-Z does not make a file binary; compressed data has one such byte in ten.
	if controls > 2+len(head)/25 {
		return errors.New("not a text file: a graph is Matrix Market, METIS or an edge list, plain or gzipped")
	}
	return nil
}

// fromWindows1252 reads the bytes of s that are not UTF-8 as Windows-1252. Different bytes stay different.
func fromWindows1252(s string) string {
	var text strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		if r == utf8.RuneError && size == 1 {
			if r = charmap.Windows1252.DecodeByte(s[0]); r == utf8.RuneError {
				r = rune(s[0])
			}
		}
		text.WriteRune(r)
		s = s[size:]
	}
	return text.String()
}
