package cart

import (
	"errors"
	"fmt"
)

// Code is the stable name of a kind of failure. Codes are errors themselves, so that
// errors.Is(err, cart.ErrNotFound) works; errors.As with an [*Error] gives the facts.
type Code string

// Error returns the code as text.
func (c Code) Error() string { return string(c) }

// Codes for input that can never be accepted as it is.
const (
	ErrValidation       Code = "VALIDATION_ERROR"
	ErrBelowMinQuantity Code = "BELOW_MIN_QUANTITY_PER_CART"
	ErrAboveMaxQuantity Code = "ABOVE_MAX_QUANTITY_PER_CART"
)

// Codes for a caller who lacks an identity or a right.
const (
	ErrUnauthorized Code = "UNAUTHORIZED"
	ErrForbidden    Code = "FORBIDDEN"
)

// Codes for something that does not exist, or not for this caller.
const (
	ErrNotFound          Code = "NOT_FOUND"
	ErrTenantNotFound    Code = "TENANT_NOT_FOUND"
	ErrGuestCartNotFound Code = "GUEST_CART_NOT_FOUND"
	ErrCouponNotApplied  Code = "COUPON_NOT_APPLIED"
)

// Codes for a request that the state of the cart or the shop refuses.
const (
	ErrConflict              Code = "CONFLICT"
	ErrVersionConflict       Code = "VERSION_CONFLICT"
	ErrIdempotencyKeyReused  Code = "IDEMPOTENCY_KEY_REUSED"
	ErrInsufficientInventory Code = "INSUFFICIENT_INVENTORY"
	ErrGuestCartOwned        Code = "GUEST_CART_OWNED_BY_OTHER_CUSTOMER"
	ErrGiftNotInPool         Code = "GIFT_VARIANT_NOT_IN_POOL"
	ErrGiftRuleNotInPicker   Code = "GIFT_RULE_NOT_IN_PICKER"
	ErrGiftSlotsFull         Code = "GIFT_SLOTS_FULL"
	ErrCartEmpty             Code = "CART_EMPTY"
	ErrNoProductLines        Code = "CART_NO_PRODUCT_LINES"
	ErrLineUnavailable       Code = "LINE_UNAVAILABLE"
	ErrTotalChanged          Code = "TOTAL_CHANGED"
	ErrCheckoutStale         Code = "CHECKOUT_STALE"
	ErrAlreadyConverted      Code = "CART_ALREADY_CONVERTED"
)

// Codes that say why a coupon does not apply. A [Discount] port may add its own.
const (
	ErrDiscountNotValid  Code = "DISCOUNT_NOT_VALID"
	ErrIndividualUse     Code = "COUPON_INDIVIDUAL_USE_CONFLICT"
	ErrBelowMinOrder     Code = "BELOW_MIN_ORDER"
	ErrExcludesCustomer  Code = "EXCLUDES_CUSTOMER"
	ErrLoginRequired     Code = "LOGIN_REQUIRED"
	ErrNotStarted        Code = "NOT_STARTED"
	ErrExpired           Code = "EXPIRED"
	ErrWrongPlatform     Code = "WRONG_PLATFORM"
	ErrNoEligibleItems   Code = "NO_ELIGIBLE_ITEMS"
	ErrUsageLimitReached Code = "USAGE_LIMIT_REACHED"
)

// Codes for failures that are not the caller's doing.
const (
	// ErrUnavailable means that the store or a port failed, or time ran out. The change was not made, unless
	// the answer to its commit was lost: repeat it with the same [IdempotencyKey] to be sure.
	ErrUnavailable Code = "SERVICE_UNAVAILABLE"
	// ErrRetry means that the call kept losing to other writers and changed nothing. Call again; inside a
	// host's transaction, roll back and run the whole transaction again.
	ErrRetry Code = "RETRY"
	// ErrInternal means that stored data cannot be read, such as a cart that a newer version wrote.
	ErrInternal Code = "INTERNAL_SERVER_ERROR"
)

// Error is the type of every error that a [Service] returns. All of it but Cause is safe to show the caller.
type Error struct {
	Code    Code
	Message string
	Details ErrorDetails
	// Fields lists the problems with the input, or the operations of a batch that failed.
	Fields []FieldError
	// CartToken is the token of the shopper's cart, if the call got as far as finding it. Error omits it.
	CartToken string
	// Cause is for logs only.
	Cause error
}

// ErrorDetails are the facts behind an [Error]. Each is set only where it applies.
type ErrorDetails struct {
	VariantID string `json:"variantId,omitempty"`
	LineID    string `json:"lineId,omitempty"`
	// Name is the variant's, where its stock falls short.
	Name string `json:"name,omitempty"`
	// Available is how many units the cart could buy, and Requested how many it would hold.
	Available *int64 `json:"available,omitempty"`
	Requested int64  `json:"requested,omitempty"`
	// Limit is the minimum or maximum that was passed.
	Limit           int64  `json:"limit,omitempty"`
	CouponCode      string `json:"couponCode,omitempty"`
	ConflictingCode string `json:"conflictingCode,omitempty"`
	RuleID          string `json:"ruleId,omitempty"`
	// Version and Total are the cart's, where the caller expected others.
	Version *int64 `json:"version,omitempty"`
	Total   *int64 `json:"total,omitempty"`
}

// FieldError is one problem with one part of the input.
type FieldError struct {
	// Path names the field as the HTTP API spells it, such as "deliveryAddress.country".
	Path    string `json:"path"`
	Message string `json:"message"`
	// Index and Code are set for an operation of a batch.
	Index *int `json:"index,omitempty"`
	Code  Code `json:"errorCode,omitempty"`
}

// Error returns the code, the message and any cause.
func (e *Error) Error() string {
	if e.Cause != nil {
		return fmt.Sprintf("%s: %s: %v", e.Code, e.Message, e.Cause)
	}
	return fmt.Sprintf("%s: %s", e.Code, e.Message)
}

// Is reports whether target is the error's [Code].
func (e *Error) Is(target error) bool {
	code, ok := target.(Code)
	return ok && code == e.Code
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Cause }

// Invalid returns an [ErrValidation] error for one field. The problem completes a sentence that starts with
// the path, as in Invalid("limit", "must be from 1 to %d", 500).
func Invalid(path, problem string, args ...any) *Error {
	problem = fmt.Sprintf(problem, args...)
	return &Error{Code: ErrValidation, Message: path + " " + problem, Fields: []FieldError{{Path: path, Message: problem}}}
}

// AsError returns the [*Error] in err, or nil for nil. Any other error becomes the cause of an [ErrUnavailable].
func AsError(err error) *Error {
	if err == nil {
		return nil
	}
	if known, ok := errors.AsType[*Error](err); ok {
		return known
	}
	return unavailable(err)
}

func unavailable(cause error) *Error {
	return &Error{Code: ErrUnavailable, Message: "The service is unavailable. Try again shortly.", Cause: cause}
}

func refuse(code Code, format string, args ...any) *Error {
	return &Error{Code: code, Message: fmt.Sprintf(format, args...)}
}

func (e *Error) with(details ErrorDetails) *Error {
	e.Details = details
	return e
}

func overLimit(path string, limit int64, unit string) *Error {
	return Invalid(path, "must not pass the limit of %d %s", limit, unit).with(ErrorDetails{Limit: limit})
}

// orNil keeps a nil *Error from becoming an error that is not nil.
func (e *Error) orNil() error {
	if e == nil {
		return nil
	}
	return e
}
