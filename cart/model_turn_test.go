package cart_test

import (
	"cmp"
	"slices"
	"time"

	"github.com/cartwright/cartwright/cart"
)

// modelTurn predicts one call, on a draft of the world.
type modelTurn struct {
	*modelWorld
	cart *modelCart
	// refusals are the codes with which the call may fail. With none, it must succeed.
	refusals []cart.Code
	merges   []modelMerge
	// edited marks a change that was asked for, adjusted one that was not, and adopted a new owner.
	edited, adjusted, adopted, fresh bool
	// newCoupons were not on the cart before, requested ones must apply, and dropped ones need a notice.
	newCoupons         map[string]bool
	requested, dropped []string
	// lastCheckout is the live one that this call's takes over from.
	lastCheckout *modelCheckout
	prepared     bool
}

type modelMerge struct {
	from     *modelCart
	strategy cart.Strategy
	// makesWay marks a customer's empty cart giving way to the one that they adopt, which is no edit.
	makesWay bool
}

func (m *modelTurn) refuse(code cart.Code) {
	if code != "" {
		m.refusals = append(m.refusals, code)
	}
}

// find settles which cart a shopper gets, if they have one.
func (m *modelTurn) find(shopper cart.Shopper, kind cart.Kind, revive bool) {
	guest := m.byToken(shopper.Token)
	if guest == nil || guest.customer != "" || kind != cart.KindCart ||
		guest.status != cart.StatusActive && (guest.status != cart.StatusAbandoned || !revive) {
		guest = nil
	}
	own := m.owned(shopper.CustomerID, kind, cart.StatusActive)
	if old := m.owned(shopper.CustomerID, kind, cart.StatusAbandoned); own == nil && revive && old != nil && (guest == nil || len(old.lines) > 0) {
		own = old
	}
	switch {
	case guest != nil && (own == nil || len(own.lines) == 0):
		m.adopt(guest, shopper.CustomerID)
		if own != nil {
			m.merges = append(m.merges, modelMerge{from: own, makesWay: true})
		}
	case own != nil:
		m.adopt(own, shopper.CustomerID)
		if guest != nil {
			m.merges = append(m.merges, modelMerge{from: guest})
		}
	}
}

func (m *modelTurn) findByToken(shopper cart.Shopper) {
	if c := m.byToken(shopper.Token); c != nil && c.status == cart.StatusActive && (c.customer == "" || c.customer == shopper.CustomerID) {
		m.cart = c
	} else {
		m.refuse(cart.ErrNotFound)
	}
}

func (m *modelTurn) adopt(c *modelCart, customer string) {
	m.cart, m.adopted = c, c.customer != customer
	c.customer, c.status = customer, cart.StatusActive
}

func (m *modelTurn) sync(customer, token string, strategy cart.Strategy) {
	switch guest := m.byToken(token); {
	case guest == nil:
		m.refuse(cart.ErrGuestCartNotFound)
	case guest.customer != "" && guest.customer != customer:
		m.refuse(cart.ErrGuestCartOwned)
	case guest.status == cart.StatusConverted, guest.status == cart.StatusDiscarded && guest.customer == "":
		m.refuse(cart.ErrConflict)
	case guest.customer == "":
		m.merges = append(m.merges, modelMerge{from: guest, strategy: strategy})
	}
}

func (m *modelTurn) recoverCart(customer, token string) {
	switch lost := m.byToken(token); {
	case lost == nil, lost.customer != "" && lost.customer != customer:
		m.refuse(cart.ErrNotFound)
	case lost.mergedAway, slices.ContainsFunc(m.merges, func(merge modelMerge) bool { return merge.from == lost }):
	case lost.status == cart.StatusDiscarded, lost.status == cart.StatusConverted:
		m.refuse(cart.ErrConflict)
	case m.cart == nil:
		m.adopt(lost, customer)
	case lost.status == cart.StatusAbandoned:
		m.merges = append(m.merges, modelMerge{from: lost})
	}
}

// mergeAll first ends the other carts' holds, which count against neither stock nor coupons.
func (m *modelTurn) mergeAll() {
	for _, merge := range m.merges {
		m.discard(merge.from)
		merge.from.customer, merge.from.mergedAway = m.cart.customer, true
	}
	for _, merge := range m.merges {
		m.mergeLines(merge)
		m.mergeChoices(merge.from)
	}
}

func (m *modelTurn) mergeLines(merge modelMerge) {
	c, before := m.cart, m.cart.clone()
	if merge.strategy == cart.StrategyReplace && len(c.lines) > 0 {
		c.lines, m.edited = nil, true
	}
	for _, line := range merge.from.lines {
		if at := c.twinOf(line); at >= 0 && merge.strategy == cart.StrategyMax {
			line.quantity -= c.lines[at].quantity
		}
		if !m.variants[line.variant].inactive {
			most := max(before.paid(line.variant), min(modelMaximum(line.variant), m.sellable(c, line.variant)))
			line.quantity = min(line.quantity, most-c.paid(line.variant))
		}
		if line.quantity > 0 {
			c.add(line)
			m.edited = true
		}
	}
}

func (m *modelTurn) mergeChoices(from *modelCart) {
	c := m.cart
	for _, code := range from.coupons {
		if code != "AUTO" && !slices.Contains(c.coupons, code) {
			c.coupons, m.newCoupons[code] = append(c.coupons, code), true
		}
	}
	if c.refusedAuto = c.refusedAuto || from.refusedAuto; c.refusedAuto {
		m.exclude(&c.coupons, "AUTO")
	}
	for _, variant := range from.picks {
		m.include(&c.picks, variant)
	}
	for _, rule := range from.declined {
		m.include(&c.declined, rule)
	}
	m.setDetails(cmp.Or(c.notes, from.notes), c.giftWrap || from.giftWrap)
}

func (m *modelTurn) include(set *[]string, item string) {
	if !slices.Contains(*set, item) {
		*set, m.edited = append(*set, item), true
	}
}

func (m *modelTurn) exclude(set *[]string, item string) (found bool) {
	at := slices.Index(*set, item)
	if at >= 0 {
		*set, m.edited = slices.Delete(*set, at, at+1), true
	}
	return at >= 0
}

func (m *modelTurn) setDetails(notes string, giftWrap bool) {
	c := m.cart
	m.edited = m.edited || c.notes != notes || c.giftWrap != giftWrap
	c.notes, c.giftWrap = notes, giftWrap
}

// operate applies operations, and judges bounds and stock on the outcome.
func (m *modelTurn) operate(ops ...cart.Operation) {
	c := m.cart
	var raised []string
	for _, op := range ops {
		switch op.Op {
		case cart.OpApplyCoupon:
			m.requested = append(m.requested, op.Code)
			if !slices.Contains(c.coupons, op.Code) {
				m.include(&c.coupons, op.Code)
				m.newCoupons[op.Code] = true
			}
		case cart.OpRemoveCoupon:
			if !m.exclude(&c.coupons, op.Code) {
				m.refuse(cart.ErrCouponNotApplied)
			}
			c.refusedAuto = c.refusedAuto || op.Code == "AUTO" && !m.retired["AUTO"]
		default:
			raised = append(raised, m.editLine(op))
		}
	}
	for _, variant := range raised {
		if variant != "" {
			m.refuse(m.tooMany(c, variant))
		}
	}
}

// editLine returns the variant whose bounds the operation must respect, if there is one.
func (m *modelTurn) editLine(op cart.Operation) string {
	c, line := m.cart, modelLine{variant: op.VariantID, options: string(op.Options), quantity: op.Quantity, addedAt: m.now}
	at := c.twinOf(line)
	if op.LineID != "" {
		if at = c.lineWithID(op.LineID); at < 0 {
			m.refuse(cart.ErrNotFound)
			return ""
		}
		line.variant = c.lines[at].variant
	}
	switch {
	case op.Quantity == 0:
		if at >= 0 {
			c.lines, m.edited = slices.Delete(c.lines, at, at+1), true
		}
		return ""
	case m.variants[line.variant].inactive:
		m.refuse(cart.ErrNotFound)
		return ""
	case op.Op == cart.OpSet && at >= 0:
		m.edited = m.edited || c.lines[at].quantity != op.Quantity
		c.lines[at].quantity = op.Quantity
	default:
		c.add(line)
		m.edited = true
	}
	return line.variant
}

func (m *modelTurn) move(lineID string, from, to *modelCart) {
	at := from.lineWithID(lineID)
	if at < 0 || to.kind == cart.KindCart && m.variants[from.lines[at].variant].inactive {
		m.refuse(cart.ErrNotFound)
		return
	}
	line := from.lines[at]
	from.lines, m.edited = slices.Delete(from.lines, at, at+1), true
	to.add(line)
	m.refuse(m.tooMany(to, line.variant))
}

func (m *modelTurn) pick(variant string) {
	switch c := m.cart; {
	case !m.gives(c, "pick"):
		m.refuse(cart.ErrGiftRuleNotInPicker)
	case m.picked(c) == variant:
	case variant == "mug" || !m.canGive(c, variant):
		m.refuse(cart.ErrGiftNotInPool)
	case m.picked(c) != "":
		m.refuse(cart.ErrGiftSlotsFull)
	default:
		m.include(&c.picks, variant)
	}
}

// finishEdit raises the version, and makes an edited cart's checkout stale.
func (m *modelTurn) finishEdit(checkout bool) {
	c := m.cart
	if m.edited || m.adopted || m.adjusted && !checkout && !m.fresh {
		c.version++
	}
	if m.edited && c.checkout != nil {
		c.checkout.stale = true
	}
}

// prepare checks out a settled cart. Whether its hold is the last one again is judged from the service's answer.
func (m *modelTurn) prepare(expectedTotal *int64) {
	c := m.cart
	if len(c.lines) == 0 {
		m.refuse(cart.ErrCartEmpty)
	}
	for _, line := range c.lines {
		if m.variants[line.variant].inactive {
			m.refuse(cart.ErrLineUnavailable)
		} else {
			m.refuse(m.tooMany(c, line.variant))
		}
	}
	if expectedTotal != nil && *expectedTotal != m.view(c).Total {
		m.refuse(cart.ErrTotalChanged)
	}
	if m.holds(c) {
		m.lastCheckout = c.checkout
	}
	c.checkout, m.prepared = nil, true
	prepared := c.clone()
	c.checkout = &modelCheckout{expires: m.now.Add(modelTTL), cart: prepared, view: m.view(prepared)}
}

func (m *modelTurn) convert(order, batch string) {
	c, last := m.cart, m.cart.checkout
	if last == nil || last.stale || batch != "" && batch != last.batch || !m.now.Before(last.expires.Add(24*time.Hour)) {
		m.refuse(cart.ErrCheckoutStale)
		return
	}
	for variant := range m.variants {
		if last.cart.units(variant) > m.sellable(c, variant) {
			m.refuse(cart.ErrInsufficientInventory)
		}
	}
	for _, code := range last.cart.coupons {
		if m.usedUp(c, code) {
			m.refuse(cart.ErrUsageLimitReached)
		}
	}
	c.status, c.order = cart.StatusConverted, order
	c.lines, c.gifts, c.notes = last.cart.lines, last.cart.gifts, last.cart.notes
}

// checkOpen refuses a cart that can no longer be checked out.
func (m *modelTurn) checkOpen() bool {
	m.refuse(map[cart.Status]cart.Code{
		cart.StatusConverted: cart.ErrAlreadyConverted, cart.StatusDiscarded: cart.ErrConflict,
	}[m.cart.status])
	return len(m.refusals) == 0
}
