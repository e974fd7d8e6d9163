package cart

import (
	"bytes"
	"encoding/json"
	"strconv"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

// ValidJSONText reports whether every string in a JSON text decodes to [ValidText] with nothing replaced: it
// has no invalid UTF-8, no \u0000 and no half of a surrogate pair.
func ValidJSONText(raw []byte) bool {
	if !utf8.Valid(raw) || bytes.IndexByte(raw, 0) >= 0 {
		return false
	}
	for {
		at := bytes.IndexByte(raw, '\\')
		if at < 0 || at+1 == len(raw) {
			return true
		}
		first, isUnicode := unicodeEscape(raw[at:])
		switch {
		case !isUnicode:
			raw = raw[at+2:]
		case first == 0:
			return false
		case !utf16.IsSurrogate(first):
			raw = raw[at+6:]
		default:
			if second, _ := unicodeEscape(raw[at+6:]); utf16.DecodeRune(first, second) == unicode.ReplacementChar {
				return false
			}
			raw = raw[at+12:]
		}
	}
}

// unicodeEscape reads the \uXXXX at the start of text.
func unicodeEscape(text []byte) (rune, bool) {
	if len(text) < 6 || text[0] != '\\' || text[1] != 'u' {
		return 0, false
	}
	code, err := strconv.ParseUint(string(text[2:6]), 16, 16)
	return rune(code), err == nil
}

// canonicalOptions returns options with sorted keys and one spelling of each string, or nil for none.
func (l Limits) canonicalOptions(raw json.RawMessage) (json.RawMessage, *Error) {
	if len(bytes.TrimSpace(raw)) == 0 {
		return nil, nil
	}
	if !ValidJSONText(raw) {
		return nil, invalidText("options")
	}
	var compact bytes.Buffer
	if err := json.Compact(&compact, raw); err != nil {
		return nil, Invalid("options", "must be a JSON object")
	}
	if compact.Len() > l.OptionsBytes {
		return nil, overLimit("options", int64(l.OptionsBytes), "bytes")
	}
	// Options are the client's own, so they have no type to decode into.
	var options map[string]any
	decoder := json.NewDecoder(&compact)
	decoder.UseNumber()
	if err := decoder.Decode(&options); err != nil {
		return nil, Invalid("options", "must be a JSON object")
	}
	if len(options) == 0 {
		return nil, nil
	}
	if depth(options) > l.OptionsDepth {
		return nil, overLimit("options", int64(l.OptionsDepth), "levels")
	}
	canonical, _ := json.Marshal(options) // What was decoded always encodes.
	return canonical, nil
}

func depth(value any) int {
	deepest := 0
	switch container := value.(type) {
	case map[string]any:
		for _, child := range container {
			deepest = max(deepest, depth(child))
		}
	case []any:
		for _, child := range container {
			deepest = max(deepest, depth(child))
		}
	default:
		return 0
	}
	return deepest + 1
}
