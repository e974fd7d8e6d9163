package cart

import (
	"encoding/json"
	"time"

	"github.com/cartwright/cartwright/pricing"
)

// Status is where a cart is in its life.
type Status string

// The statuses of a cart. Only an active cart can be edited.
const (
	StatusActive    Status = "active"
	StatusAbandoned Status = "abandoned"
	StatusConverted Status = "converted"
	StatusDiscarded Status = "discarded"
)

// Kind tells a cart from a customer's lists.
type Kind string

// The kinds. A list is priced, but never stock-checked, abandoned or checked out, and it emits no events.
const (
	KindCart     Kind = "cart"
	KindWishlist Kind = "wishlist"
	KindSaved    Kind = "saved"
	KindQuote    Kind = "quote"
)

// Platform is the kind of client that a shopper uses.
type Platform string

// The platforms.
const (
	PlatformWeb Platform = "WEB"
	PlatformApp Platform = "APP"
)

// LineType tells what a shopper added from what a rule gave.
type LineType string

// The types of line.
const (
	LineProduct LineType = "PRODUCT"
	LineGift    LineType = "GIFT"
)

// View is a priced cart. Amounts are subunits of Currency. Its slices and maps are never nil, and a string
// that the HTTP API gives as null is empty.
type View struct {
	CartID string `json:"cartId"`
	// CartToken opens a guest's cart. Keep the latest one, and treat it as a secret.
	CartToken  string   `json:"cartToken"`
	CustomerID string   `json:"customerId"`
	Kind       Kind     `json:"kind"`
	Status     Status   `json:"status"`
	Platform   Platform `json:"platform"`
	Currency   string   `json:"currency"`
	// Version rises by one with each call that changes lines, coupons, gifts, details or owner.
	Version int64 `json:"version"`
	// OrderID is set once the cart is converted.
	OrderID string `json:"orderId"`

	// Bags are sorted by subtotal, largest first, then by vendor id.
	Bags           []Bag                  `json:"bags"`
	Totals         pricing.Totals         `json:"cartTotals"`
	AppliedCoupons []AppliedCoupon        `json:"appliedCoupons"`
	AppliedOffers  []pricing.AppliedOffer `json:"appliedOffers"`
	PendingGifts   []PendingGift          `json:"pendingGifts"`
	// DeclinedGiftRuleIDs are the rules that fire, but whose gifts the shopper refused.
	DeclinedGiftRuleIDs []string `json:"declinedGiftRuleIds"`
	Notices             []Notice `json:"notices"`

	Details
	// Hold is the cart's live hold, or nil.
	Hold           *HoldState `json:"hold"`
	LastActivityAt time.Time  `json:"lastActivityAt"`
	CreatedAt      time.Time  `json:"createdAt"`
}

// Lines returns the lines of every bag.
func (v *View) Lines() []Line {
	var lines []Line
	for _, bag := range v.Bags {
		lines = append(lines, bag.Lines...)
	}
	return lines
}

// Details is what a shopper says about a cart beside its lines.
type Details struct {
	Notes string `json:"notes"`
	Email string `json:"email"`
	// Metadata is the client's own.
	Metadata map[string]string `json:"metadata"`
	GiftWrap bool              `json:"giftWrap"`
	Invoice  bool              `json:"invoice"`
	// DeliveryAddressID names an address in [Addresses], from which each view takes DeliveryAddress.
	DeliveryAddressID string   `json:"deliveryAddressId"`
	DeliveryAddress   *Address `json:"deliveryAddress"`
	BillingAddress    *Address `json:"billingAddress"`
}

// Address is a postal address. Only Country, an ISO 3166 alpha-2 code, is required.
type Address struct {
	ID          string `json:"id,omitempty"`
	FirstName   string `json:"firstName,omitempty"`
	LastName    string `json:"lastName,omitempty"`
	Company     string `json:"company,omitempty"`
	FullAddress string `json:"fullAddress,omitempty"`
	Line2       string `json:"line2,omitempty"`
	City        string `json:"city,omitempty"`
	State       string `json:"state,omitempty"`
	Pincode     string `json:"pincode,omitempty"`
	Country     string `json:"country"`
	Phone       string `json:"phone,omitempty"`
	Email       string `json:"email,omitempty"`
}

// Bag is one vendor's part of a cart.
type Bag struct {
	VendorID string `json:"vendorId"`
	// Vendor is nil if the catalog does not describe the vendor.
	Vendor *Vendor `json:"vendor"`
	// Lines are the products, oldest first, then the gifts.
	Lines                     []Line `json:"lines"`
	Subtotal                  int64  `json:"subtotal"`
	DiscountAllocated         int64  `json:"discountAllocated"`
	TotalBeforeShippingAndTax int64  `json:"totalBeforeShippingAndTax"`
	// Shipping is nil for a vendor without a rate, and Tax when no rate applies.
	Shipping *pricing.Shipping `json:"shipping"`
	Tax      *pricing.Tax      `json:"tax"`
}

// Vendor is what a shopper sees of a vendor.
type Vendor struct {
	Name string `json:"name"`
	Slug string `json:"slug"`
	Logo string `json:"logo"`
}

// Line is a quantity of a variant with one set of options.
type Line struct {
	ID          string   `json:"id"`
	Type        LineType `json:"type"`
	VendorID    string   `json:"vendorId"`
	ProductID   string   `json:"productId"`
	VariantID   string   `json:"variantId"`
	Name        string   `json:"name"`
	SKU         string   `json:"sku"`
	Slug        string   `json:"slug"`
	Image       string   `json:"image"`
	WarehouseID string   `json:"warehouseId,omitempty"`
	Quantity    int64    `json:"quantity"`
	// Options is a JSON object with sorted keys, {} if the line has none.
	Options     json.RawMessage `json:"options"`
	Attribution *Attribution    `json:"attribution"`

	// UnitPrice is what one unit costs now: 0 for a gift or an unavailable line.
	UnitPrice int64 `json:"unitPrice"`
	ListPrice int64 `json:"listPrice"`
	// UnitPriceAtAdd is the list price when the line was added, and SpecialPriceAtAdd the sale price then.
	UnitPriceAtAdd    *int64 `json:"unitPriceAtAdd"`
	SpecialPriceAtAdd *int64 `json:"specialPriceAtAdd"`
	// PriceDrifted reports whether ListPrice differs from UnitPriceAtAdd.
	PriceDrifted      bool  `json:"priceDrifted"`
	AllocatedDiscount int64 `json:"allocatedDiscount"`
	TaxAmount         int64 `json:"taxAmount"`

	// Available is false for a line that cannot be bought. It counts in no total, and blocks checkout.
	Available bool `json:"available"`
	// Stock is how many units of the variant this cart could buy. Nil is no limit.
	Stock *int64 `json:"stock"`
	// FreeGiftRuleID is the rule behind a gift, and SourceLineID the line that earned it, if one did.
	FreeGiftRuleID string    `json:"freeGiftRuleId"`
	SourceLineID   string    `json:"sourceLineId"`
	AddedAt        time.Time `json:"addedAt"`
}

// Attribution says what led a shopper to add a line, such as a recommendation.
type Attribution struct {
	ID   string `json:"id"`
	Type string `json:"type"`
}

// AppliedCoupon is a coupon on a cart, and what it took off.
type AppliedCoupon struct {
	Code          string `json:"code"`
	DiscountID    string `json:"discountId"`
	IndividualUse bool   `json:"individualUse"`
	FreeShipping  bool   `json:"freeShipping"`
	// AutoApplied reports that the coupon applied itself.
	AutoApplied bool `json:"autoApplied"`
	pricing.Discount
}

// PendingGift is a picker rule that still has a free slot.
type PendingGift struct {
	RuleID                    string   `json:"ruleId"`
	Name                      string   `json:"name"`
	SlotCount                 int      `json:"slotCount"`
	AlreadySelectedVariantIDs []string `json:"alreadySelectedVariantIds"`
	OptionVariantIDs          []string `json:"optionVariantIds"`
}

// HoldState describes a cart's live hold.
type HoldState struct {
	ReservationBatchID string    `json:"reservationBatchId"`
	ExpiresAt          time.Time `json:"expiresAt"`
	// Total is the total that was prepared.
	Total int64 `json:"total"`
	// Stale reports that the cart was edited since, and must be prepared again before it converts.
	Stale bool `json:"stale"`
}

// NoticeCode names a kind of [Notice].
type NoticeCode string

// Notices of what is wrong now, which every view repeats until it is put right.
const (
	NoticeLineUnavailable       NoticeCode = "LINE_UNAVAILABLE"
	NoticeInsufficientInventory NoticeCode = "INSUFFICIENT_INVENTORY"
	NoticeBelowMinQuantity      NoticeCode = "BELOW_MIN_QUANTITY_PER_CART"
	NoticeAboveMaxQuantity      NoticeCode = "ABOVE_MAX_QUANTITY_PER_CART"
	NoticePriceChanged          NoticeCode = "PRICE_CHANGED"
	NoticeGiftUnavailable       NoticeCode = "GIFT_UNAVAILABLE"
)

// Notices of what a call changed unasked, which only its own view carries.
const (
	NoticeCouponRemoved  NoticeCode = "COUPON_REMOVED"
	NoticeQuantityCapped NoticeCode = "QUANTITY_CAPPED"
)

// Notice is something to tell the shopper.
type Notice struct {
	Code       NoticeCode `json:"code"`
	Message    string     `json:"message"`
	LineID     string     `json:"lineId,omitempty"`
	VariantID  string     `json:"variantId,omitempty"`
	CouponCode string     `json:"couponCode,omitempty"`
	RuleID     string     `json:"ruleId,omitempty"`
	Reason     Code       `json:"reason,omitempty"`
}

// Checkout is a priced view whose stock and coupon uses are held.
type Checkout struct {
	View
	// ReservationBatchID names exactly this view's lines and amounts. Pass it to [AsPrepared].
	ReservationBatchID   string    `json:"reservationBatchId"`
	ReservationExpiresAt time.Time `json:"reservationExpiresAt"`
}

// Merged is the customer's cart after [Service.Merge].
type Merged struct {
	View
	// AlreadyMerged is true for a repeat, and for the customer's own token.
	AlreadyMerged bool `json:"alreadyMerged"`
}

// CouponChoices is the coupons that a shop shows, split by whether the cart can have them.
type CouponChoices struct {
	// CartToken is as in [View].
	CartToken  string         `json:"-"`
	Eligible   []CouponChoice `json:"eligible"`
	Ineligible []CouponChoice `json:"ineligible"`
}

// CouponChoice is one of [CouponChoices].
type CouponChoice struct {
	Code         string               `json:"code"`
	Name         string               `json:"name"`
	DiscountID   string               `json:"discountId"`
	DiscountType pricing.DiscountType `json:"discountType"`
	// Value is a percentage, or subunits.
	Value         json.Number `json:"value"`
	FreeShipping  bool        `json:"freeShipping"`
	IndividualUse bool        `json:"individualUse"`
	ShowOnCart    bool        `json:"showOnCart"`
	// EstimatedDiscountAmount is what the coupon takes, or would take, after the coupons already applied.
	EstimatedDiscountAmount int64 `json:"estimatedDiscountAmount"`
	// Reason is the code with which applying an ineligible coupon would be refused.
	Reason Code `json:"reason,omitempty"`
}
