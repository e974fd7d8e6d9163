package storage

import (
	"encoding/json"
	"slices"

	"github.com/uptrace/bun/schema"
)

// tuples is a query argument that becomes (a, b), (c, d), with every value escaped by the dialect.
type tuples [][]any

// AppendQuery implements [schema.QueryAppender].
func (t tuples) AppendQuery(gen schema.QueryGen, b []byte) ([]byte, error) {
	b = slices.Grow(b, t.size())
	for i, tuple := range t {
		if i > 0 {
			b = append(b, ',')
		}
		b = append(b, '(')
		for j, value := range tuple {
			if j > 0 {
				b = append(b, ',')
			}
			b = gen.Append(b, value)
		}
		b = append(b, ')')
	}
	return b, nil
}

// size is about how many bytes the tuples take as SQL.
func (t tuples) size() (bytes int) {
	for _, tuple := range t {
		for _, value := range tuple {
			text, _ := value.(string)
			bytes += len(text) + len("1234567890,")
		}
	}
	return bytes
}

// idList is a list of ids, stored as a JSON array.
type idList []string

func (ids idList) text() string {
	if len(ids) == 0 {
		return "[]"
	}
	text, _ := json.Marshal([]string(ids)) // Strings always encode.
	return string(text)
}

// parseIDList gives nil for an empty list.
func parseIDList(text []byte) (ids []string, err error) {
	if string(text) != "[]" {
		err = json.Unmarshal(text, &ids)
	}
	return ids, err
}
