package cart

import (
	"cmp"
	"context"
	"slices"
	"strings"
)

// A request is a shopper's call, as steps on the path that all of them take. Each step may be nil.
type request struct {
	// name and args identify a change to its idempotency key. A read has no name.
	name string
	args any
	// cartOnly refuses lists, checkout asks the ports for fresh answers, and preview saves nothing.
	cartOnly, checkout, preview bool
	// asCustomer takes a guest's cart that was found [ByToken] as the customer's.
	asCustomer bool
	// variantIDs, token and kind name what to load beside the shopper's cart.
	variantIDs []string
	token      string
	kind       Kind

	// choose runs once the shopper's own cart is found, or known not to exist.
	choose func(t *turn, loaded []*state) error
	// edit changes the cart before it is priced. A repeat skips it.
	edit func(t *turn) error
	// finish runs on the priced view, before the save.
	finish func(t *turn, priced *quote) error
}

// Current returns the shopper's cart, and starts one if there is none. It writes only if it changes something,
// such as dropping a coupon that no longer applies.
func (s *Service) Current(ctx context.Context, shopper Shopper, opts ...Option) (*View, error) {
	return s.serve(ctx, shopper, opts, request{})
}

// Delete discards the shopper's cart or list, releases its hold, and returns its last view.
func (s *Service) Delete(ctx context.Context, shopper Shopper, opts ...Option) (*View, error) {
	return s.serve(ctx, shopper, opts, request{name: "delete", edit: func(t *turn) error {
		t.discard(t.cart)
		return nil
	}})
}

// serve takes a shopper's request along the path.
func (s *Service) serve(ctx context.Context, shopper Shopper, opts []Option, req request) (*View, error) {
	rules := turnRules{opts: ReadOptions(opts...), reads: req.name == "", fresh: req.checkout}
	shopper, err := checkShopper(shopper, rules.opts, &req)
	if err != nil {
		return nil, err
	}
	if rules.lock.customerID = shopper.CustomerID; shopper.CustomerID == "" {
		rules.lock.token = shopper.Token
	}
	var last *turn
	var view *View
	err = s.takeTurns(ctx, rules, func(t *turn) (err error) {
		last = t
		view, err = t.serve(ctx, shopper, &req)
		return err
	})
	if err == nil {
		return view, nil
	}
	failure := *AsError(err)
	if last != nil && last.cart != nil && last.cart.Kind == KindCart {
		failure.CartToken = last.unsavedToken(shopper)
		if last.cart.isNew() && failure.Cause == nil && req.choose == nil && !req.preview && !rules.opts.keepToken {
			// A refused shopper still gets a cart, so that the token in the reply is a real one.
			if fresh, err := s.Current(ctx, shopper); err == nil {
				failure.CartToken = fresh.CartToken
			}
		}
	}
	return nil, &failure
}

func (t *turn) serve(ctx context.Context, shopper Shopper, req *request) (*View, error) {
	repeat, err := t.find(ctx, shopper, req)
	if err != nil {
		return nil, err
	}
	if t.cart.Status == StatusConverted {
		return t.cart.boughtView()
	}
	if err := t.learnCarts(ctx, req.variantIDs); err != nil {
		return nil, err
	}
	if req.name != "" || len(t.merges) > 0 {
		if err := t.learnStock(ctx); err != nil {
			return nil, err
		}
	}
	t.takeOver()
	if t.opts.dropUnavailable {
		t.dropUnavailable()
	}
	if req.edit != nil && !repeat {
		if err := req.edit(t); err != nil {
			return nil, err
		}
	}
	changedBeforePricing := t.cart.changed
	priced, err := t.price(ctx)
	if err != nil {
		return nil, err
	}
	if req.checkout || t.cart.isNew() {
		// What pricing changes raises no version here: checkout never does, and a fresh cart starts at 0.
		t.cart.changed = changedBeforePricing || t.cart.edited
	}
	if req.preview {
		view := t.view(priced)
		view.CartToken = cmp.Or(t.unsavedToken(shopper), view.CartToken)
		return view, nil
	}
	t.cart.dirty = t.cart.dirty || req.checkout
	t.countActivity()
	priced.view = t.view(priced)
	if req.finish != nil {
		if err := req.finish(t, priced); err != nil {
			return nil, err
		}
	}
	return priced.view, t.save(ctx)
}

// countActivity raises the version of each cart that changed, and marks those being saved as active now.
func (t *turn) countActivity() {
	for _, c := range append(t.others, t.cart) {
		if c.changed {
			c.Version++
		}
		if c.dirty {
			c.LastActivityAt = t.scope.Now
		}
	}
}

// unsavedToken is the token that a shopper should keep after a turn that saved nothing.
func (t *turn) unsavedToken(shopper Shopper) string {
	switch {
	case slices.ContainsFunc(t.merges, func(m *merge) bool { return m.from.Token == shopper.Token }):
		return shopper.Token // The guest cart is still to be merged.
	case t.cart.isNew():
		return ""
	}
	return t.cart.Token
}

// checkShopper validates a shopper and the call's options, and returns the shopper in normal form.
func checkShopper(shopper Shopper, opts CallOptions, req *request) (Shopper, error) {
	shopper.Platform = cmp.Or(Platform(strings.ToUpper(string(shopper.Platform))), PlatformWeb)
	if shopper.Platform != PlatformWeb && shopper.Platform != PlatformApp {
		return shopper, Invalid("platform", "must be WEB or APP")
	}
	if !wellFormedToken(shopper.Token) {
		if opts.keepToken {
			return shopper, Invalid("cartToken", "must be %s and %d lower-case hex digits", tokenPrefix, 2*tokenBytes)
		}
		shopper.Token = ""
	}
	problem := cmp.Or(
		checkText("customerId", shopper.CustomerID, maxIDLength),
		checkText("priceList", shopper.PriceList, maxIDLength),
		checkText("priceList", shopper.RequestedPriceList, maxIDLength),
		checkText("Idempotency-Key", opts.idempotencyKey, maxIDLength),
	)
	if problem == nil && opts.list != nil {
		problem = checkList(*opts.list, shopper, req)
	}
	return shopper, problem.orNil()
}

func checkList(kind Kind, shopper Shopper, req *request) *Error {
	switch {
	case !kind.isList():
		return Invalid("kind", "must be wishlist, saved or quote")
	case shopper.CustomerID == "":
		return refuse(ErrUnauthorized, "Sign in to use lists.")
	case req.cartOnly:
		return notForLists()
	}
	return nil
}

func notForLists() *Error {
	return Invalid("kind", "names a list, which has no coupons, gifts, merge or checkout")
}

func (k Kind) isList() bool { return k == KindWishlist || k == KindSaved || k == KindQuote }
