package httpapi

import (
	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi/internal/edge"
)

// current takes the options for the list that they may name. The service puts no condition on a read.
func current(c *edge.Call, opts []cart.Option) (*cart.View, error) {
	return c.Service.Current(c.Context(), c.Shopper(), opts...)
}

func updateDetails(c *edge.Call, opts []cart.Option) (*cart.View, error) {
	details, err := readDetails(c)
	if err != nil {
		return nil, err
	}
	return c.Service.UpdateDetails(c.Context(), c.Shopper(), details, opts...)
}

func preview(c *edge.Call, opts []cart.Option) (*cart.View, error) {
	details, err := readDetails(c)
	if err != nil {
		return nil, err
	}
	return c.Service.Preview(c.Context(), c.Shopper(), details, opts...)
}

func clearLines(c *edge.Call, opts []cart.Option) (*cart.View, error) {
	return c.Service.Clear(c.Context(), c.Shopper(), opts...)
}

func addLine(c *edge.Call, body *lineBody, opts []cart.Option) (*cart.View, error) {
	return c.Service.AddLine(c.Context(), c.Shopper(), body.input(), opts...)
}

func setQuantity(c *edge.Call, body *quantityBody, opts []cart.Option) (*cart.View, error) {
	if body.Quantity == nil {
		return nil, cart.Invalid("quantity", "is required")
	}
	return c.Service.SetQuantity(c.Context(), c.Shopper(), c.Param("lineId"), *body.Quantity, opts...)
}

func removeLine(c *edge.Call, opts []cart.Option) (*cart.View, error) {
	return c.Service.RemoveLine(c.Context(), c.Shopper(), c.Param("lineId"), opts...)
}

func batch(c *edge.Call, opts []cart.Option) (*cart.View, error) {
	operations, err := readOperations(c)
	if err != nil {
		return nil, err
	}
	var codes []string
	for _, operation := range operations {
		if operation.Op == cart.OpApplyCoupon {
			codes = append(codes, operation.Code)
		}
	}
	return c.TryCoupons(codes, func() (*cart.View, error) {
		return c.Service.Batch(c.Context(), c.Shopper(), operations, opts...)
	})
}

func applyCoupon(c *edge.Call, body *couponBody, opts []cart.Option) (*cart.View, error) {
	return c.TryCoupons([]string{body.Code}, func() (*cart.View, error) {
		return c.Service.ApplyCoupon(c.Context(), c.Shopper(), body.Code, opts...)
	})
}

func removeCoupon(c *edge.Call, opts []cart.Option) (*cart.View, error) {
	return c.Service.RemoveCoupon(c.Context(), c.Shopper(), c.Param("code"), opts...)
}

func pickGift(c *edge.Call, body *giftBody, opts []cart.Option) (*cart.View, error) {
	return c.Service.PickGift(c.Context(), c.Shopper(), body.RuleID, body.VariantID, opts...)
}

func unpickGift(c *edge.Call, opts []cart.Option) (*cart.View, error) {
	return c.Service.UnpickGift(c.Context(), c.Shopper(), c.Param("ruleId"), c.Param("variantId"), opts...)
}

func declineGift(c *edge.Call, body *giftBody, opts []cart.Option) (*cart.View, error) {
	return c.Service.DeclineGift(c.Context(), c.Shopper(), body.RuleID, opts...)
}

func acceptGift(c *edge.Call, opts []cart.Option) (*cart.View, error) {
	return c.Service.AcceptGift(c.Context(), c.Shopper(), c.Param("ruleId"), opts...)
}

func move(c *edge.Call, body *moveBody, opts []cart.Option) (*cart.View, error) {
	if body.From != cart.KindCart && body.To != cart.KindCart {
		keepToken(c)
	}
	return c.Service.Move(c.Context(), c.Shopper(), cart.MoveInput(*body), opts...)
}

func recoverCart(c *edge.Call, body *recoverBody, opts []cart.Option) (*cart.View, error) {
	return c.Service.Recover(c.Context(), c.Shopper(), body.CartToken, opts...)
}
