package sheet

import (
	"strings"
	"unicode"
)

// scanner splits text into rows of trimmed cells. It stands in for encoding/csv, which either refuses the
// inch mark in `12" pan` or lets a quote that is never closed swallow the rows after it, and which does not
// count empty rows or end one at a lone CR.
type scanner struct {
	rest      string
	delimiter byte
	// number and cells describe the row last scanned. The next row reuses cells.
	number int
	cells  []string
	// unclosed is set, and scanning ends, when the row's last cell opens a quote that nothing closes.
	unclosed bool
}

func (s *scanner) scan() bool {
	if s.rest == "" || s.unclosed {
		return false
	}
	s.number++
	s.cells = s.cells[:0]
	for {
		s.cells = append(s.cells, strings.TrimFunc(s.cell(), isPadding))
		if s.unclosed || s.rest == "" || s.rest[0] != s.delimiter {
			s.rest = strings.TrimPrefix(strings.TrimPrefix(s.rest, "\r"), "\n")
			return true
		}
		s.rest = s.rest[1:]
	}
}

// cell consumes one cell, up to the delimiter or line end that follows it.
func (s *scanner) cell() string {
	s.rest = strings.TrimLeft(s.rest, " ")
	if strings.HasPrefix(s.rest, `"`) {
		if text, ok := s.quoted(); ok {
			return text
		}
	}
	end := s.cellEnd(s.rest)
	text := s.rest[:end]
	s.rest = s.rest[end:]
	return text
}

// quoted consumes a quoted cell. It declines one such as `"Big" mug`, whose quotes are part of its text.
func (s *scanner) quoted() (string, bool) {
	body := s.rest[1:]
	closing := closingQuote(body)
	if closing < 0 {
		s.unclosed = true
		return "", false
	}
	text, after := body[:closing], body[closing+1:]
	end := s.cellEnd(after)
	if strings.TrimFunc(after[:end], isPadding) != "" {
		s.unclosed = s.cellEnd(text) < len(text)
		return "", false
	}
	s.rest = after[end:]
	return strings.ReplaceAll(text, `""`, `"`), true
}

func closingQuote(body string) int {
	for at := 0; ; at += 2 {
		next := strings.IndexByte(body[at:], '"')
		if next < 0 {
			return -1
		}
		if at += next; !strings.HasPrefix(body[at:], `""`) {
			return at
		}
	}
}

func (s *scanner) cellEnd(text string) int {
	for i := range len(text) {
		if c := text[i]; c == s.delimiter || c == '\n' || c == '\r' {
			return i
		}
	}
	return len(text)
}

// isPadding covers spaces, and the invisible marks that come along with pasted text.
func isPadding(char rune) bool {
	return unicode.IsSpace(char) || char == '\uFEFF' || char == '\u200B' || char == '\u200E' || char == '\u200F'
}
