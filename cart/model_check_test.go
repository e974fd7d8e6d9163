package cart_test

import (
	"encoding/json"
	"fmt"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
)

// checkAnswer compares the view that a call returned with the turn that predicted it.
func (r *modelRun) checkAnswer(m *modelTurn, view *cart.View) {
	c := m.cart
	if m.fresh {
		require.Nil(r.t, r.world.byToken(view.CartToken), "the shopper should get a fresh cart")
	}
	r.checkCart(c, view)
	if m.edited || m.prepared {
		require.Equal(r.t, r.world.now, view.LastActivityAt, "last activity")
	}
	if c.status == cart.StatusConverted {
		return
	}
	var noticed []string
	for _, notice := range view.Notices {
		if notice.Code == cart.NoticeCouponRemoved {
			noticed = append(noticed, notice.CouponCode)
		}
	}
	require.ElementsMatch(r.t, m.dropped, noticed, "notices of dropped coupons")
	if m.prepared {
		r.checkHold(m, view)
	}
}

// checkHold checks that a batch id names one set of lines and amounts, and that a hold is never extended.
func (r *modelRun) checkHold(m *modelTurn, view *cart.View) {
	next, last := m.cart.checkout, m.lastCheckout
	next.batch, next.shown = view.Hold.ReservationBatchID, view
	if last != nil && modelAmounts(last.shown) == modelAmounts(view) {
		require.Equal(r.t, last.batch, next.batch, "nothing changed, so the hold should be the same")
		next.expires = last.expires
	} else if last != nil {
		require.NotEqual(r.t, last.batch, next.batch, "the view changed, so the hold should be new")
	}
	require.Equal(r.t, next.expires, view.Hold.ExpiresAt)
}

func modelAmounts(view *cart.View) string {
	amounts := fmt.Sprint(view.Totals, view.AppliedCoupons, view.AppliedOffers)
	for _, l := range view.Lines() {
		amounts += fmt.Sprintln(l.ID, l.VendorID, l.Quantity, l.UnitPrice, l.AllocatedDiscount, l.TaxAmount)
	}
	return amounts
}

func (r *modelRun) checkCarts(wanted func(*modelCart) bool) {
	for _, c := range r.world.carts {
		if !wanted(c) {
			continue
		}
		var view *cart.View
		var err error
		if c.id == "" { // A move starts a list without showing it.
			view, err = r.svc.Current(r.ctx, cart.Shopper{CustomerID: c.customer}, cart.InList(c.kind), cart.MustExist())
		} else {
			view, err = r.svc.GetCart(r.ctx, c.id)
		}
		require.NoError(r.t, err)
		r.checkCart(c, view)
	}
	var stored int
	require.NoError(r.t, r.db.NewRaw("SELECT count(*) FROM cart_carts").Scan(r.ctx, &stored))
	require.Len(r.t, r.world.carts, stored, "carts in the database")
}

// checkCart also learns the ids that the service gave, which must never change.
func (r *modelRun) checkCart(c *modelCart, view *cart.View) {
	learn := func(known *string, given, what string) {
		if *known == "" {
			*known = given
		}
		require.Equal(r.t, *known, given, what)
	}
	learn(&c.id, view.CartID, "cart id")
	learn(&c.token, view.CartToken, "cart token")
	r.requireView(r.world.show(c), view)
	for _, line := range view.Lines() {
		if line.Type == cart.LineProduct {
			learn(&c.lines[c.twinOf(modelLine{variant: line.VariantID, options: string(line.Options)})].id, line.ID, "line id")
		}
	}
	c.lastActivity = view.LastActivityAt
	if c.status == cart.StatusConverted && c.checkout.shown != nil {
		require.Equal(r.t, modelAmounts(c.checkout.shown), modelAmounts(view), "an order shows what was prepared")
	}
}

func (r *modelRun) requireView(want modelView, view *cart.View) {
	diff := cmp.Diff(want, modelViewOf(view), cmpopts.EquateEmpty())
	require.True(r.t, diff == "", "cart %s (-model +service):\n%s", view.CartToken, diff)
	var subtotal, discount, shipping, allocated int64
	for _, bag := range view.Bags {
		var amounts, discounts int64
		for _, line := range bag.Lines {
			require.LessOrEqual(r.t, line.AllocatedDiscount, line.UnitPrice*line.Quantity)
			amounts, discounts = amounts+line.UnitPrice*line.Quantity, discounts+line.AllocatedDiscount
		}
		require.Equal(r.t, [2]int64{amounts, discounts}, [2]int64{bag.Subtotal, bag.DiscountAllocated}, "lines sum to their bag")
		subtotal, discount = subtotal+amounts, discount+discounts
		if bag.Shipping != nil {
			shipping += bag.Shipping.Cost
		}
	}
	for _, coupon := range view.AppliedCoupons {
		allocated += coupon.Amount
	}
	for _, offer := range view.AppliedOffers {
		allocated += offer.Amount
	}
	sums := view.Totals
	require.Equal(r.t, [...]int64{subtotal, discount, allocated, subtotal - discount + shipping + sums.GiftWrap},
		[...]int64{sums.Subtotal, sums.Discount, sums.Discount, sums.Total}, "bags and discounts sum to the totals")
}

// checkStock checks that units on hand plus units sold are all that were supplied, and that holds fit in stock.
func (r *modelRun) checkStock() {
	var rows []struct {
		VariantID    string
		OnHand, Held int64
		Backorder    bool
	}
	require.NoError(r.t, r.db.NewRaw(`
		SELECT variant_id, on_hand, backorder, (SELECT coalesce(sum(quantity), 0) FROM cart_stock_holds h
			WHERE h.tenant = s.tenant AND h.variant_id = s.variant_id AND expires_at > ?) AS held
		FROM cart_stock s WHERE tenant = ?`, r.world.now.UnixMilli(), r.tenant).Scan(r.ctx, &rows))
	require.Len(r.t, rows, 5)
	for _, row := range rows {
		sold, held := r.world.unitsTaken(nil, row.VariantID)
		require.Equal(r.t, r.world.variants[row.VariantID].supplied, row.OnHand+sold, "%s on hand plus sold", row.VariantID)
		require.Equal(r.t, held, row.Held, "%s held", row.VariantID)
		require.True(r.t, row.Backorder || row.Held <= row.OnHand, "oversold: %+v", row)
	}
}

func (r *modelRun) checkCouponUses() {
	for _, limit := range [][2]string{{"ONCE", ""}, {"MINE", "ann"}, {"MINE", "bob"}} {
		code, customer := limit[0], limit[1]
		var spent, held int64
		require.NoError(r.t, r.db.NewRaw(`SELECT
			(SELECT count(*) FROM cart_coupon_uses WHERE tenant = ?0 AND discount_id = ?1 AND ?2 IN ('', customer_id)),
			(SELECT count(*) FROM cart_coupon_holds WHERE tenant = ?0 AND discount_id = ?1 AND ?2 IN ('', customer_id) AND expires_at > ?3)`,
			r.tenant, code, customer, r.world.now.UnixMilli()).Scan(r.ctx, &spent, &held))
		wantSpent, wantHeld := r.world.couponUses(&modelCart{customer: customer}, code)
		require.Equal(r.t, [2]int64{wantSpent, wantHeld}, [2]int64{spent, held}, "%v spent and held", limit)
		require.LessOrEqual(r.t, spent+held, int64(1), "uses of %v", limit)
	}
}

// checkEvents replays the new events, after which they must give every cart's lines.
func (r *modelRun) checkEvents() {
	var rows []struct {
		Seq                int64
		CartID, Type, Data string
	}
	query := "SELECT seq, cart_id, type, data FROM cart_event_queue WHERE seq > ? ORDER BY seq"
	require.NoError(r.t, r.db.NewRaw(query, r.lastEvent).Scan(r.ctx, &rows))
	for _, row := range rows {
		event := cart.Event{CartID: row.CartID, Type: cart.EventType(row.Type)}
		require.NoError(r.t, json.Unmarshal([]byte(row.Data), &event.EventData))
		require.NotContains(r.t, row.Data, "ct_", "a token in an event")
		r.replay(event)
		r.lastEvent = row.Seq
	}
	for _, c := range r.world.carts {
		var want, got []string
		for _, line := range c.lines {
			want = append(want, fmt.Sprintln(line.id, line.variant, line.quantity))
		}
		for rule, variant := range c.gifts {
			want = append(want, fmt.Sprintln(rule, variant, 1))
		}
		for id, line := range r.replayed[c.id] {
			if line.RuleID != "" {
				id = line.RuleID
			}
			got = append(got, fmt.Sprintln(id, line.VariantID, line.Quantity))
		}
		if c.kind != cart.KindCart {
			want = nil // Lists emit no events.
		}
		require.ElementsMatch(r.t, want, got, "the events of cart %s", c.token)
	}
}

func (r *modelRun) replay(event cart.Event) {
	lines, exists := r.replayed[event.CartID]
	require.Equal(r.t, event.Type != cart.EventCreated, exists, "a cart is created once, and first")
	switch event.Type {
	case cart.EventCreated:
		r.replayed[event.CartID] = map[string]cart.EventLine{}
	case cart.EventItemAdded, cart.EventGiftAttached:
		require.NotContains(r.t, lines, event.Line.ID)
		lines[event.Line.ID] = *event.Line
	case cart.EventQuantityChanged:
		require.Equal(r.t, lines[event.Line.ID].Quantity, event.Line.PreviousQuantity)
		lines[event.Line.ID] = *event.Line
	case cart.EventItemRemoved, cart.EventGiftRemoved:
		require.Equal(r.t, lines[event.Line.ID].Quantity, event.Line.Quantity)
		delete(lines, event.Line.ID)
	case cart.EventMerged, cart.EventConverted:
		clear(lines)
		for _, line := range event.Contents.Lines {
			lines[line.ID] = line
		}
	}
}
