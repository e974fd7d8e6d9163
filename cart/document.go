package cart

import (
	"cmp"
	"encoding/json"
	"fmt"
	"time"
)

// documentFormat rises when a document gains something that an older version would drop or misread.
const documentFormat = 1

// document is the stored form of all that a [Record] has no field for. The cart_lines view reads its lines.
type document struct {
	Format  int   `json:"format"`
	Version int64 `json:"version"`
	// Platform, PriceList and TaxExempt are the shopper's latest, so that others price the cart as they saw it.
	Platform  Platform `json:"platform"`
	PriceList string   `json:"priceList,omitempty"`
	TaxExempt bool     `json:"taxExempt,omitempty"`

	// Lines are the products, oldest first, then the gifts.
	Lines   []line      `json:"lines,omitempty"`
	Coupons []couponRef `json:"coupons,omitempty"`
	// Dismissed are the auto-apply coupons that the shopper removed.
	Dismissed []string    `json:"dismissed,omitempty"`
	Picks     []EventPick `json:"picks,omitempty"`
	// Declined are the gift rules that the shopper refused.
	Declined []string `json:"declined,omitempty"`
	Details  Details  `json:"details,omitzero"`

	// Vendors are all that the cart has ever had a line of.
	Vendors []string `json:"vendors,omitempty"`
	// Keys are the latest idempotency keys, oldest first.
	Keys []retryKey `json:"keys,omitempty"`
	// Checkout is the latest one, whether or not its hold is live.
	Checkout *prepared `json:"checkout,omitempty"`
	OrderID  string    `json:"order,omitempty"`
	// MergedInto is the cart that took over this one's contents.
	MergedInto string `json:"mergedInto,omitempty"`
}

// line is a stored line. It keeps enough of its variant to be shown after the variant is gone.
type line struct {
	ID        string `json:"id"`
	VariantID string `json:"variant"`
	VendorID  string `json:"vendor"`
	// ProductID, Name and SKU are empty where they equal VariantID.
	ProductID string `json:"product,omitempty"`
	Name      string `json:"name,omitempty"`
	SKU       string `json:"sku,omitempty"`
	Quantity  int64  `json:"quantity"`
	// Price and SalePrice are the variant's when the line was added.
	Price     int64  `json:"price"`
	SalePrice *int64 `json:"sale,omitempty"`
	// AddedAt is in Unix milliseconds.
	AddedAt int64 `json:"at"`
	// Options is canonical, so that equal options have equal bytes, and nil for none.
	Options     json.RawMessage `json:"options,omitempty"`
	Attribution *Attribution    `json:"attribution,omitempty"`
	// RuleID is set for a gift.
	RuleID       string `json:"rule,omitempty"`
	SourceLineID string `json:"source,omitempty"`
}

func newLine(variant *Variant, now time.Time) line {
	l := line{ID: newID(), VariantID: variant.ID, VendorID: variant.VendorID, Price: variant.Price, AddedAt: now.UnixMilli()}
	l.describe(variant.ProductID, variant.Name, variant.SKU)
	if variant.Sale.Active(now) {
		l.SalePrice = new(variant.Sale.Price)
	}
	return l
}

func (l *line) describe(productID, name, sku string) {
	unlessID := func(text string) string {
		if text == l.VariantID {
			return ""
		}
		return text
	}
	l.ProductID, l.Name, l.SKU = unlessID(productID), unlessID(name), unlessID(sku)
}

func (l *line) isGift() bool { return l.RuleID != "" }

func (l *line) name() string { return cmp.Or(l.Name, l.VariantID) }

func (l *line) lineType() LineType {
	if l.isGift() {
		return LineGift
	}
	return LineProduct
}

// couponRef is a coupon on a cart.
type couponRef struct {
	Code string `json:"code"`
	Auto bool   `json:"auto,omitempty"`

	// origin says how the coupon got here, and op which operation asked for it. Neither outlives the call.
	origin couponOrigin
	op     int
}

// prepared is a checkout: the view that was priced, and what is held for it.
type prepared struct {
	ID        string    `json:"id"`
	ExpiresAt time.Time `json:"expiresAt"`
	// Fingerprint stands for the view's lines and amounts.
	Fingerprint string `json:"fingerprint"`
	Total       int64  `json:"total"`
	// Stale is set by any edit, and cleared by preparing again.
	Stale   bool         `json:"stale,omitempty"`
	Items   []HeldItem   `json:"items"`
	Coupons []HeldCoupon `json:"coupons,omitempty"`
	// View stays encoded, because only conversion and converted carts need it.
	View json.RawMessage `json:"view"`
}

func (p *prepared) live(now time.Time) bool { return p != nil && now.Before(p.ExpiresAt) }

func decodeDocument(record *Record, doc *document) error {
	// A newer format may not fit these types, so the format is judged before the error.
	err := json.Unmarshal(record.Document, doc)
	if doc.Format > documentFormat {
		return refuse(ErrInternal, "Cart %s is in format %d, from a newer Cartwright; this one reads up to %d.",
			record.ID, doc.Format, documentFormat)
	}
	if err == nil && doc.Format < 1 {
		err = fmt.Errorf("format %d does not exist", doc.Format)
	}
	if err != nil {
		return unreadable(record.ID, err)
	}
	return nil
}

func unreadable(cartID string, cause error) *Error {
	return &Error{Code: ErrInternal, Message: fmt.Sprintf("Cart %s cannot be read.", cartID), Cause: cause}
}
