package cart

import (
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/language"
	"golang.org/x/text/unicode/norm"
)

const (
	maxIDLength   = 255
	maxCodeLength = 64
)

// ValidText reports whether both databases can store s unchanged: it is UTF-8 and has no NUL.
func ValidText(s string) bool {
	return utf8.ValidString(s) && strings.IndexByte(s, 0) < 0
}

// NormalizeCouponCode trims a code, upper-cases it and puts it in NFC. It refuses, with [ErrValidation], a
// code that is not then 1 to 64 characters of valid text.
func NormalizeCouponCode(code string) (string, error) {
	if !ValidText(code) {
		return "", invalidText("code")
	}
	code = strings.TrimSpace(code)
	if len(code) > 16*maxCodeLength {
		return "", overLimit("code", maxCodeLength, "characters")
	}
	// Decomposing first gives every spelling of a letter the same upper case.
	code = norm.NFC.String(strings.ToUpper(norm.NFD.String(code)))
	if err := checkRequired("code", code, maxCodeLength); err != nil {
		return "", err
	}
	return code, nil
}

// NormalizeCountry returns an ISO 3166 alpha-2 code in upper case, and whether it names a country.
func NormalizeCountry(code string) (string, bool) {
	code = strings.ToUpper(strings.TrimSpace(code))
	region, err := language.ParseRegion(code)
	current := err == nil && region.IsCountry() && region.Canonicalize().String() == code && region.M49() != 0
	// These were split between several countries, so they have no canonical successor.
	return code, current && !slices.Contains([]string{"AN", "CS", "NT", "SU", "YU"}, code)
}

func invalidText(path string) *Error {
	return Invalid(path, "must be valid UTF-8 with no NUL character")
}

func checkText(path, text string, limit int) *Error {
	if !ValidText(text) {
		return invalidText(path)
	}
	if len(text) > limit && utf8.RuneCountInString(text) > limit {
		return overLimit(path, int64(limit), "characters")
	}
	return nil
}

func checkRequired(path, text string, limit int) *Error {
	if text == "" {
		return Invalid(path, "is required")
	}
	return checkText(path, text, limit)
}

func checkID(path, id string) *Error { return checkRequired(path, id, maxIDLength) }
