package cart_test

import (
	"context"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/cartwright/cartwright/cart"
)

const detailsShop = `{"taxInclusive": false, "vendors": [{"id": "default", "taxes": [{"type": "Sales", "rate": 7.25, "country": "US", "region": "CA"}]}],
	"variants": [{"id": "a", "price": 1000}]}`

func TestDetailsAreSetAndCleared(t *testing.T) {
	onBoth(t, detailsShop, func(t *testing.T, s *testShop) {
		guest := s.guest()
		in := cart.DetailsInput{
			Notes: new(`O'Brien said "?0"; --`), Email: new("a@example.com"), Metadata: map[string]string{"a": "1", "b": "2"},
			BillingAddress: &cart.Address{City: "Leeds", Country: "gb"},
		}
		view := s.ok(s.UpdateDetails(s.ctx, guest, in))
		want := cart.Details{Notes: *in.Notes, Email: *in.Email, Metadata: in.Metadata, BillingAddress: &cart.Address{City: "Leeds", Country: "GB"}}
		assert.Equal(t, want, s.read(guest).Details)
		assert.Equal(t, view, s.ok(s.UpdateDetails(s.ctx, guest, in)), "the same details are no change")

		view = s.ok(s.UpdateDetails(s.ctx, guest, cart.DetailsInput{Notes: new(""), BillingAddress: &cart.Address{}, AddMetadata: map[string]string{"b": "3"}}))
		assert.Equal(t, cart.Details{Email: *in.Email, Metadata: map[string]string{"a": "1", "b": "3"}}, view.Details)

		for path, bad := range map[string]cart.DetailsInput{
			"notes":                   {Notes: new("\x00")},
			"email":                   {Email: new("Ann <a@example.com>")},
			"metadata":                {Metadata: map[string]string{"a": strings.Repeat("x", 4096)}},
			"deliveryAddress.country": {DeliveryAddress: &cart.Address{Country: "UK"}},
			"billingAddress.country":  {BillingAddress: &cart.Address{City: "Leeds"}},
			"billingAddress.city":     {BillingAddress: &cart.Address{City: "\xff", Country: "GB"}},
			"deliveryAddressId":       {DeliveryAddressID: new("home"), DeliveryAddress: &cart.Address{Country: "GB"}},
		} {
			assert.Equal(t, path, refused(t, cart.ErrValidation)(s.UpdateDetails(s.ctx, guest, bad)).Fields[0].Path)
		}
		assert.Equal(t, view, s.read(guest))
	})
}

func TestPreviewWritesNothing(t *testing.T) {
	onBoth(t, detailsShop, func(t *testing.T, s *testShop) {
		guest, in := s.guestWith("a", 1), cart.DetailsInput{DeliveryAddress: &cart.Address{Country: "US", State: "CA"}}
		s.add(customer("ann"), "a", 1)
		const revisions = "SELECT sum(revision) FROM cart_carts"
		before := s.count(revisions)
		assert.EqualValues(t, 1073, s.ok(s.Preview(s.ctx, guest, in)).Totals.Total, "72.5 rounds up")
		signedIn := s.ok(s.Preview(s.ctx, cart.Shopper{CustomerID: "ann", Token: guest.Token}, in))
		assert.Equal(t, []any{int64(2145), guest.Token}, []any{signedIn.Totals.Total, signedIn.CartToken})
		s.ok(s.Preview(s.ctx, cart.Shopper{}, in))
		assert.Equal(t, before, s.count(revisions))
	})
}

// addressBook holds addresses by customer and address id.
type addressBook map[[2]string]cart.Address

func (b addressBook) Address(_ context.Context, req cart.AddressRequest) (cart.Address, error) {
	address, found := b[[2]string{req.CustomerID, req.AddressID}]
	if !found {
		return address, cart.ErrNotFound
	}
	return address, nil
}

func TestAnAddressIsResolvedOnEachRead(t *testing.T) {
	onBoth(t, detailsShop, func(t *testing.T, s *testShop) {
		home, ann := [2]string{"ann", "home"}, customer("ann")
		book, in := addressBook{home: {Country: "us", State: "CA"}}, cart.DetailsInput{DeliveryAddressID: new("home")}
		s = s.with(func(c *cart.Config) { c.Addresses = book })
		refused(t, cart.ErrNotFound)(s.UpdateDetails(s.ctx, customer("bob"), in))
		refused(t, cart.ErrNotFound)(s.UpdateDetails(s.ctx, cart.Shopper{}, in))

		s.add(ann, "a", 1)
		assert.EqualValues(t, 1073, s.ok(s.UpdateDetails(s.ctx, ann, in)).Totals.Total)
		book[home] = cart.Address{Country: "US", State: "OR"}
		view := s.read(ann)
		assert.Equal(t, []any{int64(1000), &cart.Address{ID: "home", Country: "US", State: "OR"}}, []any{view.Totals.Total, view.DeliveryAddress})

		delete(book, home)
		assert.Nil(t, s.read(ann).DeliveryAddress)
		refused(t, cart.ErrNotFound)(s.Checkout(s.ctx, ann))
	})
}
