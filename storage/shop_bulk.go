package storage

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/schema"
)

// bulk returns many rows of strings, int64s and bools as a table with the columns column1, column2 and so on.
// PostgreSQL gets an array for each column, which it inserts in half the time that it takes for VALUES.
func (s *Store) bulk(rows tuples) schema.QueryAppender {
	if !s.postgres || len(rows) == 0 {
		return bun.SafeQuery("(VALUES ?) AS bulk", rows)
	}
	var casts, names []string
	var arrays []any
	for column := range rows[0] {
		array, elementType := arrayLiteral(rows, column)
		arrays, casts = append(arrays, array), append(casts, "?::"+elementType+"[]")
		names = append(names, fmt.Sprint("column", column+1))
	}
	return bun.SafeQuery("unnest("+strings.Join(casts, ", ")+") AS bulk ("+strings.Join(names, ", ")+")", arrays...)
}

// arrayLiteral returns one column in PostgreSQL's array syntax, as text that has yet to be quoted for SQL.
func arrayLiteral(rows tuples, column int) (literal, elementType string) {
	out := []byte{'{'}
	for _, row := range rows {
		switch value := row[column].(type) {
		case int64:
			out, elementType = strconv.AppendInt(out, value, 10), "bigint"
		case bool:
			out, elementType = strconv.AppendBool(out, value), "boolean"
		case string:
			out, elementType = appendArrayText(out, value), "text"
		}
		out = append(out, ',')
	}
	out[len(out)-1] = '}'
	return string(out), elementType
}

func appendArrayText(out []byte, text string) []byte {
	out = append(out, '"')
	for i := range len(text) {
		if text[i] == '"' || text[i] == '\\' {
			out = append(out, '\\')
		}
		out = append(out, text[i])
	}
	return append(out, '"')
}
