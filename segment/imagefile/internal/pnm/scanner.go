package pnm

import (
	"errors"
	"io"
	"math"
)

var errNotNumber = errors.New("text where a number should be")

// A scanner reads words between white space and comments. The first error stays in err.
type scanner struct {
	rest []byte
	err  error
}

func (s *scanner) fail(err error) {
	if s.err == nil {
		s.err = err
	}
}

func isSpace(b byte) bool { return b == ' ' || b >= '\t' && b <= '\r' }

func (s *scanner) skipComment() {
	if len(s.rest) > 0 && s.rest[0] == '#' {
		for len(s.rest) > 0 && s.rest[0] != '\n' && s.rest[0] != '\r' {
			s.rest = s.rest[1:]
		}
	}
}

// take returns the next word, or its first bytes if it is longer than limit.
func (s *scanner) take(limit int) []byte {
	for s.skipComment(); len(s.rest) > 0 && isSpace(s.rest[0]); s.skipComment() {
		s.rest = s.rest[1:]
	}
	n := 0
	for n < min(limit, len(s.rest)) && !isSpace(s.rest[n]) && s.rest[n] != '#' {
		n++
	}
	if n == 0 {
		s.fail(io.ErrUnexpectedEOF)
	}
	word := s.rest[:n]
	s.rest = s.rest[n:]
	return word
}

func (s *scanner) word() []byte { return s.take(len(s.rest)) }

func (s *scanner) number() int { return s.parse(s.word()) }

// digit is for bitmaps, whose samples need no space between them.
func (s *scanner) digit() int { return s.parse(s.take(1)) }

// parse caps the number so that the product of two fits in 64 bits.
func (s *scanner) parse(word []byte) int {
	var n int64
	for _, b := range word {
		if b < '0' || b > '9' {
			s.fail(errNotNumber)
			return 0
		}
		n = min(10*n+int64(b-'0'), math.MaxInt32)
	}
	return int(n)
}

// endHeader passes over the one byte of white space that comes before the samples.
func (s *scanner) endHeader() {
	if s.skipComment(); len(s.rest) == 0 {
		s.fail(io.ErrUnexpectedEOF)
		return
	}
	s.rest = s.rest[1:]
}
