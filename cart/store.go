package cart

import (
	"context"
	"time"
)

// Store keeps carts and their events. Package storage implements it for PostgreSQL and SQLite.
// Times have millisecond precision.
type Store interface {
	// Load returns every cart that the request names, once each, in any order.
	Load(ctx context.Context, req LoadRequest) (Loaded, error)
	// Save writes the carts, in order, and the events, all or nothing, and returns once they are durable.
	// It fails with [ErrRetry] if a cart's stored revision is not the record's, or if a write would give
	// two carts one token or a customer two active carts of a kind.
	Save(ctx context.Context, req SaveRequest) error
	// Transact runs fn so that all that is written with fn's context commits together, or not at all if fn
	// fails or panics. Inside a host's transaction it undoes only its own part.
	Transact(ctx context.Context, fn func(ctx context.Context) error) error
	// InTransaction reports whether calls with this context join a transaction.
	InTransaction(ctx context.Context) bool
	// List returns a page of a tenant's carts, most recently active first.
	List(ctx context.Context, req ListRequest) (Page[Record], error)
	// Idle returns active carts of [KindCart], of every tenant, that are due to be abandoned.
	Idle(ctx context.Context, req IdleRequest) ([]Record, error)
	// Purge deletes carts of every tenant for good, and returns how many.
	Purge(ctx context.Context, req PurgeRequest) (int, error)
	// Forget removes a customer's id and email from all that the store keeps beside carts, such as events.
	Forget(ctx context.Context, req ForgetRequest) error
}

// Record is a cart as a [Store] keeps it: what queries filter on, and the rest as one document.
type Record struct {
	Tenant, ID, Token string
	// CustomerID is empty for a guest.
	CustomerID string
	Kind       Kind
	Status     Status
	// Revision is the stored revision that the record was made from, or 0 for a new cart. Save stores the next.
	Revision int64
	// VariantIDs and VendorIDs are those of the cart's lines, sorted and distinct.
	VariantIDs, VendorIDs     []string
	CreatedAt, LastActivityAt time.Time
	// HeldUntil is when the cart's hold ends, and DiscardedAt when it was discarded. Either may be zero.
	HeldUntil, DiscardedAt time.Time
	// Document is JSON that the store must return unchanged.
	Document []byte
}

// LoadRequest names carts of one tenant. A field that is empty names none.
type LoadRequest struct {
	Tenant string
	// ID and Tokens name carts of any status.
	ID     string
	Tokens []string
	// CustomerID names the customer's active carts of the given Kinds.
	CustomerID string
	Kinds      []Kind
	// Abandoned also names the customer's most recently active abandoned cart.
	Abandoned bool
	// Stock is set when the store is also the [Inventory], which may then read stock in the same step.
	Stock *StockHint
}

// StockHint invites a [Store] to fill [Loaded.Stock].
type StockHint struct {
	Now time.Time
	// VariantIDs are wanted beside those of the carts.
	VariantIDs []string
}

// Loaded is the answer to a [LoadRequest].
type Loaded struct {
	Carts []Record
	// Stock is nil, or has the units on hand less every live hold, even if that is negative, of each of the
	// carts' and the hint's variants that has a limit. The caller may change it.
	Stock map[string]int64
}

// SaveRequest is one change.
type SaveRequest struct {
	Carts []Record
	// Events are in the order in which they happened. Each belongs to one of the carts.
	Events []Event
}

// ListRequest asks for a page of carts. Its Limit is set.
type ListRequest struct {
	Tenant string
	// Now decides which holds are live.
	Now time.Time
	Filter
	// AllKinds includes lists. Otherwise only carts of [KindCart] are listed.
	AllKinds bool
}

// IdleRequest asks for up to Limit carts whose last activity was before Before, and whose hold is not live at Now.
type IdleRequest struct {
	Before, Now time.Time
	Limit       int
}

// PurgeRequest names up to Limit carts to delete. A zero time names none.
type PurgeRequest struct {
	// DiscardedBefore names the carts that were discarded before it.
	DiscardedBefore time.Time
	// EmptyBefore names the active or abandoned guest carts with no lines and no activity since before it.
	EmptyBefore time.Time
	Limit       int
}

// ForgetRequest names what to erase of one customer.
type ForgetRequest struct {
	Tenant, CustomerID string
	// CartIDs are all the customer's carts, whose events from before sign-in are cleared too.
	CartIDs []string
	// DeleteIDs are those of them to delete.
	DeleteIDs []string
}
