package cart

import (
	"context"
	"slices"

	"github.com/cartwright/cartwright/giftrec"
)

// giftState is the gift rules that fire for a cart, and what came of them.
type giftState struct {
	fired []Gift
	// stock is what paid units leave of each gift's stock.
	stock   map[string]int64
	outcome giftrec.Result
}

func (g *giftState) rule(id string) *Gift {
	if at := slices.IndexFunc(g.fired, func(gift Gift) bool { return gift.RuleID == id }); at >= 0 {
		return &g.fired[at]
	}
	return nil
}

// reconcileGifts makes the cart's gift lines those that it has earned.
func (t *turn) reconcileGifts(ctx context.Context, q *quote) error {
	c := t.cart
	if c.Kind != KindCart {
		return nil
	}
	if err := t.askFreeGift(ctx, q); err != nil {
		return err
	}
	if t.edits.gift != nil {
		if err := t.edits.gift(&q.gifts); err != nil {
			return err
		}
	}
	if len(q.gifts.fired) == 0 && len(c.Picks) == 0 && len(c.products()) == len(c.Lines) {
		return nil
	}
	q.gifts.outcome = t.reconciled(&q.gifts)
	t.applyGifts(q.gifts.outcome)
	return nil
}

func (t *turn) askFreeGift(ctx context.Context, q *quote) (err error) {
	if t.config.FreeGift == nil {
		return nil
	}
	req := GiftRequest{Scope: t.scope, Basket: q.basket.Basket}
	for _, coupon := range q.coupons {
		req.CouponCodes = append(req.CouponCodes, coupon.Code)
	}
	gifts := &q.gifts
	if gifts.fired, err = ask(ctx, "FreeGift", "", t.config.FreeGift.Gifts, req); err != nil || len(gifts.fired) == 0 {
		return err
	}
	var variantIDs []string
	for i, gift := range gifts.fired {
		badID := func(id string) bool { return checkID("", id) != nil }
		badSource := gift.SourceLineID != "" && t.cart.lineByID(gift.SourceLineID) < 0
		if badID(gift.RuleID) || slices.ContainsFunc(gift.VariantIDs, badID) || badSource || gift.Quantity < 0 || gifts.rule(gift.RuleID) != &gifts.fired[i] {
			return badAnswer("FreeGift", "rule %q came twice, or has an impossible id, source line or quantity", gift.RuleID)
		}
		variantIDs = append(variantIDs, gift.VariantIDs...)
	}
	if err := t.learn(ctx, slices.Clone(variantIDs)); err != nil {
		return err
	}
	if err := t.learnStock(ctx); err != nil {
		return err
	}
	gifts.stock = map[string]int64{}
	for _, id := range variantIDs {
		if level := t.goods.stock[id]; t.goods.variants[id] == nil {
			gifts.stock[id] = 0
		} else if level.limited {
			gifts.stock[id] = level.available - q.basket.quantities[id]
		}
	}
	return nil
}

// reconciled works out the gifts that the cart should hold, and changes nothing.
func (t *turn) reconciled(gifts *giftState) giftrec.Result {
	c := t.cart
	in := giftrec.Input{Stock: gifts.stock}
	for _, gift := range gifts.fired {
		if !slices.Contains(c.Declined, gift.RuleID) {
			in.Rules = append(in.Rules, giftrec.Rule{
				ID: gift.RuleID, VariantIDs: gift.VariantIDs, Quantity: min(gift.Quantity, t.config.Limits.LineQuantity),
				Picker: gift.Picker, SourceLineID: gift.SourceLineID,
			})
		}
	}
	for _, pick := range c.Picks {
		in.Picks = append(in.Picks, giftrec.Pick(pick))
	}
	for _, l := range c.Lines[len(c.products()):] {
		in.Present = append(in.Present, giftrec.Line{RuleID: l.RuleID, VariantID: l.VariantID, Quantity: l.Quantity, SourceLineID: l.SourceLineID})
	}
	return giftrec.Reconcile(in)
}

func (t *turn) applyGifts(outcome giftrec.Result) {
	c, now := t.cart, t.scope.Now
	if len(outcome.Detach)+len(outcome.Update) > 0 {
		t.changeGifts(outcome)
	}
	for _, gift := range outcome.Attach {
		l := newLine(t.goods.variants[gift.VariantID], now)
		l.Quantity, l.RuleID, l.SourceLineID, l.SalePrice = gift.Quantity, gift.RuleID, gift.SourceLineID, nil
		c.Lines = append(c.Lines, l)
		c.emitLine(EventGiftAttached, now, &l)
	}
	picks := len(c.Picks)
	c.Picks = slices.DeleteFunc(c.Picks, func(pick EventPick) bool { return !slices.Contains(outcome.Picks, giftrec.Pick(pick)) })
	if len(outcome.Detach)+len(outcome.Update)+len(outcome.Attach) > 0 || len(c.Picks) != picks {
		c.markAdjusted()
	}
}

// changeGifts detaches and updates the gift lines that the cart already has.
func (t *turn) changeGifts(outcome giftrec.Result) {
	c, now := t.cart, t.scope.Now
	present := map[EventPick]*line{}
	for i := len(c.products()); i < len(c.Lines); i++ {
		present[EventPick{c.Lines[i].RuleID, c.Lines[i].VariantID}] = &c.Lines[i]
	}
	for _, gift := range outcome.Detach {
		key := EventPick{gift.RuleID, gift.VariantID}
		c.emitLine(EventGiftRemoved, now, present[key])
		delete(present, key)
	}
	for _, gift := range outcome.Update {
		l := present[EventPick{gift.RuleID, gift.VariantID}]
		if l.SourceLineID = gift.SourceLineID; l.Quantity != gift.Quantity {
			c.setQuantity(l, gift.Quantity, now)
		}
	}
	c.Lines = slices.DeleteFunc(c.Lines, func(l line) bool { return l.isGift() && present[EventPick{l.RuleID, l.VariantID}] == nil })
}
