package cart

import (
	"cmp"
	"context"
	"slices"

	"github.com/cartwright/cartwright/giftrec"
)

// PickGift fills a slot of a picker rule with a variant from its pool. Repeating a pick changes nothing.
func (s *Service) PickGift(ctx context.Context, shopper Shopper, ruleID, variantID string, opts ...Option) (*View, error) {
	if err := cmp.Or(checkID("ruleId", ruleID), checkID("variantId", variantID)); err != nil {
		return nil, err
	}
	pick := EventPick{ruleID, variantID}
	return s.editGifts(ctx, shopper, opts, "pickGift", pick, func(t *turn, gifts *giftState) error {
		details := ErrorDetails{RuleID: ruleID, VariantID: variantID}
		pickers := t.reconciled(gifts).Pickers
		at := slices.IndexFunc(pickers, func(p giftrec.Picker) bool { return p.RuleID == ruleID })
		switch {
		case at < 0:
			return refuse(ErrGiftRuleNotInPicker, "This gift rule has nothing to pick from.").with(details)
		case slices.Contains(pickers[at].Selected, variantID):
			return nil
		case !slices.Contains(pickers[at].Options, variantID):
			return refuse(ErrGiftNotInPool, "Variant %q is not on offer as this gift.", variantID).with(details)
		case pickers[at].Full():
			return refuse(ErrGiftSlotsFull, "Every gift of this rule has been picked.").with(details)
		}
		t.cart.Picks = append(t.cart.Picks, pick)
		t.cart.emit(EventGiftSelected, t.scope.Now, EventData{Pick: &pick})
		t.cart.markEdited()
		return nil
	})
}

// UnpickGift takes a pick back, which frees its slot.
func (s *Service) UnpickGift(ctx context.Context, shopper Shopper, ruleID, variantID string, opts ...Option) (*View, error) {
	if err := cmp.Or(checkID("ruleId", ruleID), checkID("variantId", variantID)); err != nil {
		return nil, err
	}
	pick := EventPick{ruleID, variantID}
	return s.editGifts(ctx, shopper, opts, "unpickGift", pick, func(t *turn, _ *giftState) error {
		if !slices.Contains(t.cart.Picks, pick) {
			return refuse(ErrNotFound, "This gift was not picked.").with(ErrorDetails{RuleID: ruleID, VariantID: variantID})
		}
		t.cart.Picks = without(t.cart.Picks, pick)
		t.cart.markEdited()
		return nil
	})
}

// DeclineGift refuses the gifts of a rule that fires, until [Service.AcceptGift]. A repeat changes nothing.
func (s *Service) DeclineGift(ctx context.Context, shopper Shopper, ruleID string, opts ...Option) (*View, error) {
	if err := checkID("ruleId", ruleID); err != nil {
		return nil, err
	}
	return s.editGifts(ctx, shopper, opts, "declineGift", ruleID, func(t *turn, gifts *giftState) error {
		if slices.Contains(t.cart.Declined, ruleID) {
			return nil
		}
		if gifts.rule(ruleID) == nil {
			return refuse(ErrNotFound, "The cart has not earned this gift.").with(ErrorDetails{RuleID: ruleID})
		}
		t.cart.Declined = append(t.cart.Declined, ruleID)
		t.cart.markEdited()
		return nil
	})
}

// AcceptGift takes back [Service.DeclineGift].
func (s *Service) AcceptGift(ctx context.Context, shopper Shopper, ruleID string, opts ...Option) (*View, error) {
	if err := checkID("ruleId", ruleID); err != nil {
		return nil, err
	}
	return s.editGifts(ctx, shopper, opts, "acceptGift", ruleID, func(t *turn, _ *giftState) error {
		if !slices.Contains(t.cart.Declined, ruleID) {
			return refuse(ErrNotFound, "This gift was not declined.").with(ErrorDetails{RuleID: ruleID})
		}
		t.cart.Declined = without(t.cart.Declined, ruleID)
		t.cart.markEdited()
		return nil
	})
}

func (s *Service) editGifts(ctx context.Context, shopper Shopper, opts []Option, name string, args any, edit func(*turn, *giftState) error) (*View, error) {
	return s.serve(ctx, shopper, opts, request{name: name, args: args, cartOnly: true, edit: func(t *turn) error {
		t.edits.gift = func(gifts *giftState) error { return edit(t, gifts) }
		return nil
	}})
}
