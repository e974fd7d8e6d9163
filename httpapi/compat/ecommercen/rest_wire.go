package ecommercen

import (
	"encoding/json"
	"time"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi/compat/internal/translate"
)

type restJSON struct {
	Cart   cartJSON   `json:"cart"`
	Totals totalsJSON `json:"totals"`
}

type cartJSON struct {
	ID           string          `json:"id"`
	CustomerID   *translate.ID   `json:"customerId"`
	CartToken    *string         `json:"cartToken"`
	CurrencyCode string          `json:"currencyCode"`
	CouponCode   *string         `json:"couponCode"`
	Notes        *string         `json:"notes"`
	Items        []itemJSON      `json:"items"`
	Offers       []offerJSON     `json:"appliedOffers"`
	Errors       []cartErrorJSON `json:"cartErrors"`
	CreatedAt    time.Time       `json:"createdAt"`
	UpdatedAt    time.Time       `json:"updatedAt"`
}

type itemJSON struct {
	ID            string          `json:"id"`
	ProductCodeID translate.ID    `json:"productCodeId"`
	Quantity      int64           `json:"quantity"`
	Options       json.RawMessage `json:"options"`
	UnitPrice     json.Number     `json:"unitPrice"`
	LineTotal     json.Number     `json:"lineTotal"`
	IsGift        bool            `json:"isGift"`
	AddedAt       time.Time       `json:"addedAt"`
	ProductCode   productCodeJSON `json:"productCode"`
}

type productCodeJSON struct {
	ID      translate.ID `json:"id"`
	Code    string       `json:"code"`
	Stock   *int64       `json:"stock"`
	Product productJSON  `json:"product"`
	Media   []mediaJSON  `json:"media"`
}

type productJSON struct {
	ID     translate.ID `json:"id"`
	Name   string       `json:"name"`
	Slug   *string      `json:"slug"`
	Price  json.Number  `json:"price"`
	Vendor vendorJSON   `json:"vendor"`
}

type vendorJSON struct {
	ID   translate.ID `json:"id"`
	Name string       `json:"name"`
	Slug *string      `json:"slug"`
}

type mediaJSON struct {
	URL string `json:"url"`
}

func wireREST(view *cart.View) restJSON {
	money := translate.MoneyOf(view.Currency)
	wired := cartJSON{
		ID: view.CartID, CurrencyCode: view.Currency, Notes: translate.OrNull(view.Notes), Items: []itemJSON{},
		Offers: wireOffers(view, money), Errors: wireErrors(view), CreatedAt: view.CreatedAt, UpdatedAt: view.LastActivityAt,
	}
	if wired.CustomerID = translate.IDOrNull(view.CustomerID); wired.CustomerID == nil {
		wired.CartToken = &view.CartToken
	}
	if coupon := lastCoupon(view, false); coupon != nil {
		wired.CouponCode = &coupon.Code
	}
	for _, bag := range view.Bags {
		known := translate.Vendor(&bag)
		vendor := vendorJSON{translate.ID(bag.VendorID), known.Name, translate.OrNull(known.Slug)}
		for _, line := range bag.Lines {
			wired.Items = append(wired.Items, wireItem(&line, vendor, money))
		}
	}
	return restJSON{wired, wireTotals(view, money)}
}

func wireItem(line *cart.Line, vendor vendorJSON, money translate.Money) itemJSON {
	code := productCodeJSON{
		ID: translate.ID(line.VariantID), Code: line.SKU, Stock: line.Stock, Media: []mediaJSON{},
		Product: productJSON{translate.ID(line.ProductID), line.Name, translate.OrNull(line.Slug), money.Of(line.ListPrice), vendor},
	}
	for _, url := range images(line) {
		code.Media = append(code.Media, mediaJSON{url})
	}
	return itemJSON{
		ID: line.ID, ProductCodeID: code.ID, Quantity: line.Quantity, Options: translate.OptionsOrNull(line),
		UnitPrice: money.Of(line.UnitPrice), LineTotal: money.Of(translate.LineTotal(line)),
		IsGift: line.Type == cart.LineGift, AddedAt: line.AddedAt, ProductCode: code,
	}
}
