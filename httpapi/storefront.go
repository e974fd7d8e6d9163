package httpapi

import (
	"net/http"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi/internal/edge"
)

func storefrontRoutes(checkoutRequiresLogin bool) []edge.Route {
	var checkoutGuard edge.Guard
	if checkoutRequiresLogin {
		checkoutGuard = edge.Customer
	}
	return []edge.Route{
		storefront(http.MethodGet, "/store/cart", nil, withCart(http.StatusOK, current)),
		storefront(http.MethodPatch, "/store/cart", nil, withCart(http.StatusOK, updateDetails)),
		storefront(http.MethodDelete, "/store/cart", nil, withCart(http.StatusOK, clearLines)),
		storefront(http.MethodPost, "/store/cart/preview", nil, withCart(http.StatusOK, preview)),
		storefront(http.MethodPost, "/store/cart/lines", nil, withCart(http.StatusCreated, decoded(addLine))),
		storefront(http.MethodPatch, "/store/cart/lines/:lineId", nil, withCart(http.StatusOK, decoded(setQuantity))),
		storefront(http.MethodDelete, "/store/cart/lines/:lineId", nil, withCart(http.StatusOK, removeLine)),
		storefront(http.MethodPost, "/store/cart/batch", nil, withCart(http.StatusOK, batch)),
		storefront(http.MethodPost, "/store/cart/coupons", nil, withCart(http.StatusOK, decoded(applyCoupon))),
		storefront(http.MethodDelete, "/store/cart/coupons/:code", nil, withCart(http.StatusOK, removeCoupon)),
		storefront(http.MethodGet, "/store/cart/coupons/eligible", nil, eligibleCoupons),
		storefront(http.MethodGet, "/store/cart/gifts/pending", nil, pendingGifts),
		storefront(http.MethodPost, "/store/cart/gifts/select", nil, withCart(http.StatusOK, decoded(pickGift))),
		storefront(http.MethodDelete, "/store/cart/gifts/select/:ruleId/:variantId", nil, withCart(http.StatusOK, unpickGift)),
		storefront(http.MethodPost, "/store/cart/gifts/decline", nil, withCart(http.StatusOK, decoded(declineGift))),
		storefront(http.MethodDelete, "/store/cart/gifts/decline/:ruleId", nil, withCart(http.StatusOK, acceptGift)),
		storefront(http.MethodPost, "/store/cart/move", edge.Customer, withCart(http.StatusOK, decoded(move))),
		storefront(http.MethodPost, "/store/cart/recover", nil, withCart(http.StatusOK, decoded(recoverCart))),
		storefront(http.MethodPost, "/store/cart/sync", edge.Customer, syncCart),
		storefront(http.MethodPost, "/store/cart/prepare-checkout", checkoutGuard, checkout),
	}
}

func listRoutes() []edge.Route {
	return []edge.Route{
		storefront(http.MethodGet, "/store/lists/:kind", edge.Customer, withCart(http.StatusOK, inList(current))),
		storefront(http.MethodPost, "/store/lists/:kind/lines", edge.Customer, withCart(http.StatusCreated, inList(decoded(addLine)))),
		storefront(http.MethodPatch, "/store/lists/:kind/lines/:lineId", edge.Customer, withCart(http.StatusOK, inList(decoded(setQuantity)))),
		storefront(http.MethodDelete, "/store/lists/:kind/lines/:lineId", edge.Customer, withCart(http.StatusOK, inList(removeLine))),
	}
}

// cartCall is a shopper's call on the service, with the options that the request puts on it.
type cartCall func(c *edge.Call, opts []cart.Option) (*cart.View, error)

// withCart answers a call with its cart, and with the cart's token in the header.
func withCart(status int, call cartCall) handler {
	return func(c *edge.Call) (edge.Reply, error) {
		opts, err := c.Conditions()
		if err != nil {
			return edge.Reply{}, err
		}
		view, err := call(c, opts)
		if err != nil {
			return edge.Reply{}, err
		}
		offerToken(c, view.CartToken)
		return success(status, wireCart(view), nil), nil
	}
}

// decoded gives a call the request's body.
func decoded[B any](call func(*edge.Call, *B, []cart.Option) (*cart.View, error)) cartCall {
	return func(c *edge.Call, opts []cart.Option) (*cart.View, error) {
		var body B
		if err := c.Decode(&body); err != nil {
			return nil, err
		}
		return call(c, &body, opts)
	}
}

// inList aims a call at the list that the path names.
func inList(call cartCall) cartCall {
	return func(c *edge.Call, opts []cart.Option) (*cart.View, error) {
		keepToken(c)
		return call(c, append(opts, cart.InList(cart.Kind(c.Param("kind")))))
	}
}

// readChange decodes the body, and returns the options that the headers put on the change.
func readChange(c *edge.Call, body any) ([]cart.Option, error) {
	if err := c.Decode(body); err != nil {
		return nil, err
	}
	return c.Conditions()
}

func eligibleCoupons(c *edge.Call) (edge.Reply, error) {
	choices, err := c.Service.Coupons(c.Context(), c.Shopper())
	if err != nil {
		return edge.Reply{}, err
	}
	offerToken(c, choices.CartToken)
	return ok(choices, nil)
}

func pendingGifts(c *edge.Call) (edge.Reply, error) {
	view, err := c.Service.Current(c.Context(), c.Shopper())
	if err != nil {
		return edge.Reply{}, err
	}
	offerToken(c, view.CartToken)
	return ok(struct {
		PendingGifts []cart.PendingGift `json:"pendingGifts"`
	}{view.PendingGifts}, nil)
}

func syncCart(c *edge.Call) (edge.Reply, error) {
	var body syncBody
	opts, err := readChange(c, &body)
	if err != nil {
		return edge.Reply{}, err
	}
	merged, err := c.Service.Merge(c.Context(), c.Shopper(), cart.MergeInput(body), opts...)
	if err != nil {
		return edge.Reply{}, err
	}
	offerToken(c, merged.CartToken)
	return ok(mergedJSON{wireCart(&merged.View), merged.AlreadyMerged}, nil)
}

func checkout(c *edge.Call) (edge.Reply, error) {
	var body checkoutBody
	opts, err := readChange(c, &body)
	if err != nil {
		return edge.Reply{}, err
	}
	prepared, err := c.Service.Checkout(c.Context(), c.Shopper(), body.expect(opts)...)
	if err != nil {
		return edge.Reply{}, err
	}
	offerToken(c, prepared.CartToken)
	return ok(wireCheckout(prepared), nil)
}
