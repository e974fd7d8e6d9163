package sheet

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	utf "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/cartwright/cartwright/cart"
)

const (
	byteOrderMark = "\uFEFF"
	saveAsCSV     = `save it as "CSV UTF-8" and import that`
	nameEncoding  = "save the file as UTF-8, or name its encoding, as in --encoding=windows-1251"
)

// Decode returns a CSV or JSON file as UTF-8 with no byte-order mark. It goes by the file's mark, else by the
// named encoding, else by the bytes: UTF-16, UTF-8 or, for CSV that reads as Western text, Windows-1252.
// It refuses workbooks, archives and text in any other encoding, and says what to do.
func Decode(data []byte, encodingName string) ([]byte, error) {
	if problem := foreignFormat(data); problem != "" {
		return nil, cart.Invalid("file", "%s", problem)
	}
	named, err := namedEncoding(encodingName)
	if err != nil {
		return nil, err
	}
	source := markedEncoding(data)
	if source == nil {
		source = named
	}
	if source == nil {
		source = unmarkedUTF16(data)
	}
	text, err := decodeAs(source, data)
	if err != nil {
		return nil, err
	}
	// Some programs add a mark on each save, and DOS ones end a file with Ctrl-Z.
	return bytes.TrimRight(bytes.TrimLeft(text, byteOrderMark), "\x1a"), nil
}

func decodeAs(source encoding.Encoding, data []byte) ([]byte, error) {
	if source == nil || source == utf.UTF8 {
		bad := firstInvalidUTF8(data)
		switch {
		case bad < 0:
			return data, nil
		case source != nil || isJSON(data) || mostlyUTF8(data):
			return nil, unreadable(data, bad, "is not valid UTF-8")
		}
		return decodeWestern(data)
	}
	text, err := source.NewDecoder().Bytes(data)
	if err != nil {
		return nil, cart.Invalid("file", "cannot be decoded (%v): %s", err, nameEncoding)
	}
	if bad := bytes.IndexRune(text, utf8.RuneError); bad >= 0 {
		return nil, unreadable(text, bad, "is cut short or not in the expected encoding")
	}
	return text, nil
}

func foreignFormat(data []byte) string {
	starts := func(prefix string) bool { return bytes.HasPrefix(data, []byte(prefix)) }
	holds := func(part string) bool { return bytes.Contains(data, []byte(part)) }
	switch {
	case starts("PK\x03\x04") && holds("xl/"):
		return "is an Excel workbook (.xlsx): " + saveAsCSV
	case starts("PK\x03\x04"):
		return "is a workbook (.xlsx, .ods, .numbers) or a ZIP archive: unpack an archive; open a workbook, " + saveAsCSV
	case starts("\xD0\xCF\x11\xE0"):
		return "is an Excel workbook (.xls): " + saveAsCSV
	case starts("\x1F\x8B"):
		return "is compressed with gzip: unpack it first"
	case starts("%PDF-"):
		return "is a PDF document, not CSV or JSON"
	}
	return ""
}

func namedEncoding(name string) (encoding.Encoding, error) {
	if name == "" {
		return nil, nil
	}
	if found, err := htmlindex.Get(name); err == nil {
		return found, nil
	}
	if found, err := ianaindex.IANA.Encoding(name); err == nil && found != nil {
		return found, nil
	}
	return nil, cart.Invalid("encoding", "must be a name such as utf-8, windows-1250, macintosh or shift_jis, not %q", name)
}

func markedEncoding(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case starts(byteOrderMark):
		return utf.UTF8
	case starts("\xFF\xFE\x00\x00"), starts("\x00\x00\xFE\xFF"):
		return utf32.UTF32(utf32.LittleEndian, utf32.ExpectBOM)
	case starts("\xFF\xFE"), starts("\xFE\xFF"):
		return utf.UTF16(utf.LittleEndian, utf.ExpectBOM)
	}
	return nil
}

// unmarkedUTF16 knows UTF-16 by the zero byte beside each ASCII character of the file's start.
func unmarkedUTF16(data []byte) encoding.Encoding {
	start := data[:min(len(data), 256)]
	var zeros [2]int
	for i, b := range start {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case zeros[1] > len(start)/4 && zeros[0] < zeros[1]/2:
		return utf.UTF16(utf.LittleEndian, utf.IgnoreBOM)
	case zeros[0] > len(start)/4 && zeros[1] < zeros[0]/2:
		return utf.UTF16(utf.BigEndian, utf.IgnoreBOM)
	}
	return nil
}

func firstInvalidUTF8(data []byte) int {
	if utf8.Valid(data) {
		return -1
	}
	for at := 0; ; {
		char, size := utf8.DecodeRune(data[at:])
		if char == utf8.RuneError && size == 1 {
			return at
		}
		at += size
	}
}

// mostlyUTF8 tells damaged UTF-8 from a code page, whose bytes seldom form a UTF-8 sequence by chance.
func mostlyUTF8(data []byte) bool {
	valid, invalid := 0, 0
	for len(data) > 0 {
		char, size := utf8.DecodeRune(data)
		if size > 1 {
			valid++
		} else if char == utf8.RuneError {
			invalid++
		}
		data = data[size:]
	}
	return valid*4 >= invalid
}

func isJSON(data []byte) bool { return bytes.HasPrefix(bytes.TrimSpace(data), []byte("{")) }

// decodeWestern reads data as Windows-1252, unless that gives words that no Western language has.
func decodeWestern(data []byte) ([]byte, error) {
	text := make([]byte, 0, len(data)+len(data)/8)
	char := func(at int) rune {
		if at < 0 || at >= len(data) {
			return ' '
		}
		return charmap.Windows1252.DecodeByte(data[at])
	}
	accented := 0
	for at, b := range data {
		if b < utf8.RuneSelf {
			text, accented = append(text, b), 0
			continue
		}
		if accented++; !unicode.IsLetter(char(at)) {
			accented = 0
		}
		if accented > 3 || misplaced(char(at-1), char(at), char(at+1)) {
			return nil, unreadable(data, at, "is neither UTF-8 nor Windows-1252")
		}
		text = utf8.AppendRune(text, char(at))
	}
	return text, nil
}

// misplaced reports whether a character, between those two, is more likely a letter of another code page.
func misplaced(before, char, after rune) bool {
	switch {
	case char == utf8.RuneError || unicode.IsControl(char):
		return true
	case strings.ContainsRune("ƒˆ˜‰", char):
		return unicode.IsLetter(before) || unicode.IsLetter(after)
	case strings.ContainsRune("ŠŽŸŒ‚„†‡", char):
		return unicode.IsLower(before)
	case strings.ContainsRune("£¥§±³¹¼¾¿¤¦¨¬¯¶¸÷", char):
		return unicode.IsLetter(before) && unicode.IsLetter(after)
	}
	return false
}

func unreadable(data []byte, at int, problem string) error {
	line := 1 + max(bytes.Count(data[:at], []byte("\n")), bytes.Count(data[:at], []byte("\r")))
	start := max(bytes.LastIndexAny(data[:at], "\r\n")+1, at-20)
	return cart.Invalid("file", "%s at line %d, near %q: %s", problem, line, data[start:min(at+8, len(data))], nameEncoding)
}
