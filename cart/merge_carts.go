package cart

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// A merge moves one cart's contents into the turn's cart, and discards it.
type merge struct {
	from     *state
	strategy Strategy
	// recovers marks the return of an abandoned cart.
	recovers bool
	// quiet marks a customer's empty cart making way for the one they adopt, which is no edit and no event.
	quiet bool
	// report goes out in the merge's event, once it is known which coupons survived.
	report EventMerge
}

func (t *turn) planMerge(m *merge) {
	t.merges = append(t.merges, m)
	t.others = append(t.others, m.from)
	t.edits.recovered = t.edits.recovered || m.recovers
}

func (t *turn) plansToMerge(c *state) bool { return slices.Contains(t.others, c) }

// takeOver carries out the merges that finding the cart called for, and announces a recovery.
func (t *turn) takeOver() {
	c := t.cart
	for _, m := range t.merges {
		stale := c.Checkout != nil && c.Checkout.Stale
		m.report = EventMerge{FromCartID: m.from.ID, Strategy: m.strategy, CouponCodes: []string{}}
		t.mergeLines(m)
		t.mergeChoices(m)
		c.inheritKeys(m.from)
		m.from.CustomerID, m.from.MergedInto = c.CustomerID, c.ID
		t.discard(m.from)
		if !m.quiet {
			c.emit(EventMerged, t.scope.Now, EventData{Merge: &m.report, Contents: t.contents()})
		} else if c.Checkout != nil {
			c.Checkout.Stale = stale
		}
	}
	if t.edits.recovered {
		c.emit(EventRecovered, t.scope.Now, EventData{Contents: t.contents()})
	}
}

func (t *turn) contents() *EventContents {
	return contents(t.cart, newBasket(t.cart, t.goods.variants, t.scope.Now), t.tenant.Currency)
}

func (t *turn) mergeLines(m *merge) {
	c := t.cart
	had, has := c.quantities(), c.quantities()
	if m.strategy == StrategyReplace && len(had) > 0 {
		c.Lines = c.Lines[len(c.products()):]
		clear(has)
		c.markEdited()
	}
	for _, guest := range m.from.products() {
		at, present := c.lineFor(guest.VariantID, guest.Options), int64(0)
		if at >= 0 {
			present = c.Lines[at].Quantity
		}
		wanted := guest.Quantity
		if m.strategy == StrategyMax {
			wanted = max(0, wanted-present)
		}
		room := max(t.ceiling(guest.VariantID), had[guest.VariantID]) - has[guest.VariantID]
		added := max(0, min(wanted, room, t.config.Limits.LineQuantity-present))
		if at < 0 && len(c.products()) >= t.config.Limits.Lines {
			added = 0
		}
		has[guest.VariantID] += added
		lineID := c.absorb(guest, at, added)
		if lineID != "" {
			m.report.LineCount++
		}
		if added < wanted {
			t.notices = append(t.notices, Notice{
				Code: NoticeQuantityCapped, LineID: lineID, VariantID: guest.VariantID,
				Message: fmt.Sprintf("The cart can hold only %d of %q, not %d.", present+added, guest.name(), present+wanted),
			})
		}
	}
}

// ceiling is the most of a variant that a cart can hold.
func (t *turn) ceiling(variantID string) int64 {
	most := int64(math.MaxInt64)
	if v := t.goods.variants[variantID]; v != nil {
		most = cmp.Or(v.MaxQuantity, most)
		if level := t.goods.stock[variantID]; level.limited {
			most = min(most, level.available)
		}
	}
	return most
}

// absorb adds units of another cart's line to its twin at an index, or as a line of their own if that is -1.
// It returns the id of the line that holds them, if there is one.
func (c *state) absorb(l line, twin int, quantity int64) string {
	if quantity > 0 {
		c.markEdited()
	}
	switch {
	case twin >= 0:
		own := &c.Lines[twin]
		own.Quantity, own.Attribution = own.Quantity+quantity, cmp.Or(own.Attribution, l.Attribution)
		return own.ID
	case quantity > 0:
		l.Quantity = quantity
		c.insertProduct(l)
		return l.ID
	}
	return ""
}

// mergeChoices carries over coupons, picks, refusals and details. Where both carts have a detail, the turn's stays.
func (t *turn) mergeChoices(m *merge) {
	c, from := t.cart, m.from
	for _, ref := range from.Coupons {
		if at := c.couponIndex(ref.Code); at >= 0 {
			m.report.CouponCodes = append(m.report.CouponCodes, ref.Code)
		} else if !ref.Auto && c.chosenCoupons() < t.config.Limits.Coupons {
			c.Coupons = append(c.Coupons, couponRef{Code: ref.Code, origin: inherited})
		}
	}
	c.Dismissed = union(c.Dismissed, from.Dismissed...)
	c.Coupons = slices.DeleteFunc(c.Coupons, func(ref couponRef) bool {
		dismissed := ref.Auto && slices.Contains(c.Dismissed, ref.Code)
		if dismissed {
			c.emit(EventCouponRemoved, t.scope.Now, EventData{Coupon: &EventCoupon{Code: ref.Code}})
			c.markEdited()
		}
		return dismissed
	})
	choices := len(c.Picks) + len(c.Declined)
	c.Picks, c.Declined = union(c.Picks, from.Picks...), union(c.Declined, from.Declined...)
	if len(c.Picks)+len(c.Declined) > choices {
		c.markEdited()
	}
	c.setDetails(t.fillDetails(c.Details, from.Details))
}

func (t *turn) fillDetails(own, other Details) Details {
	own.Notes, own.Email = cmp.Or(own.Notes, other.Notes), cmp.Or(own.Email, other.Email)
	own.GiftWrap, own.Invoice = own.GiftWrap || other.GiftWrap, own.Invoice || other.Invoice
	own.BillingAddress = cmp.Or(own.BillingAddress, other.BillingAddress)
	if own.DeliveryAddress == nil && own.DeliveryAddressID == "" {
		own.DeliveryAddress, own.DeliveryAddressID = other.DeliveryAddress, other.DeliveryAddressID
	}
	if both := mergeMetadata(other.Metadata, own.Metadata); t.config.Limits.checkMetadata(both) == nil {
		own.Metadata = both
	}
	return own
}

// couponInherited records that a coupon which came with a merge applies.
func (t *turn) couponInherited(code string) {
	for _, m := range t.merges {
		if m.from.couponIndex(code) < 0 {
			continue
		}
		m.report.CouponCodes = union(m.report.CouponCodes, code)
		if !m.quiet {
			t.cart.markEdited()
		}
	}
}
