package cart_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
)

const giftShop = `{"variants": [{"id": "a", "price": 1000}, {"id": "tea", "price": 100, "stock": 20, "maxQuantityPerCart": 8}, {"id": "bike", "price": 100},
	{"id": "mug", "vendorId": "potter", "price": 1200, "stock": 1}, {"id": "x", "price": 10}, {"id": "y", "price": 10, "stock": 1}, {"id": "z", "price": 10, "stock": 0}, {"id": "w", "price": 10}],
	"giftRules": [{"id": "spend", "type": "AUTOMATIC", "minSubtotal": 5000, "variantIds": ["mug"], "endsAt": "2030-03-01T13:00:00Z"},
		{"id": "tea", "type": "BUYXGETY", "buyQuantity": 4, "include": {"variantIds": ["tea"]}, "variantIds": ["tea"]},
		{"id": "pick", "name": "Two extras", "type": "AUTOMATIC", "include": {"variantIds": ["bike"]}, "variantIds": ["x", "y", "z", "w"], "quantity": 2, "picker": true}]}`

func TestAGiftFollowsItsTrigger(t *testing.T) {
	onBoth(t, giftShop, func(t *testing.T, s *testShop) {
		guest := s.guest()
		view := s.add(guest, "a", 5)
		gift, trigger := lineOf(t, view, "mug"), lineOf(t, view, "a")
		assert.Equal(t, []any{cart.LineGift, "potter", int64(0), "spend"}, []any{gift.Type, view.Bags[1].VendorID, gift.UnitPrice, gift.FreeGiftRuleID})
		assert.Equal(t, gift.ID, lineOf(t, s.add(guest, "a", 1), "mug").ID)
		refused(t, cart.ErrConflict)(s.RemoveLine(s.ctx, guest, gift.ID))
		refused(t, cart.ErrConflict)(s.SetQuantity(s.ctx, guest, gift.ID, 2))

		assert.Empty(t, free(s.ok(s.SetQuantity(s.ctx, guest, trigger.ID, 4))), "the gift's 1200 never counted toward the 5000")
		version := s.add(guest, "a", 1).Version
		s.wait(time.Hour)
		checkout := s.prepare(guest)
		assert.Empty(t, free(&checkout.View))
		assert.Equal(t, version, checkout.Version, "checkout never raises the version")
		assert.EqualValues(t, 1, s.sellable("mug"))
		assert.Subset(t, s.eventTypes(view.CartID), []cart.EventType{cart.EventGiftAttached, cart.EventGiftRemoved})
	})
}

func TestBuyFourGetOne(t *testing.T) {
	onBoth(t, giftShop, func(t *testing.T, s *testShop) {
		guest := s.guestWith("tea", 1)
		bought := s.read(guest).Lines()[0].ID
		for _, c := range []struct{ paid, free int64 }{{3, 0}, {7, 1}, {8, 2}, {4, 1}} {
			assert.Equal(t, c.free, free(s.ok(s.SetQuantity(s.ctx, guest, bought, c.paid)))["tea"], "%d paid", c.paid)
		}
		assert.Equal(t, bought, s.prepare(guest).Lines()[1].SourceLineID)
		assert.EqualValues(t, 15, s.sellable("tea"))
	})
}

func TestPaidUnitsGetStockFirst(t *testing.T) {
	onBoth(t, giftShop, func(t *testing.T, s *testShop) {
		guest := s.guestWith("a", 5)
		view := s.add(guest, "mug", 1)
		assert.Empty(t, free(view))
		assert.Equal(t, []cart.NoticeCode{cart.NoticeGiftUnavailable}, noticeCodes(view))
		assert.EqualValues(t, 1, paid(&s.prepare(guest).View)["mug"])
	})
}

func TestThePicker(t *testing.T) {
	onBoth(t, giftShop, func(t *testing.T, s *testShop) {
		guest := s.guest()
		pick := func(rule, variant string) (*cart.View, error) { return s.PickGift(s.ctx, guest, rule, variant) }
		refused(t, cart.ErrGiftRuleNotInPicker)(pick("pick", "x"))
		s.add(guest, "a", 5)
		refused(t, cart.ErrGiftRuleNotInPicker)(pick("spend", "mug"))
		s.add(guest, "bike", 1)
		s.prepare(guest) // Unpicked gifts do not block checkout.
		refused(t, cart.ErrGiftNotInPool)(pick("pick", "a"))
		refused(t, cart.ErrGiftNotInPool)(pick("pick", "z"))

		view := s.ok(pick("pick", "y"))
		assert.Equal(t, []cart.PendingGift{{RuleID: "pick", Name: "Two extras", SlotCount: 2, AlreadySelectedVariantIDs: []string{"y"}, OptionVariantIDs: []string{"x", "y", "w"}}}, view.PendingGifts)
		view = s.ok(pick("pick", "x"))
		assert.Empty(t, view.PendingGifts)
		assert.Equal(t, view, s.ok(pick("pick", "x")))
		refused(t, cart.ErrGiftSlotsFull)(pick("pick", "w"))

		s.change(`{"variants": [{"id": "y", "stock": 0}]}`)
		require.Len(t, s.read(guest).PendingGifts, 1, "a pick that sells out frees its slot")
		view = s.ok(pick("pick", "w"))
		assert.Equal(t, map[string]int64{"mug": 1, "x": 1, "w": 1}, free(view))
		assert.Empty(t, view.Notices)

		assert.NotContains(t, free(s.ok(s.UnpickGift(s.ctx, guest, "pick", "x"))), "x")
		refused(t, cart.ErrNotFound)(s.UnpickGift(s.ctx, guest, "pick", "x"))
	})
}

func TestDecliningAGift(t *testing.T) {
	onBoth(t, giftShop, func(t *testing.T, s *testShop) {
		guest := s.guestWith("a", 5)
		refused(t, cart.ErrNotFound)(s.DeclineGift(s.ctx, guest, "tea"))
		refused(t, cart.ErrNotFound)(s.AcceptGift(s.ctx, guest, "spend"))
		view := s.ok(s.DeclineGift(s.ctx, guest, "spend"))
		assert.Empty(t, free(view))
		assert.Equal(t, []string{"spend"}, view.DeclinedGiftRuleIDs)
		assert.Equal(t, view, s.ok(s.DeclineGift(s.ctx, guest, "spend")))

		assert.Empty(t, free(&s.merge(customer("ann"), guest, "").View), "a refusal survives signing in")
		assert.Equal(t, map[string]int64{"mug": 1}, free(s.ok(s.AcceptGift(s.ctx, customer("ann"), "spend"))))
	})
}
