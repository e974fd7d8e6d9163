package ports

import (
	"context"
	"slices"
	"strings"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/pricing"
)

// Gifts implements [cart.FreeGift]. Rules get stock in id order.
func (s *Shop) Gifts(ctx context.Context, req cart.GiftRequest) ([]cart.Gift, error) {
	shop, err := s.cache.existing(ctx, req.Scope)
	if err != nil {
		return nil, err
	}
	var gifts []cart.Gift
	try := func(rules []*GiftRule) {
		for _, rule := range rules {
			if gift, fired := rule.fire(&req); fired {
				gifts = append(gifts, gift)
			}
		}
	}
	try(shop.openGifts)
	for _, code := range req.CouponCodes {
		try(shop.couponGifts[code])
	}
	slices.SortFunc(gifts, func(a, b cart.Gift) int { return strings.Compare(a.RuleID, b.RuleID) })
	return gifts, nil
}

func (g *GiftRule) fire(req *cart.GiftRequest) (gift cart.Gift, fired bool) {
	if g.refusal(req.Now, &req.Basket) != "" {
		return gift, false
	}
	firstLineID, units, amount := g.matching(req.Items)
	needsLine := g.Type != GiftCouponBased || !g.Include.empty() || !g.Exclude.empty()
	if needsLine && units == 0 || amount < g.MinSubtotal {
		return gift, false
	}
	gift = cart.Gift{RuleID: g.ID, Name: g.Name, VariantIDs: g.VariantIDs, Quantity: g.Quantity, Picker: g.Picker}
	if g.Type == GiftBuyXGetY {
		sets := min(units/g.BuyQuantity, pricing.MaxAmount/g.Quantity)
		if g.MaxRepeats > 0 {
			sets = min(sets, g.MaxRepeats)
		}
		gift.Quantity, gift.SourceLineID = sets*g.Quantity, firstLineID
	}
	return gift, gift.Quantity > 0
}

func (g *GiftRule) matching(items []cart.Item) (firstLineID string, units, amount int64) {
	for i := range items {
		if item := &items[i]; g.matches(item.Variant) {
			if units == 0 {
				firstLineID = item.LineID
			}
			units, amount = units+item.Quantity, amount+item.Amount
		}
	}
	return firstLineID, units, amount
}
