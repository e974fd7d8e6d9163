package cart

import (
	"bytes"
	"crypto/rand"
	"encoding/hex"
	"encoding/json"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"
)

// state is one cart in memory, with what has happened to it since it was loaded.
type state struct {
	Record
	document
	events []Event
	// dirty says that the cart must be saved, changed that its version must rise too, and edited that someone
	// asked for the change.
	dirty, changed, edited bool
}

func decodeState(record Record) (*state, error) {
	c := &state{Record: record}
	c.Lines = make([]line, 0, len(record.VariantIDs)+1) // Most carts have a line for each variant, and may get one more.
	return c, decodeDocument(&c.Record, &c.document)
}

func (c *state) isNew() bool { return c.Revision == 0 }

// markAdjusted records a change that nobody asked for, or a new owner. A checkout survives it.
func (c *state) markAdjusted() { c.dirty, c.changed = true, true }

// markEdited records a change that someone asked for, after which the cart must be prepared again.
func (c *state) markEdited() {
	c.dirty, c.changed, c.edited = true, true, true
	if c.Checkout != nil {
		c.Checkout.Stale = true
	}
}

// products returns the product lines, which come before the gifts.
func (c *state) products() []line {
	end := len(c.Lines)
	for end > 0 && c.Lines[end-1].isGift() {
		end--
	}
	return c.Lines[:end]
}

func (c *state) lineByID(id string) int {
	for i := range c.Lines {
		if c.Lines[i].ID == id {
			return i
		}
	}
	return -1
}

// lineFor returns the index of the product line with this variant and these canonical options, or -1.
func (c *state) lineFor(variantID string, options json.RawMessage) int {
	products := c.products()
	for i := range products {
		if products[i].VariantID == variantID && bytes.Equal(products[i].Options, options) {
			return i
		}
	}
	return -1
}

// insertProduct puts a line among the products by its age.
func (c *state) insertProduct(l line) {
	at := len(c.products())
	for at > 0 && c.Lines[at-1].AddedAt > l.AddedAt {
		at--
	}
	c.Lines = slices.Insert(c.Lines, at, l)
}

// quantityOf sums a variant over the product lines.
func (c *state) quantityOf(variantID string) (sum int64) {
	products := c.products()
	for i := range products {
		if products[i].VariantID == variantID {
			sum += products[i].Quantity
		}
	}
	return sum
}

// quantities sums every variant over the product lines.
func (c *state) quantities() map[string]int64 {
	products := c.products()
	sums := make(map[string]int64, len(products))
	for i := range products {
		sums[products[i].VariantID] += products[i].Quantity
	}
	return sums
}

func (c *state) variantIDs() []string {
	return sortedSet(c.Lines, func(l *line) string { return l.VariantID })
}

func (c *state) vendorIDs() []string {
	return sortedSet(c.Lines, func(l *line) string { return l.VendorID })
}

// record returns the cart as it is to be stored.
func (c *state) record() (Record, error) {
	record := c.Record
	record.VariantIDs, record.VendorIDs = c.variantIDs(), c.vendorIDs()
	record.HeldUntil = time.Time{}
	if c.Checkout != nil && c.Status != StatusConverted {
		record.HeldUntil = c.Checkout.ExpiresAt
	}
	c.Format = documentFormat
	var err error
	record.Document, err = json.Marshal(&c.document)
	return record, err
}

// saveRequest gathers the carts that must be saved, in order, with their events.
func saveRequest(carts ...*state) (req SaveRequest, err error) {
	for _, c := range carts {
		if !c.dirty {
			continue
		}
		record, err := c.record()
		if err != nil {
			return req, err
		}
		req.Carts = append(req.Carts, record)
		for _, event := range c.events {
			event.Version, event.CustomerID = c.Version, c.CustomerID
			req.Events = append(req.Events, event)
		}
	}
	return req, nil
}

func sortedSet[T any](items []T, key func(*T) string) []string {
	keys := make([]string, len(items))
	for i := range items {
		keys[i] = key(&items[i])
	}
	slices.Sort(keys)
	return slices.Compact(keys)
}

// orEmpty turns nil into an empty slice, which JSON gives as [] and not as null.
func orEmpty[T any](items []T) []T {
	if items == nil {
		return []T{}
	}
	return items
}

func newID() string { return uuid.Must(uuid.NewV7()).String() }

const (
	tokenPrefix = "ct_"
	tokenBytes  = 16
)

func newToken() string {
	var secret [tokenBytes]byte
	_, _ = rand.Read(secret[:]) // It never fails.
	return tokenPrefix + hex.EncodeToString(secret[:])
}

// wellFormedToken reports whether any cart could have this token.
func wellFormedToken(token string) bool {
	digits, found := strings.CutPrefix(token, tokenPrefix)
	return found && len(digits) == 2*tokenBytes && strings.Trim(digits, "0123456789abcdef") == ""
}
