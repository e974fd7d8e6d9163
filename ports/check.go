package ports

import (
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/shopspring/decimal"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/ports/internal/record"
	"github.com/cartwright/cartwright/pricing"
)

const (
	maxIDLength   = 255
	maxNameLength = 1000
	maxURLLength  = 4000
	maxQuantity   = 1_000_000_000
)

// checker judges the values of one entity, whether they came from JSON, a sheet or Go.
type checker struct {
	faults *faults
	at     place
	// prefix is the path of the nested object being checked.
	prefix string
}

func (c *checker) fail(key, problem string, args ...any) {
	c.faults.add(c.at, record.Join(c.prefix, key), problem, args...)
}

// item returns a checker for an object in a list.
func (c *checker) item(list string, i int) *checker {
	return &checker{c.faults, c.at, fmt.Sprintf("%s[%d]", list, i)}
}

func textProblem(text string, limit int) string {
	switch {
	case !cart.ValidText(text):
		return "must be valid UTF-8 with no NUL character, not " + quote(text)
	case len(text) > limit && utf8.RuneCountInString(text) > limit:
		return fmt.Sprintf("must not pass the limit of %d characters, as %s does", limit, quote(text))
	}
	return ""
}

func idProblem(id string) string {
	switch {
	case strings.TrimSpace(id) == "":
		return "is required"
	case id == "." || id == "..":
		return "cannot be " + quote(id) + ", which no URL can name"
	}
	return textProblem(id, maxIDLength)
}

func (c *checker) report(key, problem string) {
	if problem != "" {
		c.fail(key, "%s", problem)
	}
}

func (c *checker) text(key, text string, limit int) { c.report(key, textProblem(text, limit)) }

func (c *checker) id(key, id string) { c.report(key, idProblem(id)) }

// labels checks a list of ids or tags.
func (c *checker) labels(key string, labels []string) {
	for i, label := range labels {
		problem := textProblem(label, maxIDLength)
		if label == "" {
			problem = "must not be empty"
		}
		if problem != "" {
			c.item(key, i).report("", problem)
		}
	}
}

func (c *checker) between(key string, n, least, most int64) {
	if n < least || n > most {
		c.fail(key, "must be from %d to %d, not %d", least, most, n)
	}
}

func (c *checker) amount(key string, n int64) { c.between(key, n, 0, pricing.MaxAmount) }

func (c *checker) optionalAmount(key string, n *int64) {
	if n != nil {
		c.amount(key, *n)
	}
}

// quantity allows zero, which stands for a default.
func (c *checker) quantity(key string, n int64) {
	if n != 0 {
		c.between(key, n, 1, maxQuantity)
	}
}

// number reports whether n is from 0 to most.
func (c *checker) number(key string, n decimal.Decimal, most int64) bool {
	switch {
	case !record.Modest(n):
		c.fail(key, "must be from 0 to %d, with at most 20 decimals", most)
	case n.IsNegative() || n.GreaterThan(decimal.NewFromInt(most)):
		c.fail(key, "must be from 0 to %d, not %s", most, n)
	default:
		return true
	}
	return false
}

func (c *checker) instant(key string, at time.Time) {
	if year := at.UTC().Year(); year < 1 || year > 9999 {
		c.fail(key, "must be in the years 1 to 9999 in UTC, not %d", year)
	}
}

func (c *checker) window(startKey, endKey string, start, end time.Time) {
	c.instant(startKey, start)
	c.instant(endKey, end)
	if !start.IsZero() && !end.IsZero() && !end.After(start) {
		c.fail(endKey, "must be after %s (%s), not %s", startKey, start.Format(time.RFC3339), end.Format(time.RFC3339))
	}
}

// country returns the code in upper case. It may be empty.
func (c *checker) country(key, code string) string {
	normal, known := cart.NormalizeCountry(code)
	if code != "" && !known {
		c.fail(key, `must be an ISO 3166 alpha-2 country code, such as "GB", not %s`, quote(code))
	}
	return normal
}

// code returns a coupon code in its normal form.
func (c *checker) code(key, code string) string {
	normal, err := cart.NormalizeCouponCode(code)
	switch {
	case strings.TrimSpace(code) == "":
		c.fail(key, "is required")
	case err != nil:
		c.fail(key, "%s: %s", cart.AsError(err).Fields[0].Message, quote(code))
	default:
		c.id(key, normal)
	}
	return normal
}

func oneOf[T ~string](c *checker, key string, value T, allowed ...T) {
	if slices.Contains(allowed, value) {
		return
	}
	names := make([]string, len(allowed))
	for i, name := range allowed {
		names[i] = string(name)
	}
	c.fail(key, "must be one of %s, not %s", strings.Join(names, ", "), quote(string(value)))
}
