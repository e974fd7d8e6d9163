package cart

import (
	"time"

	"github.com/cartwright/cartwright/pricing"
)

// EventType names what happened to a cart.
type EventType string

// The types of event, grouped by the part of [Event] that they fill.
const (
	// EventCreated fills no part.
	EventCreated EventType = "cart.created"

	// These fill Line. A gift whose quantity changes emits EventQuantityChanged too.
	EventItemAdded       EventType = "cart.item.added"
	EventQuantityChanged EventType = "cart.item.quantity.changed"
	EventItemRemoved     EventType = "cart.item.removed"
	EventGiftAttached    EventType = "cart.gift.attached"
	EventGiftRemoved     EventType = "cart.gift.removed"

	// EventGiftSelected fills Pick.
	EventGiftSelected EventType = "cart.gift.selected"

	// These fill Coupon.
	EventCouponApplied     EventType = "cart.coupon.applied"
	EventCouponRemoved     EventType = "cart.coupon.removed"
	EventCouponAutoRemoved EventType = "cart.coupon.auto.removed"

	// EventMerged fills Merge and Contents, on the cart that stays. Its lines emit no events of their own.
	EventMerged EventType = "cart.merged"

	// These fill Checkout and Contents.
	EventCheckoutPrepared EventType = "cart.checkout.prepared"
	EventConverted        EventType = "cart.converted"

	// These fill Contents. EventAbandoned also fills Email.
	EventAbandoned EventType = "cart.abandoned"
	EventRecovered EventType = "cart.recovered"
)

// EventTypes returns every type of event.
func EventTypes() []EventType {
	return []EventType{
		EventCreated, EventItemAdded, EventQuantityChanged, EventItemRemoved,
		EventCouponApplied, EventCouponRemoved, EventCouponAutoRemoved,
		EventGiftSelected, EventGiftAttached, EventGiftRemoved,
		EventMerged, EventCheckoutPrepared, EventConverted, EventAbandoned, EventRecovered,
	}
}

// Event is something that happened to a cart, saved in the same transaction as the change. It never holds a
// cart token, and CustomerID and Email are its only personal data.
type Event struct {
	// ID is a UUID that is the same on every delivery.
	ID     string    `json:"id"`
	Type   EventType `json:"type"`
	Tenant string    `json:"tenant"`
	CartID string    `json:"cartId"`
	// CustomerID is empty for a guest, and once the customer is erased.
	CustomerID string    `json:"customerId,omitempty"`
	Email      string    `json:"email,omitempty"`
	At         time.Time `json:"at"`
	EventData
}

// EventData is the part of an [Event] that depends on its type.
type EventData struct {
	// Version is the cart's after the change.
	Version int64 `json:"version"`
	// VendorIDs are the vendors that the event concerns: a line's, those that a coupon was allocated to, or
	// those of the cart's contents.
	VendorIDs []string `json:"vendorIds,omitempty"`
	// NewVendorIDs are the vendors of which the cart got its first line ever with this event.
	NewVendorIDs []string `json:"newVendorIds,omitempty"`

	Line     *EventLine     `json:"line,omitempty"`
	Pick     *EventPick     `json:"pick,omitempty"`
	Coupon   *EventCoupon   `json:"coupon,omitempty"`
	Merge    *EventMerge    `json:"merge,omitempty"`
	Checkout *EventCheckout `json:"checkout,omitempty"`
	Contents *EventContents `json:"contents,omitempty"`
}

// EventLine is a line in an event.
type EventLine struct {
	ID        string   `json:"id"`
	Type      LineType `json:"type"`
	VariantID string   `json:"variantId"`
	VendorID  string   `json:"vendorId"`
	Name      string   `json:"name"`
	// Quantity is the line's after the event or, for a removal, what was removed.
	Quantity int64 `json:"quantity"`
	// PreviousQuantity is set by [EventQuantityChanged].
	PreviousQuantity int64 `json:"previousQuantity,omitempty"`
	// UnitPrice is set in [EventContents].
	UnitPrice int64 `json:"unitPrice,omitempty"`
	// RuleID is set for a gift.
	RuleID      string       `json:"ruleId,omitempty"`
	Attribution *Attribution `json:"attribution,omitempty"`
}

// EventPick is a gift that a shopper picked.
type EventPick struct {
	RuleID    string `json:"ruleId"`
	VariantID string `json:"variantId"`
}

// EventCoupon is a coupon in an event.
type EventCoupon struct {
	Code string `json:"code"`
	// DiscountID, AutoApplied and DiscountAmount are set by [EventCouponApplied].
	DiscountID     string `json:"discountId,omitempty"`
	AutoApplied    bool   `json:"autoApplied,omitempty"`
	DiscountAmount int64  `json:"discountAmount,omitempty"`
	// Reason is set by [EventCouponAutoRemoved].
	Reason Code `json:"reason,omitempty"`
}

// EventMerge describes a merge.
type EventMerge struct {
	// FromCartID is the cart that was merged in and discarded.
	FromCartID string   `json:"fromCartId"`
	Strategy   Strategy `json:"strategy"`
	// LineCount is how many of its lines are in the cart now.
	LineCount int `json:"lineCount"`
	// CouponCodes are those of its coupons that survived.
	CouponCodes []string `json:"couponCodes"`
}

// EventCheckout describes a checkout.
type EventCheckout struct {
	ReservationBatchID string         `json:"reservationBatchId"`
	Totals             pricing.Totals `json:"cartTotals"`
	// OrderID is set by [EventConverted].
	OrderID string `json:"orderId,omitempty"`
}

// EventContents is all of a cart's lines at the moment of an event.
type EventContents struct {
	Lines    []EventLine `json:"lines"`
	Currency string      `json:"currency"`
	// Subtotal is the value of the lines, before discounts.
	Subtotal int64 `json:"subtotal"`
}
