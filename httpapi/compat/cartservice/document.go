package cartservice

import (
	"encoding/json"
	"time"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi/compat/internal/translate"
)

// document is an order, or the preview of one, which has the id 0 and no date.
type document struct {
	ID               translate.ID   `json:"id"`
	DateAdded        *time.Time     `json:"dateAdded"`
	EntityID         *translate.ID  `json:"entityId"`
	UserID           *translate.ID  `json:"userId"`
	PriceListID      *translate.ID  `json:"priceListId"`
	CurrencyCode     string         `json:"currencyCode"`
	Lines            []documentLine `json:"lines"`
	Subtotal         json.Number    `json:"subtotal"`
	DiscountTotal    json.Number    `json:"discountTotal"`
	ShippingTotal    json.Number    `json:"shippingTotal"`
	GiftWrapTotal    json.Number    `json:"giftWrapTotal"`
	TaxTotal         json.Number    `json:"taxTotal"`
	TaxInclusive     bool           `json:"taxInclusive"`
	Total            json.Number    `json:"total"`
	Billing          *snapshot      `json:"billingAddressSnapshots"`
	Shipping         *snapshot      `json:"shippingAddressSnapshots"`
	Notes            nullable       `json:"notes"`
	PurchaseOrderRef nullable       `json:"purchaseOrderRef"`
}

type documentLine struct {
	SKU            string        `json:"sku"`
	Name           string        `json:"name"`
	Quantity       int64         `json:"quantity"`
	UnitPrice      json.Number   `json:"unitPrice"`
	DiscountAmount json.Number   `json:"discountAmount"`
	TaxAmount      json.Number   `json:"taxAmount"`
	LineTotal      json.Number   `json:"lineTotal"`
	WarehouseID    *translate.ID `json:"warehouseId"`
	IsGift         bool          `json:"isGift"`
	IsAvailable    bool          `json:"isAvailable"`
}

func wireDocument(view *cart.View) document {
	money, totals := translate.MoneyOf(view.Currency), view.Totals
	doc := document{
		ID: "0", EntityID: translate.IDOrNull(view.Metadata[keyEntityID]), UserID: translate.IDOrNull(view.Metadata[keyUserID]),
		PriceListID: translate.IDOrNull(view.Metadata[keyPriceListID]), CurrencyCode: view.Currency, Lines: []documentLine{},
		Subtotal: money.Of(totals.Subtotal), DiscountTotal: money.Of(totals.Discount), ShippingTotal: money.Of(totals.Shipping),
		GiftWrapTotal: money.Of(totals.GiftWrap), TaxTotal: money.Of(totals.Tax), TaxInclusive: translate.TaxInclusive(view), Total: money.Of(totals.Total),
		Billing: snapshotOf(view.BillingAddress), Shipping: snapshotOf(view.DeliveryAddress),
		Notes: nullable(view.Notes), PurchaseOrderRef: nullable(view.Metadata[keyPurchaseOrderRef]),
	}
	if view.OrderID != "" {
		doc.ID, doc.DateAdded = translate.ID(view.OrderID), &view.LastActivityAt
	}
	for _, line := range view.Lines() {
		doc.Lines = append(doc.Lines, documentLine{
			SKU: skuOf(&line), Name: line.Name, Quantity: line.Quantity, UnitPrice: money.Of(line.UnitPrice),
			DiscountAmount: money.Of(line.AllocatedDiscount), TaxAmount: money.Of(line.TaxAmount), LineTotal: money.Of(translate.LineTotal(&line)),
			WarehouseID: translate.IDOrNull(line.WarehouseID), IsGift: line.Type == cart.LineGift, IsAvailable: line.Available,
		})
	}
	return doc
}
