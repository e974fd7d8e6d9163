package ports

import (
	"cmp"
	"fmt"

	"github.com/tidwall/gjson"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/ports/internal/record"
)

// Entity is a member of one of a shop's collections.
type Entity interface {
	Vendor | Variant | Discount | GiftRule | Offer | PriceList
}

// entity is a pointer to an [Entity].
type entity interface {
	identity() (collection, string)
	// check reports what is wrong with the values, and puts them in the form in which they are stored. It
	// changes nothing that the entity points to, which may be a host's.
	check(*checker)
	// fillDefaults turns the stored form into the one that callers see.
	fillDefaults()
}

type collection int

const (
	vendors collection = iota
	variants
	discounts
	giftRules
	offers
	priceLists
	collectionCount
)

// key is the collection's name in a shop file and in the store.
func (c collection) key() string {
	return [...]string{"vendors", "variants", "discounts", "giftRules", "offers", "priceLists"}[c]
}

func (c collection) noun() string {
	return [...]string{"vendor", "variant", "discount", "gift rule", "offer", "price list"}[c]
}

func collectionNamed(key string) (collection, bool) {
	for c := range collectionCount {
		if c.key() == key {
			return c, true
		}
	}
	return 0, false
}

func collectionOf[T Entity]() collection {
	c, _ := any(new(T)).(entity).identity()
	return c
}

func (c collection) blank(id string) entity {
	switch c {
	case vendors:
		return &Vendor{ID: id}
	case variants:
		return &Variant{ID: id}
	case discounts:
		return &Discount{ID: id}
	case giftRules:
		return &GiftRule{ID: id}
	case offers:
		return &Offer{ID: id}
	default:
		return &PriceList{ID: id}
	}
}

func (v *Vendor) identity() (collection, string)    { return vendors, v.ID }
func (v *Variant) identity() (collection, string)   { return variants, v.ID }
func (d *Discount) identity() (collection, string)  { return discounts, d.ID }
func (g *GiftRule) identity() (collection, string)  { return giftRules, g.ID }
func (o *Offer) identity() (collection, string)     { return offers, o.ID }
func (p *PriceList) identity() (collection, string) { return priceLists, p.ID }

func (v *Vendor) fillDefaults() { v.Name = cmp.Or(v.Name, v.ID) }

func (v *Variant) fillDefaults() {
	v.ProductID, v.SKU, v.Name = cmp.Or(v.ProductID, v.ID), cmp.Or(v.SKU, v.ID), cmp.Or(v.Name, v.ID)
	v.VendorID = cmp.Or(v.VendorID, cart.DefaultVendor)
}

func (d *Discount) fillDefaults() {
	d.Name, d.Platform = cmp.Or(d.Name, d.ID), cmp.Or(d.Platform, PlatformBoth)
}

func (g *GiftRule) fillDefaults() {
	g.Name, g.Platform, g.Quantity = cmp.Or(g.Name, g.ID), cmp.Or(g.Platform, PlatformBoth), cmp.Or(g.Quantity, 1)
}

func (o *Offer) fillDefaults() {
	o.Name, o.Platform = cmp.Or(o.Name, o.ID), cmp.Or(o.Platform, PlatformBoth)
}

func (p *PriceList) fillDefaults() {}

// decode reads a stored document. It fails on one that a newer version wrote, since to ignore a key could
// be to ignore a coupon's new condition.
func decode(into any, document string) error {
	found := record.Merge(into, gjson.Parse(document), true)
	if found == nil {
		return nil
	}
	failure := refuse(cart.ErrInternal, "The shop's stored data cannot be read.")
	failure.Cause = fmt.Errorf("%s %s, in %s", found[0].Path, found[0].Problem, record.Excerpt(document))
	return failure
}
