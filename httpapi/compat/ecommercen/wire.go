package ecommercen

import (
	"encoding/json"
	"slices"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi/compat/internal/translate"
)

// The shapes here are in the replies of both APIs.

type totalsJSON struct {
	Subtotal json.Number `json:"subtotal"`
	// ItemCount is the units that the shopper added, so not the gifts.
	ItemCount   int64       `json:"itemCount"`
	Discount    json.Number `json:"discount"`
	Shipping    json.Number `json:"shipping"`
	GiftWrap    json.Number `json:"giftWrap"`
	VAT         json.Number `json:"vat"`
	VATIncluded bool        `json:"vatIncluded"`
	Total       json.Number `json:"total"`
}

func wireTotals(view *cart.View, money translate.Money) totalsJSON {
	sums := view.Totals
	totals := totalsJSON{
		Subtotal: money.Of(sums.Subtotal), Discount: money.Of(sums.Discount), Shipping: money.Of(sums.Shipping),
		GiftWrap: money.Of(sums.GiftWrap), VAT: money.Of(sums.Tax), VATIncluded: translate.TaxInclusive(view), Total: money.Of(sums.Total),
	}
	for _, line := range view.Lines() {
		if line.Type == cart.LineProduct {
			totals.ItemCount += line.Quantity
		}
	}
	return totals
}

type offerJSON struct {
	ID       translate.ID `json:"id"`
	Name     string       `json:"name"`
	Discount json.Number  `json:"discount"`
}

func wireOffers(view *cart.View, money translate.Money) []offerJSON {
	offers := make([]offerJSON, len(view.AppliedOffers))
	for i, offer := range view.AppliedOffers {
		offers[i] = offerJSON{translate.ID(offer.OfferID), offer.Name, money.Of(offer.Amount)}
	}
	return offers
}

// cartErrorJSON is a notice, or the refusal of one item.
type cartErrorJSON struct {
	Code          string       `json:"code"`
	Message       string       `json:"message"`
	ProductCodeID translate.ID `json:"productCodeId,omitempty"`
	// Index is the place in the request of an item that was refused.
	Index *int `json:"index,omitempty"`
}

// wireErrors leaves out a change of price, which is no error: these clients show only today's prices.
func wireErrors(view *cart.View) []cartErrorJSON {
	errs := []cartErrorJSON{}
	for _, notice := range view.Notices {
		if notice.Code != cart.NoticePriceChanged {
			errs = append(errs, cartErrorJSON{Code: string(notice.Code), Message: notice.Message, ProductCodeID: translate.ID(notice.VariantID)})
		}
	}
	return errs
}

// lastCoupon returns the latest coupon that applied itself, or that the shopper chose, or nil.
func lastCoupon(view *cart.View, automatic bool) *cart.AppliedCoupon {
	for _, coupon := range slices.Backward(view.AppliedCoupons) {
		if coupon.AutoApplied == automatic {
			return &coupon
		}
	}
	return nil
}

func images(line *cart.Line) []string {
	if line.Image == "" {
		return []string{}
	}
	return []string{line.Image}
}
