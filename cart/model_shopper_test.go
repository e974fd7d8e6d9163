package cart_test

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
)

func (r *modelRun) current(s cart.Shopper, opts ...cart.Option) (*cart.View, error) {
	return r.svc.Current(r.ctx, s, opts...)
}

func (r *modelRun) read() { r.play(modelCall{call: r.current}) }

// dropUnavailable is no edit, so a checkout survives it.
func (r *modelRun) dropUnavailable() {
	r.play(modelCall{
		edit: func(m *modelTurn) {
			before := len(m.cart.lines)
			m.cart.lines = slices.DeleteFunc(m.cart.lines, func(l modelLine) bool { return m.variants[l.variant].inactive })
			m.adjusted = len(m.cart.lines) < before
		},
		call: func(s cart.Shopper, opts ...cart.Option) (*cart.View, error) {
			return r.current(s, append(opts, cart.DropUnavailable())...)
		},
	})
}

func (r *modelRun) drawVariant() string {
	return modelDraw(r, "mug", "mug", "pot", "pot", "tea", "tea", "pin", "hat", "map")
}

func (r *modelRun) drawLine(op cart.Op, quantities ...int64) cart.Operation {
	options := json.RawMessage(modelDraw(r, "{}", "{}", `{"text":"X"}`))
	return cart.Operation{Op: op, VariantID: r.drawVariant(), Quantity: modelDraw(r, quantities...), Options: options}
}

// drawLineID mostly names a line that the browser can reach, and sometimes anyone's.
func (r *modelRun) drawLineID(browser *cart.Shopper, kind cart.Kind) string {
	anyones, ids := modelDraw(r, false, false, false, false, true), []string{}
	for _, c := range r.world.carts {
		own := c.status == cart.StatusActive && c.kind == kind &&
			(c.token == browser.Token || c.customer != "" && c.customer == browser.CustomerID)
		for _, line := range c.lines {
			if own || anyones {
				ids = append(ids, line.id)
			}
		}
	}
	if len(ids) == 0 {
		return "unknown"
	}
	return modelDraw(r, ids...)
}

func (r *modelRun) drawCode() string {
	return modelDraw(r, "ONCE", "ONCE", "ONCE", "MINE", "MINE", "TEN", "BIG", "SOLO", "NOPE")
}

// edit plays a call that the operations describe.
func (r *modelRun) edit(call modelCall, ops ...cart.Operation) {
	for _, op := range ops {
		call.args = fmt.Sprintf("%s[%s %s%s%s%s %d]", call.args, op.Op, op.LineID, op.VariantID, op.Options, op.Code, op.Quantity)
	}
	call.retries, call.edit = true, func(m *modelTurn) { m.operate(ops...) }
	r.play(call)
}

func (r *modelRun) addLine() { r.addTo(r.browser(), "") }

func (r *modelRun) addToList() { r.addTo(r.customer(), cart.KindSaved) }

func (r *modelRun) addTo(browser *cart.Shopper, list cart.Kind) {
	op := r.drawLine(cart.OpAdd, 1, 1, 1, 2, 3)
	r.edit(modelCall{browser: browser, list: list, usesLists: list != "", call: func(s cart.Shopper, opts ...cart.Option) (*cart.View, error) {
		return r.svc.AddLine(r.ctx, s, cart.LineInput{VariantID: op.VariantID, Quantity: op.Quantity, Options: op.Options}, opts...)
	}}, op)
}

func (r *modelRun) setLine() {
	browser := r.busy(r.browser())
	op := cart.Operation{Op: cart.OpSet, LineID: r.drawLineID(browser, cart.KindCart), Quantity: modelDraw[int64](r, 0, 0, 1, 2, 6)}
	r.edit(modelCall{browser: browser, call: func(s cart.Shopper, opts ...cart.Option) (*cart.View, error) {
		if op.Quantity == 0 {
			return r.svc.RemoveLine(r.ctx, s, op.LineID, opts...)
		}
		return r.svc.SetQuantity(r.ctx, s, op.LineID, op.Quantity, opts...)
	}}, op)
}

func (r *modelRun) batch() {
	ops := []cart.Operation{{Op: cart.OpApplyCoupon, Code: r.drawCode()}, r.drawLine(cart.OpAdd, 1, 2, 6), r.drawLine(cart.OpSet, 0, 1, 2)}
	ops = ops[modelDraw(r, 0, 1, 1):]
	r.edit(modelCall{call: func(s cart.Shopper, opts ...cart.Option) (*cart.View, error) {
		return r.svc.Batch(r.ctx, s, ops, opts...)
	}}, ops...)
}

func (r *modelRun) applyCoupon() {
	code := r.drawCode()
	r.edit(modelCall{call: func(s cart.Shopper, opts ...cart.Option) (*cart.View, error) {
		return r.svc.ApplyCoupon(r.ctx, s, code, opts...)
	}}, cart.Operation{Op: cart.OpApplyCoupon, Code: code})
}

func (r *modelRun) removeCoupon() {
	browser, code := r.browserWith(func(c *modelCart) []string { return c.coupons }, "TEN")
	code = modelDraw(r, code, code, "AUTO")
	r.edit(modelCall{browser: browser, call: func(s cart.Shopper, opts ...cart.Option) (*cart.View, error) {
		return r.svc.RemoveCoupon(r.ctx, s, code, opts...)
	}}, cart.Operation{Op: cart.OpRemoveCoupon, Code: code})
}

func (r *modelRun) replaceCoupons() {
	codes := []string{r.drawCode(), r.drawCode()}[:modelDraw(r, 0, 1, 2)]
	r.play(modelCall{
		args: fmt.Sprint(codes), retries: true,
		edit: func(m *modelTurn) {
			for _, code := range slices.Clone(m.cart.coupons) {
				if code != "AUTO" && !slices.Contains(codes, code) {
					m.exclude(&m.cart.coupons, code)
				}
			}
			for _, code := range codes {
				m.operate(cart.Operation{Op: cart.OpApplyCoupon, Code: code})
			}
		},
		call: func(s cart.Shopper, opts ...cart.Option) (*cart.View, error) {
			return r.svc.ReplaceCoupons(r.ctx, s, codes, opts...)
		},
	})
}

func (r *modelRun) listCoupons() {
	browser := r.browser()
	r.play(modelCall{browser: browser, call: r.current})
	choices, err := r.svc.Coupons(r.ctx, *browser)
	require.NoError(r.t, err)
	c := r.world.byToken(browser.Token)
	others := slices.DeleteFunc(slices.Clone(c.coupons), func(code string) bool { return code == "AUTO" || code == "TEN" })
	eligible := slices.ContainsFunc(choices.Eligible, func(choice cart.CouponChoice) bool { return choice.Code == "TEN" })
	require.Equal(r.t, r.world.couponRefusal(c, "TEN", others) == "", eligible, "TEN is eligible")
}

func (r *modelRun) clearLines() {
	r.play(modelCall{
		retries: true,
		edit:    func(m *modelTurn) { m.edited, m.cart.lines = m.edited || len(m.cart.lines) > 0, nil },
		call:    func(s cart.Shopper, opts ...cart.Option) (*cart.View, error) { return r.svc.Clear(r.ctx, s, opts...) },
	})
}

func (r *modelRun) drawDetails() (cart.DetailsInput, modelCall) {
	notes, giftWrap := modelDraw(r, "", "ring twice"), modelDraw(r, false, true)
	return cart.DetailsInput{Notes: &notes, GiftWrap: &giftWrap},
		modelCall{args: fmt.Sprint(notes, giftWrap), edit: func(m *modelTurn) { m.setDetails(notes, giftWrap) }}
}

func (r *modelRun) updateDetails() {
	in, call := r.drawDetails()
	call.retries, call.call = true, func(s cart.Shopper, opts ...cart.Option) (*cart.View, error) {
		return r.svc.UpdateDetails(r.ctx, s, in, opts...)
	}
	r.play(call)
}

func (r *modelRun) preview() {
	in, call := r.drawDetails()
	call.preview, call.call = true, func(s cart.Shopper, opts ...cart.Option) (*cart.View, error) {
		return r.svc.Preview(r.ctx, s, in, opts...)
	}
	r.play(call)
}

func (r *modelRun) deleteCart() {
	r.play(modelCall{
		edit: func(m *modelTurn) { m.discard(m.cart) },
		call: func(s cart.Shopper, opts ...cart.Option) (*cart.View, error) { return r.svc.Delete(r.ctx, s, opts...) },
	})
}
