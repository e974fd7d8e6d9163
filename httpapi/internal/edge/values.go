package edge

import (
	"maps"
	"math"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/cartwright/cartwright/cart"
)

// Values reads the fields of a query or a form. A field that is absent or empty gives the zero value. Read
// them all, then check [Values.Err].
type Values struct {
	fields url.Values
	err    error
}

// Query returns the fields of the request's query.
func (c *Call) Query() *Values { return parseValues("query", c.Request.URL.RawQuery) }

func parseValues(source, encoded string) *Values {
	fields, err := url.ParseQuery(encoded)
	if err != nil {
		return &Values{err: cart.Invalid(source, "is not URL-encoded: %v", err)}
	}
	return &Values{fields: fields}
}

// Err returns the first problem, which names its field.
func (v *Values) Err() error { return v.err }

func (v *Values) fail(err error) {
	if v.err == nil {
		v.err = err
	}
}

// Only refuses any field but these.
func (v *Values) Only(names ...string) {
	for _, name := range slices.Sorted(maps.Keys(v.fields)) {
		if !slices.Contains(names, name) {
			v.fail(cart.Invalid(clip(name), "is unknown: this route takes only %s", strings.Join(names, ", ")))
		}
	}
}

// Text returns a field that is valid text.
func (v *Values) Text(name string) string {
	if len(v.fields[name]) > 1 {
		v.fail(cart.Invalid(name, "must be given only once"))
	}
	text := v.fields.Get(name)
	if !cart.ValidText(text) {
		v.fail(invalidText(name))
	}
	return text
}

// Int returns a whole number that, if given, is least or more.
func (v *Values) Int(name string, least int) int {
	text := v.Text(name)
	if text == "" {
		return 0
	}
	number, err := strconv.ParseInt(text, 10, 32)
	if number == math.MaxInt32 && err != nil {
		v.fail(cart.Invalid(name, "must be a whole number of fewer digits"))
	} else if err != nil || int(number) < least {
		v.fail(cart.Invalid(name, "must be a whole number, %d or more", least))
	}
	return int(number)
}

// Bool returns a flag. Its name alone, as in ?dryRun, sets it.
func (v *Values) Bool(name string) bool {
	text := v.Text(name)
	if text == "" {
		return v.fields.Has(name)
	}
	set, err := strconv.ParseBool(text)
	if err != nil {
		v.fail(cart.Invalid(name, "must be true or false"))
	}
	return set
}

// Time returns an RFC 3339 time. The plus sign of its offset may have come unescaped, as a space.
func (v *Values) Time(name string) time.Time {
	text := v.Text(name)
	if text == "" {
		return time.Time{}
	}
	at, err := time.Parse(time.RFC3339, strings.ReplaceAll(text, " ", "+"))
	if err != nil || at.IsZero() {
		v.fail(cart.Invalid(name, "must be a date and time such as 2026-05-07T10:00:00Z"))
	}
	return at
}
