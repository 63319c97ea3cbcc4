package results

import (
	"encoding/json"
	"errors"
	"strconv"
	"strings"
)

// A scanner walks JSON in one pass. With encoding/json, reading a campaign of
// short points would be slower than running it.
type scanner struct {
	rest string
	err  error
}

var errSyntax = errors.New("the record is not valid JSON")

func (s *scanner) check(err error) {
	if s.err == nil && err != nil {
		s.err, s.rest = err, ""
	}
}

func (s *scanner) skipSpace() {
	for len(s.rest) > 0 && s.rest[0] <= ' ' {
		s.rest = s.rest[1:]
	}
}

func (s *scanner) take(c byte) bool {
	s.skipSpace()
	if len(s.rest) == 0 || s.rest[0] != c {
		return false
	}
	s.rest = s.rest[1:]
	return true
}

func (s *scanner) expect(c byte) {
	if !s.take(c) {
		s.check(errSyntax)
	}
}

func (s *scanner) sequence(open, end byte, item func()) {
	s.expect(open)
	if s.take(end) {
		return
	}
	for item(); s.take(','); {
		item()
	}
	s.expect(end)
}

func (s *scanner) members(member func(name string)) {
	s.sequence('{', '}', func() {
		name := s.text()
		s.expect(':')
		member(name)
	})
}

// raw returns the next value as it is written.
func (s *scanner) raw() string {
	s.skipSpace()
	depth, i := 0, 0
	for ; i < len(s.rest); i++ {
		c := s.rest[i]
		if depth == 0 && (c == ',' || c == ':' || c == '}' || c == ']' || c <= ' ') {
			break
		}
		switch c {
		case '"':
			for i++; i < len(s.rest) && s.rest[i] != '"'; i++ {
				if s.rest[i] == '\\' {
					i++
				}
			}
		case '{', '[':
			depth++
		case '}', ']':
			depth--
		}
	}
	if i == 0 || i > len(s.rest) {
		s.check(errSyntax)
		return ""
	}
	value := s.rest[:i]
	s.rest = s.rest[i:]
	return value
}

func (s *scanner) unquote(raw string) string {
	if len(raw) < 2 || raw[0] != '"' {
		return raw
	}
	if strings.IndexByte(raw, '\\') < 0 {
		return raw[1 : len(raw)-1]
	}
	var text string
	s.check(json.Unmarshal([]byte(raw), &text))
	return text
}

func (s *scanner) text() string { return s.unquote(s.raw()) }

func (s *scanner) whole() uint64 {
	v, err := strconv.ParseUint(s.raw(), 10, 64)
	s.check(err)
	return v
}
