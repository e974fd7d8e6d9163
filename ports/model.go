package ports

import (
	"time"

	"github.com/shopspring/decimal"
)

// Data is a shop, or a part of one. Its JSON, like that of each [Entity], is the shop file's.
// Amounts are subunits of the currency, and a zero time leaves that end of a window open.
type Data struct {
	Settings
	Vendors    []Vendor    `shop:"vendors"`
	Variants   []Variant   `shop:"variants"`
	Discounts  []Discount  `shop:"discounts"`
	GiftRules  []GiftRule  `shop:"giftRules"`
	Offers     []Offer     `shop:"offers"`
	PriceLists []PriceList `shop:"priceLists"`
}

// Settings apply to a whole shop.
type Settings struct {
	// Currency is an ISO 4217 code, USD until set. It cannot change once the shop has variants.
	Currency string `shop:"currency"`
	// Country is the ISO 3166 alpha-2 code of where a cart with no address is taxed.
	Country string `shop:"country"`
	// TaxInclusive says whether prices include tax. They do until it is set.
	TaxInclusive *bool  `shop:"taxInclusive"`
	GiftWrapCost *int64 `shop:"giftWrapCost"`
}

// Vendor describes a seller, and what shipping and tax it charges.
type Vendor struct {
	ID   string `shop:"id,required"`
	Name string `shop:"name"`
	Slug string `shop:"slug"`
	Logo string `shop:"logo"`
	// Shipping is nil for a vendor without a rate.
	Shipping *ShippingRate `shop:"shipping"`
	Taxes    []TaxRate     `shop:"taxes"`
}

// ShippingRate is a vendor's charge for one bag.
type ShippingRate struct {
	FlatRate int64 `shop:"flatRate,required"`
	// FreeAbove waives the charge once the bag's discounted amount reaches it. Nil never does.
	FreeAbove *int64 `shop:"freeAbove"`
}

// TaxRate is a row of a vendor's tax table. Every row that matches applies.
type TaxRate struct {
	// Type names the tax, such as VAT. It defaults to "TAX".
	Type string `shop:"type"`
	// Rate is a percentage.
	Rate decimal.Decimal `shop:"rate,required"`
	// Country, Region and TaxClass match any if empty. Shipping takes only rows without a class.
	Country  string `shop:"country"`
	Region   string `shop:"region"`
	TaxClass string `shop:"taxClass"`
	// ExemptOnInvoice drops the row for a tax-exempt shopper who asks for an invoice.
	ExemptOnInvoice bool `shop:"exemptOnInvoice"`
}

// Variant is one thing that can be bought. ProductID, SKU and Name default to ID, and VendorID to "default".
type Variant struct {
	ID        string `shop:"id,required"`
	ProductID string `shop:"productId"`
	VendorID  string `shop:"vendorId"`
	SKU       string `shop:"sku"`
	Name      string `shop:"name"`
	Slug      string `shop:"slug"`
	Image     string `shop:"image"`
	Price     int64  `shop:"price,required"`
	// SpecialPrice is charged, if lower, from SpecialFrom until just before SpecialUntil.
	SpecialPrice *int64    `shop:"specialPrice"`
	SpecialFrom  time.Time `shop:"specialFrom"`
	SpecialUntil time.Time `shop:"specialUntil"`
	// Stock is the units on hand, held ones included. It is nil for a variant whose stock is not tracked.
	Stock *int64 `shop:"stock"`
	// Backorder lets the variant sell without stock.
	Backorder bool `shop:"backorder"`
	// MinQuantityPerCart and MaxQuantityPerCart are no bound if zero.
	MinQuantityPerCart int64    `shop:"minQuantityPerCart,optional"`
	MaxQuantityPerCart int64    `shop:"maxQuantityPerCart,positive"`
	Tags               []string `shop:"tags"`
	TaxClass           string   `shop:"taxClass"`
	WarehouseID        string   `shop:"warehouseId"`
	// Digital variants need no shipping.
	Digital  bool `shop:"digital"`
	Inactive bool `shop:"active,not"`
}

// PriceList replaces the prices of some variants. The list with the id "default" serves shoppers with no other.
type PriceList struct {
	ID string `shop:"id,required"`
	// Public lets any shopper ask for the list. Otherwise only the host can grant it.
	Public bool        `shop:"public"`
	Prices []PriceTier `shop:"prices"`
}

// PriceTier is a variant's unit price from a quantity upwards.
type PriceTier struct {
	VariantID string `shop:"variantId,required"`
	// MinQuantity is 1 if zero.
	MinQuantity int64 `shop:"minQuantity,optional"`
	Price       int64 `shop:"price,required"`
}
