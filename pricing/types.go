package pricing

import (
	"time"

	"github.com/shopspring/decimal"
)

// MaxAmount is the largest amount that a JSON client can hold exactly, 2^53 - 1.
const MaxAmount = 1<<53 - 1

// Tier is a unit price that applies from a quantity upwards.
type Tier struct {
	MinQuantity int64
	Price       int64
}

// Sale is a special price. Its window includes From and excludes Until; a zero time leaves that end open.
type Sale struct {
	Price       int64
	From, Until time.Time
}

// Cart is everything that [Price] needs.
type Cart struct {
	// Lines are oldest first, which is the order that breaks ties.
	Lines []Line
	// Offers apply in id order, whatever their order here.
	Offers []Offer
	// Coupons apply in this order.
	Coupons []Coupon
	// Shipping holds each vendor's rate, by vendor id.
	Shipping map[string]ShippingRate
	// Taxes holds the rates on lines and shipping.
	Taxes Taxes
	// GiftWrap is added to the total, and is neither discounted nor taxed.
	GiftWrap int64
}

// Line is a quantity of one variant. With a zero Quantity it opens its vendor's bag and counts in nothing.
type Line struct {
	ID, VariantID, VendorID string
	Quantity                int64
	// UnitPrice is the result of [UnitPrice].
	UnitPrice int64
	// Digital lines need no shipping.
	Digital bool
}

// OfferType says how an [Offer] lowers prices.
type OfferType string

// The types of offer.
const (
	// Bundle makes each complete set of Items cost Price, if that is less.
	Bundle OfferType = "BUNDLE"
	// CheapestFree makes one unit free for each Every units, cheapest first.
	CheapestFree OfferType = "CHEAPEST_FREE"
)

// Offer is a discount that needs no code. A unit serves at most one offer.
type Offer struct {
	ID, Name string
	Type     OfferType
	// Items and Price describe a [Bundle].
	Items []BundleItem
	Price int64
	// Every describes [CheapestFree].
	Every int64
	// ExcludedLineIDs are the lines that the offer does not cover.
	ExcludedLineIDs []string
}

// BundleItem is one part of a bundle's set.
type BundleItem struct {
	VariantID string
	Quantity  int64
}

// DiscountType says how a coupon's value is read.
type DiscountType string

// The types of coupon.
const (
	// Percentage takes Value percent, from 0 to 100.
	Percentage DiscountType = "PERCENTAGE"
	// Fixed takes Value subunits, a whole number.
	Fixed DiscountType = "FIXED"
)

// Coupon is the terms of a coupon that is known to be valid.
type Coupon struct {
	Type  DiscountType
	Value decimal.Decimal
	// MaxAmount caps the discount. Nil is no cap.
	MaxAmount *int64
	// FreeShipping waives the shipping of each bag in which the coupon covers a line.
	FreeShipping bool
	// ExcludedLineIDs are the lines that the coupon does not cover.
	ExcludedLineIDs []string
}

// ShippingRate is what one vendor charges for a bag.
type ShippingRate struct {
	Cost int64
	// FreeAbove waives Cost once the bag's discounted amount reaches it. Nil never does.
	FreeAbove *int64
}

// Taxes is the tax rates of a cart. The zero value taxes nothing.
type Taxes struct {
	// Exclusive adds tax to prices. Otherwise prices include it.
	Exclusive bool
	// Lines holds the rates by line id.
	Lines map[string][]TaxRate
	// Shipping holds the rates on a bag's shipping, by vendor id.
	Shipping map[string][]TaxRate
}

// TaxRate is one tax, such as VAT at 20 percent.
type TaxRate struct {
	Type string
	// Rate is a percentage.
	Rate decimal.Decimal
}

// Result is a priced cart. Lines sum to bags, bags to totals, and allocations to their discount.
type Result struct {
	// Lines has one entry for each of [Cart.Lines], in that order.
	Lines []LineResult
	// Bags are sorted by subtotal, largest first, then by vendor id.
	Bags []Bag
	// Offers are those that took something off, in id order.
	Offers []AppliedOffer
	// Coupons has one entry for each of [Cart.Coupons], in that order.
	Coupons []Discount
	Totals  Totals
}

// LineResult is the money on one line.
type LineResult struct {
	// Amount is the unit price times the quantity. Discount never exceeds it.
	Amount, Discount, Tax int64
}

// Bag is the money on one vendor's lines.
type Bag struct {
	VendorID string
	// Lines are indexes into [Cart.Lines], ascending.
	Lines              []int
	Subtotal, Discount int64
	// Shipping is nil for a vendor without a rate.
	Shipping *Shipping
	// Tax is nil when no rate applies to the bag.
	Tax *Tax
}

// Shipping is the charge for shipping a bag.
type Shipping struct {
	Cost int64 `json:"cost"`
}

// Tax is the tax on a bag's lines and shipping.
type Tax struct {
	Amount    int64       `json:"amount"`
	Inclusive bool        `json:"inclusive"`
	Breakdown []TaxAmount `json:"breakdown"`
}

// TaxAmount is the part of a bag's tax that has one type and rate.
type TaxAmount struct {
	Type   string          `json:"type"`
	Rate   decimal.Decimal `json:"rate"`
	Amount int64           `json:"amount"`
}

// Discount is what one coupon or offer took off.
type Discount struct {
	Amount int64 `json:"discountAmount"`
	// Allocations are by vendor id, hold no zero amount, and are never nil.
	Allocations []Allocation `json:"allocations"`
}

// Allocation is one vendor's share of a discount.
type Allocation struct {
	VendorID string `json:"vendorId"`
	Amount   int64  `json:"amount"`
}

// AppliedOffer is an offer that took something off.
type AppliedOffer struct {
	OfferID string `json:"offerId"`
	Name    string `json:"name"`
	Discount
}

// Totals are a cart's sums. Total is Subtotal - Discount + Shipping + GiftWrap, plus Tax when it is exclusive.
type Totals struct {
	Subtotal int64 `json:"subtotal"`
	Discount int64 `json:"discountTotal"`
	Shipping int64 `json:"shippingTotal"`
	GiftWrap int64 `json:"giftWrapTotal"`
	Tax      int64 `json:"taxTotal"`
	Total    int64 `json:"total"`
}
