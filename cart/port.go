package cart

import "context"

// Port is all that an order module needs. [Service] implements it in-process, and package client over HTTP.
type Port interface {
	// GetCart returns a cart of any status, priced now, and writes nothing. A converted cart shows exactly
	// what was bought. An unknown id is [ErrNotFound].
	GetCart(ctx context.Context, cartID string) (*View, error)

	// PrepareCheckout prices the cart and holds its stock and coupon uses, all or nothing. While lines and
	// amounts stay as they were, a repeat returns the same hold, not extended. It takes [ExpectTotal].
	PrepareCheckout(ctx context.Context, cartID string, opts ...Option) (*Checkout, error)

	// MarkConverted freezes the prepared view as an order, takes the stock and spends the coupon uses. It
	// prepares a cart that never was. The same order id again changes nothing, and another is
	// [ErrAlreadyConverted]. A cart edited since it was prepared is [ErrCheckoutStale], and so is one whose
	// hold lapsed over a day ago; within that day the hold is taken again if it can be. It takes [AsPrepared].
	MarkConverted(ctx context.Context, cartID, orderID string, opts ...Option) error
}
