package cart_test

import (
	"slices"
	"time"

	"github.com/cartwright/cartwright/cart"
)

// modelView is the part of a view that the model predicts.
type modelView struct {
	Customer, Order string
	Status          cart.Status
	Version         int64
	// Lines are quantities by variant and options, and Gifts variants by rule.
	Lines                     map[string]int64
	Gifts                     map[string]string
	Coupons                   []string
	Subtotal, Discount, Total int64
	Notes                     string
	Held                      bool
}

func modelViewOf(view *cart.View) modelView {
	got := modelView{
		Customer: view.CustomerID, Order: view.OrderID, Status: view.Status, Version: view.Version,
		Lines: map[string]int64{}, Gifts: map[string]string{}, Notes: view.Notes, Held: view.Hold != nil,
		Subtotal: view.Totals.Subtotal, Discount: view.Totals.Discount, Total: view.Totals.Total,
	}
	for _, line := range view.Lines() {
		if line.Type == cart.LineGift {
			got.Gifts[line.FreeGiftRuleID] += line.VariantID
		} else {
			got.Lines[line.VariantID+string(line.Options)] += line.Quantity
		}
	}
	for _, coupon := range view.AppliedCoupons {
		got.Coupons = append(got.Coupons, coupon.Code)
	}
	return got
}

// show predicts a read that writes nothing.
func (w *modelWorld) show(c *modelCart) modelView {
	if c.status == cart.StatusConverted {
		bought := c.checkout.view
		bought.Customer, bought.Order, bought.Status, bought.Version = c.customer, c.order, c.status, c.version
		bought.Notes, bought.Held = c.notes, false
		return bought
	}
	draft := w.draft()
	turn := modelTurn{modelWorld: draft, cart: draft.carts[slices.Index(w.carts, c)]}
	turn.settle()
	return draft.view(turn.cart)
}

func (w *modelWorld) view(c *modelCart) modelView {
	view := modelView{
		Customer: c.customer, Status: c.status, Version: c.version, Lines: map[string]int64{}, Gifts: c.gifts,
		Coupons: c.coupons, Subtotal: w.subtotal(c), Notes: c.notes, Held: w.holds(c),
	}
	var shipping, wrap int64
	for _, line := range c.lines {
		view.Lines[line.variant+line.options] = line.quantity
		if v := w.variants[line.variant]; !v.inactive && v.vendor == "acme" {
			shipping = 500
		}
	}
	if c.giftWrap && view.Subtotal > 0 {
		wrap = 300
	}
	left := view.Subtotal
	if tea := w.variants["tea"]; !tea.inactive && c.kind == cart.KindCart {
		left -= c.paid("tea") / 3 * tea.price
	}
	for _, code := range c.coupons {
		percent := map[string]int64{"TEN": 10, "SOLO": 20}[code]
		fixed := map[string]int64{"BIG": 500, "ONCE": 300, "MINE": 200, "AUTO": 50}[code]
		left -= min(left, (left*percent+50)/100+fixed)
	}
	view.Discount, view.Total = view.Subtotal-left, left+shipping+wrap
	return view
}

func (w *modelWorld) subtotal(c *modelCart) (sum int64) {
	for _, line := range c.lines {
		if v := w.variants[line.variant]; !v.inactive {
			sum += v.price * line.quantity
		}
	}
	return sum
}

// couponRefusal says why a cart cannot have a coupon beside others.
func (w *modelWorld) couponRefusal(c *modelCart, code string, others []string) cart.Code {
	switch {
	case code == "NOPE" || w.retired[code]:
		return cart.ErrDiscountNotValid
	case code == "SOLO" && len(others) > 0, slices.Contains(others, "SOLO"):
		return cart.ErrIndividualUse
	case code == "TEN" && !w.now.Before(modelStart.Add(24*time.Hour)):
		return cart.ErrExpired
	case code == "MINE" && c.customer == "":
		return cart.ErrLoginRequired
	case code == "BIG" && w.subtotal(c) < 3000, code == "AUTO" && w.subtotal(c) < 2000:
		return cart.ErrBelowMinOrder
	case w.usedUp(c, code):
		return cart.ErrUsageLimitReached
	}
	return ""
}

// settle drops the coupons that do not apply, lets AUTO apply itself, and gives the gifts that are earned.
func (m *modelTurn) settle() {
	if m.cart.kind == cart.KindCart {
		m.settleCoupons()
		m.settleGifts()
	}
}

func (m *modelTurn) settleCoupons() {
	c := m.cart
	// A coupon that the cart already had blocks a newcomer even as it is dropped.
	var kept, blocking []string
	for _, code := range c.coupons {
		if code == "AUTO" {
			continue
		}
		isNew, rivals := m.newCoupons[code], kept
		if isNew {
			rivals = blocking
		}
		refusal := m.couponRefusal(c, code, rivals)
		switch {
		case refusal == "":
			kept = append(kept, code)
			m.edited = m.edited || isNew
		case slices.Contains(m.requested, code):
			m.refuse(refusal)
		case !isNew:
			m.dropped = append(m.dropped, code)
		}
		if refusal == "" || !isNew && refusal != cart.ErrDiscountNotValid {
			blocking = append(blocking, code)
		}
	}
	hadAuto := slices.Contains(c.coupons, "AUTO")
	if !c.refusedAuto && m.couponRefusal(c, "AUTO", kept) == "" {
		kept = append(kept, "AUTO")
		if !hadAuto {
			c.coupons, m.adjusted = append(c.coupons, "AUTO"), true
		}
	} else if hadAuto {
		m.dropped = append(m.dropped, "AUTO")
	}
	c.coupons = slices.DeleteFunc(c.coupons, func(code string) bool { return !slices.Contains(kept, code) })
	m.adjusted = m.adjusted || len(m.dropped) > 0
}

func (w *modelWorld) fires(c *modelCart, rule string) bool {
	return w.subtotal(c) >= map[string]int64{"free": 2500, "pick": 1000}[rule]
}

func (w *modelWorld) gives(c *modelCart, rule string) bool {
	return w.fires(c, rule) && !slices.Contains(c.declined, rule)
}

// canGive reports whether a unit is left once the paid ones have theirs.
func (w *modelWorld) canGive(c *modelCart, variant string) bool {
	return !w.variants[variant].inactive && w.sellable(c, variant) > c.paid(variant)
}

// picked returns the oldest pick that is in stock, if any is.
func (w *modelWorld) picked(c *modelCart) string {
	for _, variant := range c.picks {
		if w.canGive(c, variant) {
			return variant
		}
	}
	return ""
}

func (m *modelTurn) settleGifts() {
	c, gifts := m.cart, map[string]string{}
	if m.gives(c, "free") && m.canGive(c, "pin") {
		gifts["free"] = "pin"
	}
	picks := c.picks[:min(1, len(c.picks))] // A sold-out pick waits for stock.
	if !m.gives(c, "pick") {
		picks = nil
	} else if variant := m.picked(c); variant != "" {
		gifts["pick"], picks = variant, []string{variant}
	}
	m.adjusted = m.adjusted || gifts["free"] != c.gifts["free"] || gifts["pick"] != c.gifts["pick"] || len(picks) != len(c.picks)
	c.gifts, c.picks = gifts, picks
}
