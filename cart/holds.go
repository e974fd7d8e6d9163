package cart

import (
	"context"
	"errors"
	"slices"
	"time"
)

// undoTimeout bounds the release of what a failed checkout took, which runs even if the caller has gone.
const undoTimeout = 5 * time.Second

// holdPlan is what a turn's save must do to stock and coupon uses.
type holdPlan struct {
	take, sell *Hold
	releases   []Hold
	// negotiable says that take is for a new checkout, which can do without a gift or a coupon that has run out.
	negotiable bool
	// sellsAtOnce says that a new hold is committed in the same transaction. If that rolls back, nothing keeps
	// the hold's id, so a repeat must arrive at the same one for a port elsewhere to know it.
	sellsAtOnce bool
}

func (p *holdPlan) empty() bool { return p.take == nil && p.sell == nil && len(p.releases) == 0 }

// refusedHolds is what earlier turns of a call were refused.
type refusedHolds struct {
	// stock is what was available of each variant.
	stock   map[string]int64
	coupons []string
}

// hold describes a cart's checkout to the ports.
func (t *turn) hold(c *state) Hold {
	p := c.Checkout
	return Hold{Scope: t.scope, ID: p.ID, CartID: c.ID, CustomerID: c.CustomerID, ExpiresAt: p.ExpiresAt, Items: p.Items, Coupons: p.Coupons}
}

// release plans the release of a cart's hold. Its checkout stays, as one that has lapsed.
func (t *turn) release(c *state) {
	if c.Checkout == nil {
		return
	}
	t.holds.releases = append(t.holds.releases, t.hold(c))
	if c.Checkout.live(t.scope.Now) {
		c.Checkout.ExpiresAt, c.dirty = t.scope.Now, true
	}
}

func (t *turn) discard(c *state) {
	t.release(c)
	c.Status, c.DiscardedAt, c.Checkout, c.dirty = StatusDiscarded, t.scope.Now, nil, true
}

// holder is the Inventory or the CouponUses port.
type holder struct {
	name                  string
	refusal               Code
	hold, release, commit func(context.Context, Hold) error
}

// holders returns the ports that a hold concerns. Stock always comes first, so that checkouts lock in one order.
func (e *engine) holders(hold *Hold) (holders []holder) {
	if p := e.config.Inventory; p != nil && hold != nil {
		holders = append(holders, holder{"Inventory", ErrInsufficientInventory, p.HoldStock, p.ReleaseStock, p.CommitStock})
	}
	if p := e.config.CouponUses; p != nil && hold != nil && len(hold.Coupons) > 0 {
		holders = append(holders, holder{"CouponUses", ErrUsageLimitReached, p.HoldCoupons, p.ReleaseCoupons, p.CommitCoupons})
	}
	return holders
}

// saveWithHolds runs write and then the plan, in one transaction. Writing first locks the cart, so that only the
// winner of a race reaches the ports.
func (t *turn) saveWithHolds(ctx context.Context, write func(context.Context) error) error {
	if err := t.checkCouponUses(); err != nil {
		return err
	}
	var taken []holder
	var failure error
	err := t.config.Store.Transact(ctx, func(ctx context.Context) error {
		if failure = write(ctx); failure == nil {
			taken, failure = t.carryOutHolds(ctx)
		}
		return failure
	})
	if failure == nil {
		// If the commit failed it may still have happened, so the hold is left to expire.
		return err
	}
	t.undoHold(ctx, taken)
	if errors.Is(err, ErrInsufficientInventory) || errors.Is(err, ErrUsageLimitReached) {
		return t.answerRefusal(err)
	}
	return err
}

func (t *turn) checkCouponUses() error {
	limited := func(c HeldCoupon) bool { return c.UsageLimit != nil || c.UsageLimitPerCustomer != nil }
	if take := t.holds.take; take != nil && t.config.CouponUses == nil && slices.ContainsFunc(take.Coupons, limited) {
		return badAnswer("Discount", "a coupon has a usage limit, but Config.CouponUses is nil")
	}
	return nil
}

// carryOutHolds returns the ports that may be holding something new, also when it fails.
func (t *turn) carryOutHolds(ctx context.Context) (taken []holder, err error) {
	plan := &t.holds
	// A merged cart's hold would count against the new one. The cart's own does not, and so can outlive a refusal.
	isOwn := func(hold Hold) bool { return plan.take != nil && hold.CartID == plan.take.CartID }
	if err := t.releaseHolds(ctx, func(hold Hold) bool { return !isOwn(hold) }); err != nil {
		return nil, err
	}
	for _, h := range t.holders(plan.take) {
		if err = tell(ctx, h.name, h.refusal, h.hold, *plan.take); !errors.Is(err, h.refusal) {
			taken = append(taken, h)
		}
		if err != nil {
			return taken, err
		}
	}
	for _, h := range t.holders(plan.sell) {
		if err := tell(ctx, h.name, h.refusal, h.commit, *plan.sell); err != nil {
			return taken, err
		}
	}
	return taken, t.releaseHolds(ctx, isOwn)
}

func (t *turn) releaseHolds(ctx context.Context, which func(Hold) bool) error {
	for _, hold := range t.holds.releases {
		if !which(hold) {
			continue
		}
		for _, h := range t.holders(&hold) {
			if err := tell(ctx, h.name, "", h.release, hold); err != nil {
				return err
			}
		}
	}
	return nil
}

// undoHold releases what a port outside the transaction still holds after it rolled back.
func (t *turn) undoHold(ctx context.Context, taken []holder) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), undoTimeout)
	defer cancel()
	for _, h := range taken {
		if err := tell(ctx, h.name, "", h.release, *t.holds.take); err != nil {
			t.config.Logger.WarnContext(ctx, "a failed checkout's hold could not be released, and will expire",
				"tenant", t.scope.Tenant, "cartId", t.cart.ID, "error", err)
		}
	}
}

// answerRefusal starts another turn if the refusal taught something new: that turn cuts the gift or drops the
// coupon, or refuses by itself if paid units are short.
func (t *turn) answerRefusal(err error) error {
	refusal, detailed := errors.AsType[*Error](err)
	switch {
	case !detailed && errors.Is(err, ErrInsufficientInventory):
		return refuse(ErrInsufficientInventory, "There is not enough stock.")
	case !detailed:
		return refuse(ErrUsageLimitReached, "A coupon has been used up.")
	case t.holds.negotiable && t.refused.learn(refusal.Details):
		return ErrRetry
	}
	return refusal
}

func (r *refusedHolds) learn(facts ErrorDetails) (isNew bool) {
	if facts.CouponCode != "" && !slices.Contains(r.coupons, facts.CouponCode) {
		r.coupons = append(r.coupons, facts.CouponCode)
		return true
	}
	if facts.Available == nil {
		return false
	}
	available := max(0, *facts.Available)
	if known, found := r.stock[facts.VariantID]; found && known <= available {
		return false
	}
	if r.stock == nil {
		r.stock = map[string]int64{}
	}
	r.stock[facts.VariantID] = available
	return true
}
