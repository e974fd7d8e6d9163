package cart

import (
	"cmp"
	"context"
	"slices"
)

// Merge merges a guest cart into the customer's in one transaction, discards it and releases its hold. It
// ignores the shopper's own token. Quantities are capped at each variant's maximum and stock, with a notice,
// but never below what the customer had. The guest's coupons are kept where they still apply.
func (s *Service) Merge(ctx context.Context, shopper Shopper, in MergeInput, opts ...Option) (*Merged, error) {
	if shopper.CustomerID == "" {
		return nil, refuse(ErrUnauthorized, "Sign in to merge a cart.")
	}
	if err := checkID("guestCartToken", in.GuestCartToken); err != nil {
		return nil, err
	}
	in.Strategy = cmp.Or(in.Strategy, StrategySum)
	if in.Strategy != StrategySum && in.Strategy != StrategyMax && in.Strategy != StrategyReplace {
		return nil, Invalid("strategy", "must be sum, max or replace")
	}
	shopper.Token = ""
	var already, claim bool
	opts = append(slices.Clip(opts), func(o *CallOptions) { claim, o.keepToken = o.keepToken, false })
	view, err := s.serve(ctx, shopper, opts, request{
		name: "merge", args: in, token: in.GuestCartToken, cartOnly: true,
		choose: func(t *turn, loaded []*state) error {
			guest := withToken(loaded, in.GuestCartToken)
			if err := checkGuestCart(guest, shopper.CustomerID); err != nil {
				return err
			}
			switch already = guest.CustomerID != ""; {
			case already:
			case claim && t.cart == nil:
				t.adopt(guest, shopper.CustomerID)
			default:
				t.planMerge(&merge{from: guest, strategy: in.Strategy})
			}
			return nil
		},
	})
	if err != nil {
		failure := AsError(err)
		failure.CartToken = "" // The client must keep the guest's token, to try again.
		return nil, failure
	}
	return &Merged{View: *view, AlreadyMerged: already}, nil
}

func checkGuestCart(guest *state, customerID string) error {
	switch {
	case guest == nil:
		return refuse(ErrGuestCartNotFound, "The guest cart does not exist.")
	case !guest.openTo(customerID):
		return refuse(ErrGuestCartOwned, "The guest cart belongs to another customer.")
	case guest.Status == StatusConverted, guest.Status == StatusDiscarded && guest.CustomerID == "":
		return closedCart(guest)
	}
	return nil
}

func closedCart(c *state) *Error { return refuse(ErrConflict, "The cart is %s.", c.Status) }

// Recover brings back the abandoned cart that a token names: as it was if the shopper has no cart, or else
// merged into theirs. A repeat changes nothing. A customer's cart is [ErrNotFound] to anyone else.
func (s *Service) Recover(ctx context.Context, shopper Shopper, cartToken string, opts ...Option) (*View, error) {
	if err := checkID("cartToken", cartToken); err != nil {
		return nil, err
	}
	return s.serve(ctx, shopper, opts, request{
		name: "recover", args: cartToken, token: cartToken, cartOnly: true,
		choose: func(t *turn, loaded []*state) error {
			lost := withToken(loaded, cartToken)
			switch {
			case lost == nil, lost.Kind != KindCart, !lost.openTo(shopper.CustomerID):
				return cartNotFound()
			case lost.Status == StatusDiscarded && lost.MergedInto != "", lost == t.cart, t.plansToMerge(lost):
			case lost.Status == StatusDiscarded, lost.Status == StatusConverted:
				return closedCart(lost)
			case t.cart == nil:
				t.adopt(lost, shopper.CustomerID)
			case lost.Status == StatusAbandoned:
				t.planMerge(&merge{from: lost, strategy: StrategySum, recovers: true})
			}
			return nil
		},
	})
}
