package edge

import (
	"errors"
	"fmt"
	"net/http"

	"github.com/cartwright/cartwright/cart"
)

// Codes of the failures that only HTTP has.
const (
	ErrBadRequest       cart.Code = "BAD_REQUEST"
	ErrVendorRequired   cart.Code = "ACTIVE_VENDOR_REQUIRED"
	ErrMethodNotAllowed cart.Code = "METHOD_NOT_ALLOWED"
	ErrRequestTimeout   cart.Code = "REQUEST_TIMEOUT"
	ErrTooLarge         cart.Code = "PAYLOAD_TOO_LARGE"
	ErrTooManyRequests  cart.Code = "TOO_MANY_REQUESTS"
)

// statusClientLeft is nginx's status for a request whose client hung up. It keeps those out of the 5xx.
const statusClientLeft = 499

// Failure is an error on its way to the client. Its Cause must not be sent.
type Failure struct {
	*cart.Error
	// Status is what the native API answers. A dialect may choose another.
	Status int
}

// Errorf returns an error whose message is safe to show the caller.
func Errorf(code cart.Code, format string, args ...any) *cart.Error {
	return &cart.Error{Code: code, Message: fmt.Sprintf(format, args...)}
}

// FailureOf gives any error a code, a safe message and a status.
func FailureOf(err error) Failure {
	known, ok := errors.AsType[*cart.Error](err)
	if !ok {
		known = cart.AsError(err)
		if code, bare := errors.AsType[cart.Code](err); bare {
			known = &cart.Error{Code: code, Message: http.StatusText(statusOf(code)) + ".", Cause: err}
		}
	}
	return Failure{Error: known, Status: statusOf(known.Code)}
}

func internalError(cause error) *cart.Error {
	return &cart.Error{Code: cart.ErrInternal, Message: "Something went wrong on our side.", Cause: cause}
}

// statusOf gives 409 for every code that it does not list: those are refusals by the state of the cart or
// the shop, and a discount port may add its own.
func statusOf(code cart.Code) int {
	switch code {
	case cart.ErrValidation, cart.ErrBelowMinQuantity, cart.ErrAboveMaxQuantity, ErrBadRequest, ErrVendorRequired:
		return http.StatusBadRequest
	case cart.ErrUnauthorized:
		return http.StatusUnauthorized
	case cart.ErrForbidden:
		return http.StatusForbidden
	case cart.ErrNotFound, cart.ErrTenantNotFound, cart.ErrGuestCartNotFound, cart.ErrCouponNotApplied:
		return http.StatusNotFound
	case ErrMethodNotAllowed:
		return http.StatusMethodNotAllowed
	case ErrRequestTimeout:
		return http.StatusRequestTimeout
	case ErrTooLarge:
		return http.StatusRequestEntityTooLarge
	case ErrTooManyRequests:
		return http.StatusTooManyRequests
	case cart.ErrInternal:
		return http.StatusInternalServerError
	case cart.ErrUnavailable, cart.ErrRetry:
		return http.StatusServiceUnavailable
	default:
		return http.StatusConflict
	}
}
