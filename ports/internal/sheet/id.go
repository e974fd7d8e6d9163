package sheet

import (
	"crypto/sha256"
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// maxDerivedID is in bytes, and leaves room for the digest within the 255 characters of an id.
const maxDerivedID = 200

// derivedID joins a product and its option values, as in "tee:dark-blue:xl". It depends on nothing else, so
// no change to other rows, their order or a SKU moves it. Where the readable form drops something, as it
// would from both 1/2" and 1-2, a digest keeps them apart. Stored ids rely on this never changing.
func derivedID(product string, values []string) string {
	id, exact, lossy := product, product, false
	for _, value := range values {
		value = strings.Join(strings.Fields(strings.ToLower(norm.NFC.String(value))), " ")
		readable := slug(value)
		lossy = lossy || strings.ReplaceAll(readable, "-", " ") != value
		id += ":" + readable
		exact += "\x00" + value
	}
	if !lossy && len(id) <= maxDerivedID {
		return id
	}
	digest := sha256.Sum256([]byte(exact))
	return fmt.Sprintf("%s~%x", strings.ToValidUTF8(id[:min(len(id), maxDerivedID)], ""), digest[:4])
}

// slug is a name's words in lower case, joined by hyphens. A point inside a word stays, as in 10.5.
func slug(name string) string {
	var words []string
	for word := range strings.FieldsFuncSeq(strings.ToLower(norm.NFC.String(name)), separatesWords) {
		if word = strings.Trim(word, "."); word != "" {
			words = append(words, word)
		}
	}
	return strings.Join(words, "-")
}

func separatesWords(char rune) bool {
	return char != '.' && !unicode.In(char, unicode.Letter, unicode.Number, unicode.Mark)
}
