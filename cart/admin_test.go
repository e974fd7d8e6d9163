package cart_test

import (
	"encoding/json"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/ports"
)

const marketShop = `{"variants": [{"id": "a", "vendorId": "acme", "price": 1000, "stock": 10}, {"id": "b", "vendorId": "bolt", "price": 3000}],
	"discounts": [{"id": "1", "code": "TEN", "discountType": "PERCENTAGE", "value": 10}]}`

func TestListCarts(t *testing.T) {
	onBoth(t, marketShop, func(t *testing.T, s *testShop) {
		next := func(view *cart.View) string {
			s.wait(time.Minute)
			return view.CartID
		}
		held := next(&s.prepare(s.guestWith("a", 1)).View)
		anns := next(s.add(customer("ann"), "b", 1))
		sold := next(s.add(cart.Shopper{}, "b", 1))
		require.NoError(t, s.MarkConverted(s.ctx, sold, "order"))
		s.wait(time.Minute)
		emptied := next(s.ok(s.Clear(s.ctx, s.guestWith("a", 1))))
		s.ok(s.AddLine(s.ctx, customer("ann"), cart.LineInput{VariantID: "a"}, cart.InList(cart.KindWishlist)))

		for _, c := range []struct {
			filter cart.Filter
			want   []string
			total  int
		}{
			{cart.Filter{}, []string{emptied, sold, anns, held}, 4},
			{cart.Filter{Limit: 2, Offset: 1}, []string{sold, anns}, 4},
			{cart.Filter{Status: cart.StatusActive}, []string{emptied, anns, held}, 3},
			{cart.Filter{Status: cart.StatusPending}, []string{emptied, anns}, 2},
			{cart.Filter{Status: cart.StatusCheckoutPrepared}, []string{held}, 1},
			{cart.Filter{CustomerID: "ann"}, []string{anns}, 1},
			{cart.Filter{VendorID: "acme"}, []string{held}, 1},
			{cart.Filter{VendorID: "bolt", Status: cart.StatusConverted}, []string{sold}, 1},
			{cart.Filter{ActiveSince: opening.Add(time.Minute)}, []string{emptied, sold, anns}, 3},
		} {
			page, err := s.ListCarts(s.ctx, c.filter)
			require.NoError(t, err)
			var got []string
			for _, summary := range page.Items {
				got = append(got, summary.CartID)
			}
			assert.Equal(t, []any{c.want, c.total, c.filter.Limit == 2}, []any{got, page.Total, page.HasMore()}, "%+v", c.filter)
		}
		for path, bad := range map[string]cart.Filter{"status": {Status: "open"}, "limit": {Limit: 501}, "offset": {Offset: -1}} {
			assert.Equal(t, path, refused(t, cart.ErrValidation)(s.ListCarts(s.ctx, bad)).Fields[0].Path)
		}
	})
}

func TestAVendorSeesOnlyTheirPart(t *testing.T) {
	onBoth(t, marketShop, func(t *testing.T, s *testShop) {
		ann := customer("ann")
		s.add(ann, "a", 2)
		s.add(ann, "b", 1)
		id := s.apply(ann, "TEN").CartID
		other := s.add(cart.Shopper{}, "b", 1).CartID
		s.change(`{"variants": [{"id": "a", "price": 1500}]}`)

		part, err := s.GetVendorCart(s.ctx, "acme", id)
		require.NoError(t, err)
		assert.Equal(t, []cart.CouponAllocation{{Code: "TEN", Amount: 300}}, part.AppliedCouponAllocations)
		assert.Len(t, part.VendorBag.Lines, 1)
		refused(t, cart.ErrNotFound)(s.GetVendorCart(s.ctx, "acme", other))

		require.NoError(t, s.MarkConverted(s.ctx, id, "order"))
		s.change(`{"variants": [{"id": "a", "price": 1}]}`)
		page, err := s.ListVendorCarts(s.ctx, "acme", cart.Filter{CustomerID: "bob", VendorID: "bolt"})
		require.NoError(t, err)
		require.Len(t, page.Items, 1)
		assert.Equal(t, []any{id, 1, int64(3000)}, []any{page.Items[0].CartID, page.Items[0].VendorLineCount, page.Items[0].VendorSubtotal})
	})
}

func TestDiscardAndRelease(t *testing.T) {
	onBoth(t, marketShop, func(t *testing.T, s *testShop) {
		guest := s.guestWith("a", 4)
		first := s.prepare(guest)
		for _, want := range []bool{true, false} {
			released, err := s.ReleaseHold(s.ctx, first.CartID)
			require.NoError(t, err)
			assert.Equal(t, want, released)
		}
		assert.EqualValues(t, 10, s.sellable("a"))
		assert.NotEqual(t, first.ReservationBatchID, s.prepare(guest).ReservationBatchID)

		for range 2 {
			require.NoError(t, s.Discard(s.ctx, first.CartID))
		}
		assert.EqualValues(t, 10, s.sellable("a"))
		assert.Len(t, s.ok(s.GetCart(s.ctx, first.CartID)).Lines(), 1)
		require.ErrorIs(t, s.MarkConverted(s.ctx, first.CartID, "order"), cart.ErrConflict)

		sold := s.add(guest, "a", 1).CartID
		require.NoError(t, s.MarkConverted(s.ctx, sold, "order"))
		require.ErrorIs(t, s.Discard(s.ctx, sold), cart.ErrConflict)
	})
}

func TestTheSweep(t *testing.T) {
	onBoth(t, marketShop, func(t *testing.T, s *testShop) {
		s = s.with(func(c *cart.Config) { c.ReservationTTL = 3 * time.Hour })
		ann := customer("ann")
		s.add(ann, "a", 2)
		idle := s.ok(s.UpdateDetails(s.ctx, ann, cart.DetailsInput{Email: new("ann@example.com")}))
		s.prepare(s.guestWith("a", 1))
		s.guest()
		s.wait(time.Millisecond)
		s.guestWith("b", 1)
		s.wait(time.Hour)

		for _, want := range []int{1, 1, 0} {
			marked, err := s.AbandonIdle(s.ctx, time.Hour, 1)
			require.NoError(t, err)
			assert.Equal(t, want, marked, "neither the cart with a hold nor the one idle for just the hour")
		}
		event := s.events(idle.CartID)[2]
		assert.Equal(t, []any{cart.EventAbandoned, "ann", "ann@example.com", int64(2000), 1},
			[]any{event.Type, event.CustomerID, event.Email, event.Contents.Subtotal, len(event.Contents.Lines)})
	})
}

func TestPurges(t *testing.T) {
	onBoth(t, marketShop, func(t *testing.T, s *testShop) {
		s.guest()
		s.read(customer("ann"))
		kept, discarded := s.add(cart.Shopper{}, "a", 1).CartID, s.add(cart.Shopper{}, "a", 1).CartID
		s.wait(time.Hour)
		require.NoError(t, s.Discard(s.ctx, discarded))
		s.guest()
		s.wait(time.Hour)
		for _, c := range []struct {
			after            time.Duration
			discarded, empty int
		}{{2 * time.Hour, 0, 0}, {time.Hour, 0, 1}, {time.Minute, 1, 1}} {
			discarded, err := s.PurgeDiscarded(s.ctx, c.after)
			require.NoError(t, err)
			empty, err := s.PurgeEmpty(s.ctx, c.after)
			require.NoError(t, err)
			assert.Equal(t, []int{c.discarded, c.empty}, []int{discarded, empty}, c.after)
		}
		s.ok(s.GetCart(s.ctx, kept))
		assert.Equal(t, []int{2, 1}, []int{s.count("SELECT count(*) FROM cart_carts"), s.count("SELECT count(*) FROM cart_vendor_carts")})
	})
}

func TestEraseCustomer(t *testing.T) {
	onBoth(t, marketShop, func(t *testing.T, s *testShop) {
		personal := cart.DetailsInput{
			Notes: new("zelda's note"), Email: new("zelda@example.com"), Metadata: map[string]string{"device": "zelda's phone"},
			DeliveryAddress: &cart.Address{FirstName: "zelda", Country: "GB"},
		}
		zelda, guest := customer("zelda"), s.guestWith("a", 1)
		s.ok(s.UpdateDetails(s.ctx, guest, personal))
		s.abandonAll()
		s.merge(zelda, guest, "")
		sold := s.apply(zelda, "TEN").CartID
		require.NoError(t, s.MarkConverted(s.ctx, sold, "order"))
		s.add(zelda, "a", 2)
		open := s.prepare(zelda).CartID
		s.ok(s.AddLine(s.ctx, zelda, cart.LineInput{VariantID: "a"}, cart.InList(cart.KindSaved)))
		bobs := s.add(customer("bob"), "a", 1)

		for range 2 {
			require.NoError(t, s.EraseCustomer(s.ctx, "zelda"))
		}
		refused(t, cart.ErrNotFound)(s.GetCart(s.ctx, open))
		assert.EqualValues(t, 9, s.sellable("a"))
		assert.EqualValues(t, 900, s.ok(s.GetCart(s.ctx, sold)).Totals.Total)
		assert.Equal(t, bobs.CartID, s.read(customer("bob")).CartID)
		assert.Equal(t, 3, s.count("SELECT count(*) FROM cart_carts"))
		assert.Zero(t, s.count("SELECT count(*) FROM cart_carts WHERE customer_id || document LIKE '%zelda%'"))
		assert.Zero(t, s.count("SELECT count(*) FROM cart_coupon_uses WHERE customer_id = 'zelda'"))
		stream, err := json.Marshal(s.events(""))
		require.NoError(t, err)
		assert.Contains(t, string(stream), "bob")
		assert.NotContains(t, string(stream), "zelda")
		assert.NotContains(t, string(stream), "ct_", "no event holds a token")
	})
}

func TestNothingCrossesTenants(t *testing.T) {
	onBoth(t, marketShop, func(t *testing.T, s *testShop) {
		_, err := s.data.Import(s.ctx, strings.NewReader(`{"currency": "JPY", "variants": [{"id": "a", "price": 7, "stock": 1}]}`), ports.ImportOptions{Tenant: "japan"})
		require.NoError(t, err)
		japan, guest := s.ForTenant("japan"), s.guestWith("a", 10)
		here := s.prepare(guest)
		s.add(customer("ann"), "b", 1)

		there := s.ok(japan.AddLine(s.ctx, guest, cart.LineInput{VariantID: "a"}))
		assert.Equal(t, []any{"JPY", int64(7)}, []any{there.Currency, there.Totals.Total})
		assert.Empty(t, s.ok(japan.Current(s.ctx, customer("ann"))).Bags)
		refused(t, cart.ErrNotFound)(japan.GetCart(s.ctx, here.CartID))
		refused(t, cart.ErrDiscountNotValid)(japan.ApplyCoupon(s.ctx, customer("ann"), "TEN"))
		require.NoError(t, japan.MarkConverted(s.ctx, there.CartID, "order"))
		require.NoError(t, japan.EraseCustomer(s.ctx, "ann"))
		assert.Len(t, s.read(customer("ann")).Lines(), 1)
		for _, unknown := range []string{"mars", "\x00"} {
			refused(t, cart.ErrTenantNotFound)(s.ForTenant(unknown).Current(s.ctx, guest))
		}
	})
}

func TestACartFromANewerVersionIsLeftAlone(t *testing.T) {
	onBoth(t, marketShop, func(t *testing.T, s *testShop) {
		guest := s.guestWith("a", 1)
		const newer = `{"lines":{"reshaped":true},"format":99}`
		_, err := s.db.ExecContext(s.ctx, "UPDATE cart_carts SET document = ?", newer)
		require.NoError(t, err)
		assert.Contains(t, refused(t, cart.ErrInternal)(s.Clear(s.ctx, guest)).Message, "format 99, from a newer Cartwright")

		s.guestWith("a", 1)
		s.wait(2 * time.Hour)
		marked, err := s.AbandonIdle(s.ctx, time.Hour, 10)
		require.ErrorIs(t, err, cart.ErrInternal)
		assert.Equal(t, 1, marked, "the sweep goes on past it")
		assert.Equal(t, 1, s.count("SELECT count(*) FROM cart_carts WHERE document = ? AND status = 'active'", newer))
	})
}
