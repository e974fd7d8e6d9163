package cart

import "encoding/json"

// Shopper is who a call is for. The host vouches for all of it but Token and RequestedPriceList. The zero
// value is a new guest.
type Shopper struct {
	// Token is the latest [View.CartToken] that the shopper got. An unknown one gives a fresh cart.
	Token string
	// CustomerID is set for a shopper who is signed in. A guest cart that Token names is then adopted, or
	// merged into the customer's.
	CustomerID string
	// Platform may be in any case. Empty is [PlatformWeb].
	Platform Platform
	// PriceList is the price list that the host grants.
	PriceList string
	// RequestedPriceList replaces PriceList if it is public. Any other but PriceList is [ErrForbidden].
	RequestedPriceList string
	// TaxExempt lets a cart with Invoice set drop the taxes that allow it.
	TaxExempt bool
}

// Option adjusts one call. A call ignores the options that do not concern it.
type Option func(*CallOptions)

// CallOptions is the sum of a call's options. Only an implementation of [Port] needs to read it.
type CallOptions struct {
	// IfVersion is set by [IfVersion].
	IfVersion *int64
	// ExpectedTotal is set by [ExpectTotal].
	ExpectedTotal *int64
	// ReservationBatchID is set by [AsPrepared].
	ReservationBatchID string

	idempotencyKey  string
	list            *Kind
	revive          bool
	mustExist       bool
	keepToken       bool
	byToken         bool
	dropUnavailable bool
}

// ReadOptions applies opts to the zero [CallOptions].
func ReadOptions(opts ...Option) CallOptions {
	var all CallOptions
	for _, opt := range opts {
		opt(&all)
	}
	return all
}

// IdempotencyKey makes a shopper's change safe to repeat: a repeat changes nothing and returns the current
// cart, and the same key on a different change is [ErrIdempotencyKeyReused]. A cart remembers its last 32
// keys, so a guest needs a cart token before a key can help, and so does a customer once their cart is closed.
// An empty key is no key.
func IdempotencyKey(key string) Option { return func(o *CallOptions) { o.idempotencyKey = key } }

// IfVersion makes a change fail with [ErrVersionConflict] unless the cart has this [View.Version].
func IfVersion(version int64) Option { return func(o *CallOptions) { o.IfVersion = &version } }

// ExpectTotal makes a checkout or conversion fail with [ErrTotalChanged] unless it has this total.
func ExpectTotal(total int64) Option { return func(o *CallOptions) { o.ExpectedTotal = &total } }

// AsPrepared makes a conversion fail with [ErrCheckoutStale] unless this is the cart's latest checkout.
func AsPrepared(reservationBatchID string) Option {
	return func(o *CallOptions) { o.ReservationBatchID = reservationBatchID }
}

// InList aims a shopper's call at one of the customer's lists. Lists take lines and details, but no coupons,
// gifts or checkout, and a guest has none: [ErrUnauthorized]. The view's CartToken is the list's, and must not
// replace the shopper's, whose guest cart may still be waiting to be merged.
func InList(kind Kind) Option { return func(o *CallOptions) { o.list = &kind } }

// Revive does for one call what [Config.ReviveAbandoned] does for all.
func Revive() Option { return func(o *CallOptions) { o.revive = true } }

// MustExist makes a shopper's call fail with [ErrNotFound] where it would have started a fresh cart.
func MustExist() Option { return func(o *CallOptions) { o.mustExist = true } }

// KeepToken gives a fresh cart the shopper's own token, for clients that name their carts. The token must be
// "ct_" and 32 lower-case hex digits that nobody can guess. One that another cart has is [ErrNotFound].
// With [Service.Merge], a customer who has no cart adopts the guest's, which so keeps its id and token.
func KeepToken() Option { return func(o *CallOptions) { o.keepToken = true } }

// ByToken aims a shopper's call at exactly the open cart or list that their token names, which must be a
// guest's or their own: anything else is [ErrNotFound]. Nothing is adopted or merged, except that
// [Service.Preview] and [Service.PlaceOrder] take a guest's cart as the customer's.
func ByToken() Option { return func(o *CallOptions) { o.byToken = true } }

// DropUnavailable makes a shopper's call remove the lines whose variant is no longer for sale.
func DropUnavailable() Option { return func(o *CallOptions) { o.dropUnavailable = true } }

// LineInput is a line to add.
type LineInput struct {
	VariantID string
	// Quantity is added to that of a line with the same variant and options. Zero is 1.
	Quantity int64
	// Options is a JSON object, in which key order is irrelevant and numbers keep every digit.
	Options json.RawMessage
	// Attribution is no part of the line's identity. A line keeps the first that it gets.
	Attribution *Attribution
}

// Op is the kind of an [Operation].
type Op string

// The kinds of operation.
const (
	// OpAdd does what [Service.AddLine] does.
	OpAdd Op = "add"
	// OpSet sets the Quantity of the line that LineID names, or else VariantID and Options, which it adds if
	// need be. Zero removes the line.
	OpSet Op = "set"
	// OpApplyCoupon applies Code.
	OpApplyCoupon Op = "applyCoupon"
	// OpRemoveCoupon removes Code.
	OpRemoveCoupon Op = "removeCoupon"
)

// Operation is one edit in a [Service.Batch].
type Operation struct {
	Op          Op
	LineID      string
	VariantID   string
	Quantity    int64
	Options     json.RawMessage
	Attribution *Attribution
	Code        string
}

// DetailsInput changes a cart's [Details]. A nil field stays as it is, and one that points to a zero value,
// or an empty map, clears it.
type DetailsInput struct {
	Notes, Email *string
	// Metadata replaces the cart's. AddMetadata then sets single keys and keeps the others.
	Metadata, AddMetadata map[string]string
	GiftWrap, Invoice     *bool
	// DeliveryAddressID and DeliveryAddress replace each other.
	DeliveryAddressID               *string
	DeliveryAddress, BillingAddress *Address
}

// Strategy says how a merge treats the lines of two carts.
type Strategy string

// The strategies.
const (
	// StrategySum adds the quantities of a line that both carts have.
	StrategySum Strategy = "sum"
	// StrategyMax takes the larger one.
	StrategyMax Strategy = "max"
	// StrategyReplace keeps only the guest's lines.
	StrategyReplace Strategy = "replace"
)

// MergeInput names a guest cart to merge into the customer's.
type MergeInput struct {
	GuestCartToken string
	// Strategy defaults to [StrategySum].
	Strategy Strategy
}

// MoveInput names a line to move between the cart and the customer's lists.
type MoveInput struct {
	LineID   string
	From, To Kind
}

// OrderInput is an order for [Service.PlaceOrder].
type OrderInput struct {
	OrderID string
	// Details are set first.
	Details DetailsInput
}
