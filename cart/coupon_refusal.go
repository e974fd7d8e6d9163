package cart

// couponRefusal explains to a shopper why a coupon does not apply.
func couponRefusal(code string, reason Code) *Error {
	return refuse(reason, "Coupon %s %s.", code, couponProblem(reason)).with(ErrorDetails{CouponCode: code})
}

func couponProblem(reason Code) string {
	switch reason {
	case ErrIndividualUse:
		return "cannot be combined with another coupon"
	case ErrBelowMinOrder:
		return "needs a larger order"
	case ErrExcludesCustomer:
		return "is not open to this customer"
	case ErrLoginRequired:
		return "needs you to sign in"
	case ErrNotStarted:
		return "has not started yet"
	case ErrExpired:
		return "has expired"
	case ErrWrongPlatform:
		return "is not valid on this platform"
	case ErrNoEligibleItems:
		return "covers nothing in the cart"
	case ErrUsageLimitReached:
		return "has been used up"
	default:
		return "is not valid"
	}
}
