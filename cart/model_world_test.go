package cart_test

import (
	"maps"
	"math"
	"slices"
	"time"

	"github.com/cartwright/cartwright/cart"
)

// modelShopFile is the shop that every history starts with. The model knows its rules by heart.
const modelShopFile = `{
  "giftWrapCost": 300,
  "vendors": [{"id": "acme", "shipping": {"flatRate": 500}, "taxes": [{"type": "VAT", "rate": 20}]}],
  "variants": [
    {"id": "mug", "vendorId": "acme", "price": 1000, "stock": 7, "maxQuantityPerCart": 5},
    {"id": "pot", "vendorId": "acme", "price": 3000, "stock": 3},
    {"id": "pin", "vendorId": "acme", "price": 100, "stock": 2},
    {"id": "tea", "vendorId": "leaf", "price": 450, "stock": 5},
    {"id": "hat", "vendorId": "leaf", "price": 800, "stock": 1, "backorder": true},
    {"id": "map", "vendorId": "leaf", "price": 700}],
  "offers": [{"id": "3for2", "type": "CHEAPEST_FREE", "every": 3, "include": {"variantIds": ["tea"]}}],
  "discounts": [
    {"id": "TEN", "code": "TEN", "discountType": "PERCENTAGE", "value": 10, "endsAt": "2030-01-02T00:00:00Z", "showOnCart": true},
    {"id": "SOLO", "code": "SOLO", "discountType": "PERCENTAGE", "value": 20, "individualUse": true},
    {"id": "BIG", "code": "BIG", "discountType": "FIXED", "value": 500, "minOrderAmount": 3000},
    {"id": "ONCE", "code": "ONCE", "discountType": "FIXED", "value": 300, "usageLimit": 1},
    {"id": "MINE", "code": "MINE", "discountType": "FIXED", "value": 200, "usageLimitPerCustomer": 1},
    {"id": "AUTO", "code": "AUTO", "discountType": "FIXED", "value": 50, "minOrderAmount": 2000, "autoApply": true}],
  "giftRules": [
    {"id": "free", "type": "AUTOMATIC", "minSubtotal": 2500, "variantIds": ["pin"]},
    {"id": "pick", "type": "AUTOMATIC", "minSubtotal": 1000, "variantIds": ["tea", "map"], "picker": true}]
}`

const (
	modelTTL       = 15 * time.Minute
	modelUntracked = math.MaxInt32
)

var modelStart = time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)

// modelWorld is what the shop and its carts should be. It shares no code with the service.
type modelWorld struct {
	now      time.Time
	variants map[string]modelVariant
	// retired holds the coupons that are switched off.
	retired map[string]bool
	carts   []*modelCart
}

type modelVariant struct {
	vendor string
	// supplied is every unit that the shop ever got, sold or not.
	price, supplied int64
	inactive        bool
}

type modelCart struct {
	// id and token are learned from the first view of the cart, and lastActivity from the latest.
	id, token, customer, order string
	kind                       cart.Kind
	status                     cart.Status
	version                    int64
	lastActivity, discardedAt  time.Time
	mergedAway                 bool

	modelChoices
	// gifts are variant ids, by rule.
	gifts    map[string]string
	checkout *modelCheckout
}

// modelChoices is what a shopper decides.
type modelChoices struct {
	lines                    []modelLine
	coupons, picks, declined []string
	notes                    string
	giftWrap, refusedAuto    bool
}

type modelLine struct {
	id, variant, options string
	quantity             int64
	addedAt              time.Time
}

type modelCheckout struct {
	batch   string
	expires time.Time
	stale   bool
	// cart and view are as they were prepared, and shown is the service's own answer then.
	cart  *modelCart
	view  modelView
	shown *cart.View
}

func newModelWorld() *modelWorld {
	return &modelWorld{now: modelStart, retired: map[string]bool{}, variants: map[string]modelVariant{
		"mug": {vendor: "acme", price: 1000, supplied: 7},
		"pot": {vendor: "acme", price: 3000, supplied: 3},
		"pin": {vendor: "acme", price: 100, supplied: 2},
		"tea": {vendor: "leaf", price: 450, supplied: 5},
		"hat": {vendor: "leaf", price: 800, supplied: 1},
		"map": {vendor: "leaf", price: 700},
	}}
}

// draft returns a copy of the world whose carts can be changed, and thrown away if the call is refused.
func (w *modelWorld) draft() *modelWorld {
	next := *w
	next.carts = nil
	for _, c := range w.carts {
		next.carts = append(next.carts, c.clone())
	}
	return &next
}

func (c *modelCart) clone() *modelCart {
	next := *c
	next.lines, next.coupons, next.gifts = slices.Clone(c.lines), slices.Clone(c.coupons), maps.Clone(c.gifts)
	next.picks, next.declined = slices.Clone(c.picks), slices.Clone(c.declined)
	if c.checkout != nil {
		next.checkout = new(*c.checkout)
	}
	return &next
}

// latest returns the most recently active cart that matches, or nil.
func (w *modelWorld) latest(matches func(*modelCart) bool) (found *modelCart) {
	for _, c := range w.carts {
		if matches(c) && (found == nil || c.lastActivity.After(found.lastActivity)) {
			found = c
		}
	}
	return found
}

func (w *modelWorld) byToken(token string) *modelCart {
	return w.latest(func(c *modelCart) bool { return token != "" && c.token == token })
}

func (w *modelWorld) owned(customer string, kind cart.Kind, status cart.Status) *modelCart {
	return w.latest(func(c *modelCart) bool {
		return customer != "" && c.customer == customer && c.kind == kind && c.status == status
	})
}

func (w *modelWorld) start(customer string, kind cart.Kind) *modelCart {
	c := &modelCart{customer: customer, kind: kind, status: cart.StatusActive}
	w.carts = append(w.carts, c)
	return c
}

func (w *modelWorld) discard(c *modelCart) {
	c.status, c.discardedAt, c.checkout = cart.StatusDiscarded, w.now, nil
}

// remove deletes the carts that match, and counts them.
func (w *modelWorld) remove(matches func(*modelCart) bool) int {
	before := len(w.carts)
	w.carts = slices.DeleteFunc(w.carts, matches)
	return before - len(w.carts)
}

func (w *modelWorld) holds(c *modelCart) bool {
	return c.checkout != nil && c.status != cart.StatusConverted && w.now.Before(c.checkout.expires)
}

// count sums a figure over the orders, and over the live holds of all carts but one.
func (w *modelWorld) count(except *modelCart, figure func(owner, prepared *modelCart) int64) (sold, held int64) {
	for _, c := range w.carts {
		if c.status == cart.StatusConverted {
			sold += figure(c, c.checkout.cart)
		} else if c != except && w.holds(c) {
			held += figure(c, c.checkout.cart)
		}
	}
	return sold, held
}

func (w *modelWorld) unitsTaken(except *modelCart, variant string) (sold, held int64) {
	return w.count(except, func(_, prepared *modelCart) int64 { return prepared.units(variant) })
}

// couponUses counts the uses that bear on a cart's limit: everyone's, or for MINE its customer's.
func (w *modelWorld) couponUses(c *modelCart, code string) (spent, held int64) {
	return w.count(c, func(owner, prepared *modelCart) int64 {
		if slices.Contains(prepared.coupons, code) && (code != "MINE" || owner.customer == c.customer) {
			return 1
		}
		return 0
	})
}

func (w *modelWorld) usedUp(c *modelCart, code string) bool {
	spent, held := w.couponUses(c, code)
	return (code == "ONCE" || code == "MINE") && spent+held > 0
}

// sellable is how many units of a variant a cart could buy.
func (w *modelWorld) sellable(c *modelCart, variant string) int64 {
	if variant == "hat" || variant == "map" {
		return modelUntracked
	}
	sold, held := w.unitsTaken(c, variant)
	return w.variants[variant].supplied - sold - held
}

func modelMaximum(variant string) int64 {
	if variant == "mug" {
		return 5
	}
	return modelUntracked
}

// tooMany says why a cart cannot have as many of a variant as it does.
func (w *modelWorld) tooMany(c *modelCart, variant string) cart.Code {
	switch paid := c.paid(variant); {
	case c.kind != cart.KindCart:
	case paid > modelMaximum(variant):
		return cart.ErrAboveMaxQuantity
	case paid > w.sellable(c, variant):
		return cart.ErrInsufficientInventory
	}
	return ""
}

func (c *modelCart) paid(variant string) (units int64) {
	for _, line := range c.lines {
		if line.variant == variant {
			units += line.quantity
		}
	}
	return units
}

// units counts gifts too.
func (c *modelCart) units(variant string) int64 {
	units := c.paid(variant)
	for _, gift := range c.gifts {
		if gift == variant {
			units++
		}
	}
	return units
}

func (c *modelCart) lineWithID(id string) int {
	return slices.IndexFunc(c.lines, func(l modelLine) bool { return l.id == id })
}

func (c *modelCart) twinOf(line modelLine) int {
	return slices.IndexFunc(c.lines, func(l modelLine) bool { return l.variant == line.variant && l.options == line.options })
}

func (c *modelCart) add(line modelLine) {
	if at := c.twinOf(line); at >= 0 {
		c.lines[at].quantity += line.quantity
		return
	}
	c.lines = append(c.lines, line)
	slices.SortStableFunc(c.lines, func(a, b modelLine) int { return a.addedAt.Compare(b.addedAt) })
}
