package ecommercen

import (
	"cmp"
	"encoding/json"
	"net/http"
	"strings"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi/compat/internal/translate"
	"github.com/cartwright/cartwright/httpapi/internal/edge"
)

func rest(call cartCall) handler {
	return func(c *edge.Call) (edge.Reply, error) {
		view, err := call(c, c.Shopper())
		if err != nil {
			return edge.Reply{}, err
		}
		return edge.Reply{Status: http.StatusOK, Body: wireREST(view)}, nil
	}
}

type itemBody struct {
	ProductCodeID json.RawMessage `json:"productCodeId"`
	Quantity      *int64          `json:"quantity"`
	Options       json.RawMessage `json:"options"`
}

func readItem(c *edge.Call) (body itemBody, opts []cart.Option, err error) {
	if opts, err = translate.ReadChange(c, &body); err == nil && body.Quantity != nil && *body.Quantity < 0 {
		err = cart.Invalid("quantity", "must not be negative")
	}
	return body, opts, err
}

func addItem(c *edge.Call, shopper cart.Shopper) (*cart.View, error) {
	body, opts, err := readItem(c)
	if err != nil {
		return nil, err
	}
	variantID, err := translate.RequiredID("productCodeId", body.ProductCodeID)
	if err != nil {
		return nil, err
	}
	line := cart.LineInput{VariantID: variantID, Quantity: *cmp.Or(body.Quantity, new(int64(1))), Options: lineOptions(body.Options)}
	if line.Quantity != 0 {
		return c.Service.AddLine(c.Context(), shopper, line, opts...)
	}
	return c.Service.Batch(c.Context(), shopper, []cart.Operation{{Op: cart.OpSet, VariantID: variantID, Options: line.Options}}, opts...)
}

func updateItem(c *edge.Call, shopper cart.Shopper) (*cart.View, error) {
	body, opts, err := readItem(c)
	switch {
	case err != nil:
		return nil, err
	case body.Quantity == nil:
		return nil, cart.Invalid("quantity", "is required")
	case *body.Quantity == 0:
		return c.Service.RemoveLine(c.Context(), shopper, c.Param("id"), opts...)
	default:
		return c.Service.SetQuantity(c.Context(), shopper, c.Param("id"), *body.Quantity, opts...)
	}
}

func removeItem(c *edge.Call, shopper cart.Shopper) (*cart.View, error) {
	opts, err := translate.ReadChange(c)
	if err != nil {
		return nil, err
	}
	return c.Service.RemoveLine(c.Context(), shopper, c.Param("id"), opts...)
}

func applyCoupon(c *edge.Call, shopper cart.Shopper) (*cart.View, error) {
	var body struct {
		CouponCode string `json:"couponCode"`
		Code       string `json:"code"`
	}
	opts, err := translate.ReadChange(c, &body)
	if err != nil {
		return nil, err
	}
	codes := []string{cmp.Or(body.CouponCode, body.Code)}
	view, err := c.TryCoupons(codes, func() (*cart.View, error) {
		return c.Service.ReplaceCoupons(c.Context(), shopper, codes, opts...)
	})
	if err != nil {
		return nil, translate.Rename(err, strings.NewReplacer("code", "couponCode").Replace)
	}
	return view, nil
}

func removeCoupon(c *edge.Call, shopper cart.Shopper) (*cart.View, error) {
	opts, err := translate.ReadChange(c)
	if err != nil {
		return nil, err
	}
	return c.Service.ReplaceCoupons(c.Context(), shopper, nil, opts...)
}

func claim(c *edge.Call, shopper cart.Shopper) (*cart.View, error) {
	var body struct {
		CartToken string `json:"cartToken"`
	}
	opts, err := translate.ReadChange(c, &body)
	if err != nil {
		return nil, err
	}
	guest := cart.MergeInput{GuestCartToken: cmp.Or(body.CartToken, shopper.Token)}
	merged, err := c.Service.Merge(c.Context(), shopper, guest, append(opts, cart.KeepToken())...)
	if err != nil {
		return nil, err
	}
	return &merged.View, nil
}
