package httpapi

import (
	"encoding/json"
	"time"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/analytics"
	"github.com/cartwright/cartwright/pricing"
)

// Each type here embeds a view and shadows the fields that JSON spells differently: an empty string is null,
// a tax rate is a number, and a time is an [instant]. They point into the view, so that a reply copies little
// and is encoded once.

// instant always has three decimals, as in JavaScript, so that times sort and compare as text.
type instant time.Time

func (i instant) MarshalText() ([]byte, error) {
	const layout = "2006-01-02T15:04:05.000Z"
	return time.Time(i).UTC().AppendFormat(make([]byte, 0, len(layout)), layout), nil
}

type cartJSON struct {
	*cart.View
	CustomerID        *string   `json:"customerId"`
	OrderID           *string   `json:"orderId"`
	Notes             *string   `json:"notes"`
	Email             *string   `json:"email"`
	DeliveryAddressID *string   `json:"deliveryAddressId"`
	Bags              []bagJSON `json:"bags"`
	Hold              *holdJSON `json:"hold"`
	LastActivityAt    instant   `json:"lastActivityAt"`
	CreatedAt         instant   `json:"createdAt"`
}

type holdJSON struct {
	*cart.HoldState
	ExpiresAt instant `json:"expiresAt"`
}

type checkoutJSON struct {
	*cartJSON
	ReservationBatchID   string  `json:"reservationBatchId"`
	ReservationExpiresAt instant `json:"reservationExpiresAt"`
}

type mergedJSON struct {
	*cartJSON
	AlreadyMerged bool `json:"alreadyMerged"`
}

type bagJSON struct {
	*cart.Bag
	Vendor *vendorJSON `json:"vendor"`
	Lines  []lineJSON  `json:"lines"`
	Tax    *taxJSON    `json:"tax"`
}

type vendorJSON struct {
	*cart.Vendor
	Logo *string `json:"logo"`
}

type lineJSON struct {
	*cart.Line
	Slug           *string `json:"slug"`
	Image          *string `json:"image"`
	FreeGiftRuleID *string `json:"freeGiftRuleId"`
	SourceLineID   *string `json:"sourceLineId"`
	AddedAt        instant `json:"addedAt"`
}

type taxJSON struct {
	*pricing.Tax
	Breakdown []taxAmountJSON `json:"breakdown"`
}

type taxAmountJSON struct {
	*pricing.TaxAmount
	Rate json.Number `json:"rate"`
}

type summaryJSON struct {
	*cart.Summary
	CustomerID     *string `json:"customerId"`
	LastActivityAt instant `json:"lastActivityAt"`
	CreatedAt      instant `json:"createdAt"`
}

type vendorSummaryJSON struct {
	*cart.VendorSummary
	LastActivityAt instant `json:"lastActivityAt"`
	CreatedAt      instant `json:"createdAt"`
}

type vendorViewJSON struct {
	*cart.VendorView
	VendorBag      bagJSON `json:"vendorBag"`
	LastActivityAt instant `json:"lastActivityAt"`
	CreatedAt      instant `json:"createdAt"`
}

type funnelJSON struct {
	*analytics.Funnel
	Buckets []bucketJSON `json:"buckets"`
}

type bucketJSON struct {
	At instant `json:"bucketAt"`
	*analytics.Figures
}

func wireCart(view *cart.View) *cartJSON {
	wire := &cartJSON{
		View:              view,
		CustomerID:        orNull(&view.CustomerID),
		OrderID:           orNull(&view.OrderID),
		Notes:             orNull(&view.Notes),
		Email:             orNull(&view.Email),
		DeliveryAddressID: orNull(&view.DeliveryAddressID),
		Bags:              wireEach(view.Bags, wireBag),
		LastActivityAt:    instant(view.LastActivityAt),
		CreatedAt:         instant(view.CreatedAt),
	}
	if view.Hold != nil {
		wire.Hold = &holdJSON{view.Hold, instant(view.Hold.ExpiresAt)}
	}
	return wire
}

func wireCheckout(checkout *cart.Checkout) checkoutJSON {
	return checkoutJSON{wireCart(&checkout.View), checkout.ReservationBatchID, instant(checkout.ReservationExpiresAt)}
}

func wireBag(bag *cart.Bag) bagJSON {
	wire := bagJSON{Bag: bag, Lines: wireEach(bag.Lines, wireLine)}
	if bag.Vendor != nil {
		wire.Vendor = &vendorJSON{bag.Vendor, orNull(&bag.Vendor.Logo)}
	}
	if bag.Tax != nil {
		wire.Tax = &taxJSON{bag.Tax, wireEach(bag.Tax.Breakdown, wireTaxAmount)}
	}
	return wire
}

func wireLine(line *cart.Line) lineJSON {
	return lineJSON{
		line, orNull(&line.Slug), orNull(&line.Image), orNull(&line.FreeGiftRuleID), orNull(&line.SourceLineID),
		instant(line.AddedAt),
	}
}

func wireTaxAmount(part *pricing.TaxAmount) taxAmountJSON {
	return taxAmountJSON{part, json.Number(part.Rate.String())}
}

func wireSummary(summary *cart.Summary) summaryJSON {
	return summaryJSON{summary, orNull(&summary.CustomerID), instant(summary.LastActivityAt), instant(summary.CreatedAt)}
}

func wireVendorSummary(summary *cart.VendorSummary) vendorSummaryJSON {
	return vendorSummaryJSON{summary, instant(summary.LastActivityAt), instant(summary.CreatedAt)}
}

func wireVendorView(view *cart.VendorView) vendorViewJSON {
	return vendorViewJSON{view, wireBag(&view.VendorBag), instant(view.LastActivityAt), instant(view.CreatedAt)}
}

func wireBucket(bucket *analytics.Bucket) bucketJSON {
	return bucketJSON{instant(bucket.At), &bucket.Figures}
}

// wireEach never returns nil, which would be null.
func wireEach[T, W any](items []T, wire func(*T) W) []W {
	wired := make([]W, len(items))
	for i := range items {
		wired[i] = wire(&items[i])
	}
	return wired
}

func orNull(text *string) *string {
	if *text == "" {
		return nil
	}
	return text
}
