// Package check validates the input that the packages beside the service have in common.
package check

import (
	"time"
	"unicode/utf8"

	"github.com/cartwright/cartwright/cart"
)

const maxIDLength = 255

// ID refuses an id that no store could hold. An empty one passes.
func ID(path, id string) error {
	if !cart.ValidText(id) || utf8.RuneCountInString(id) > maxIDLength {
		return cart.Invalid(path, "must be at most %d characters of valid UTF-8 with no NUL", maxIDLength)
	}
	return nil
}

// Limit refuses a page size outside 1 to most. Zero, which stands for a default, passes.
func Limit(limit, most int) error {
	if limit < 0 || limit > most {
		return cart.Invalid("limit", "must be from 1 to %d", most)
	}
	return nil
}

// NotNegative refuses a negative setting.
func NotNegative[T int | time.Duration](path string, value T) error {
	if value < 0 {
		return cart.Invalid(path, "must not be negative")
	}
	return nil
}
