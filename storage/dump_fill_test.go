package storage_test

import (
	"os"
	"strings"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/events"
	"github.com/cartwright/cartwright/ports"
)

var engravedMug = cart.LineInput{
	VariantID: "mug", Quantity: 1, Options: []byte(`{"text": "Zoë's \"<mug>\"", "size": {"ml": 350.10}, "serial": 12345678901234567890}`),
	Attribution: &cart.Attribution{ID: "spring", Type: "campaign"},
}

// fill stores every kind of data, over three days that cross a month's end.
func (s *dumpShop) fill() {
	t, ctx := s.t, s.t.Context()
	s.Carts, s.now = map[string]dumpedCart{}, dumpTime.AddDate(0, 0, -3)
	s.load("", string(must(os.ReadFile("testdata/dump_shop.json"))(t)))
	s.load("tokyo", `{"currency": "JPY", "variants": [{"id": "mug", "price": 1500, "stock": 5}]}`)
	must(s.db.Store.RetainEvents(ctx, events.Retention{Now: s.now, Before: s.now.AddDate(0, -3, 0), SeenSince: s.now}))(t)

	s.fillClosedCarts()
	require.Positive(t, must(s.db.Store.RollUpEvents(ctx))(t))
	s.NextEventID = s.deliver(5)

	s.now = dumpTime.Add(-2 * time.Hour)
	s.fillCustomer()
	s.checkOut(s.start("lapsed", cart.Shopper{}, "vase", 3))
	s.load("", `{"variants": [{"id": "urn", "price": 3300}]}`)
	require.NoError(t, ports.Delete[ports.Variant](ctx, s.shop, "", "retired"))
	require.Positive(t, must(s.db.Store.PublishEvents(ctx))(t))

	// The events from here on stay in the queue.
	s.now = dumpTime.Add(-time.Minute)
	s.fillGuest()
	s.fillHolds()
	s.keep("empty", "")(s.service.Current(ctx, cart.Shopper{}))
	s.keep("other tenant", "tokyo")(s.service.ForTenant("tokyo").AddLine(ctx, cart.Shopper{CustomerID: "ada"}, engravedMug))
	s.now = dumpTime
}

func (s *dumpShop) load(tenant, file string) {
	must(s.shop.Import(s.t.Context(), strings.NewReader(file), ports.ImportOptions{Tenant: tenant}))(s.t)
}

// keep names the cart that a call returns.
func (s *dumpShop) keep(name, tenant string) func(*cart.View, error) {
	return func(view *cart.View, err error) {
		require.NoError(s.t, err, name)
		s.Carts[name] = dumpedCart{tenant, view.CartID, view.CartToken, view.CustomerID, view.Kind}
	}
}

// start makes a cart with one line, and returns the shopper with its token.
func (s *dumpShop) start(name string, shopper cart.Shopper, variantID string, quantity int64) cart.Shopper {
	s.keep(name, "")(s.service.AddLine(s.t.Context(), shopper, cart.LineInput{VariantID: variantID, Quantity: quantity}))
	shopper.Token = s.Carts[name].Token
	return shopper
}

func (s *dumpShop) add(shopper cart.Shopper, variantID string, quantity int64) {
	must(s.service.AddLine(s.t.Context(), shopper, cart.LineInput{VariantID: variantID, Quantity: quantity}))(s.t)
}

func (s *dumpShop) checkOut(shopper cart.Shopper) {
	must(s.service.Checkout(s.t.Context(), shopper))(s.t)
}

func (s *dumpShop) fillClosedCarts() {
	t, ctx := s.t, s.t.Context()
	buyer := s.start("converted", cart.Shopper{CustomerID: "ada"}, "vase", 1)
	s.add(buyer, "mug", 3)
	s.add(buyer, "tea", 3)
	s.add(buyer, "urn", 1)
	must(s.service.ApplyCoupon(ctx, buyer, "TWICE"))(t)
	must(s.service.PlaceOrder(ctx, buyer, cart.OrderInput{OrderID: "order-1", Details: cart.DetailsInput{Email: new("ada@example.com")}}))(t)

	erased := s.start("erased", cart.Shopper{CustomerID: "eve"}, "tea", 1)
	must(s.service.PlaceOrder(ctx, erased, cart.OrderInput{OrderID: "order-0"}))(t)
	require.NoError(t, s.service.EraseCustomer(ctx, "eve"))

	s.start("discarded", cart.Shopper{}, "mug", 1)
	require.NoError(t, s.service.Discard(ctx, s.Carts["discarded"].ID))

	idle := s.start("abandoned", cart.Shopper{CustomerID: "bob"}, "mug", 2)
	must(s.service.UpdateDetails(ctx, idle, cart.DetailsInput{Email: new("bob@example.com")}))(t)
	back := s.start("recovered", cart.Shopper{}, "tea", 1)
	s.now = s.now.AddDate(0, 0, 2)
	require.Equal(t, 2, must(s.service.AbandonIdle(ctx, 24*time.Hour, 10))(t))
	must(s.service.Recover(ctx, cart.Shopper{}, back.Token))(t)
}

// fillCustomer leaves a cart that took over a guest's, with lines that the shop then changes, and each list.
func (s *dumpShop) fillCustomer() {
	t, ctx := s.t, s.t.Context()
	ada := cart.Shopper{CustomerID: "ada", Platform: cart.PlatformApp, PriceList: "trade", TaxExempt: true}
	s.start("customer", ada, "mug", 4)
	s.add(ada, "urn", 1)
	s.add(ada, "retired", 1)
	guest := s.start("merged away", cart.Shopper{}, "tea", 3)
	must(s.service.Merge(ctx, ada, cart.MergeInput{GuestCartToken: guest.Token}))(t)
	must(s.service.DeclineGift(ctx, ada, "thanks"))(t)
	must(s.service.RemoveCoupon(ctx, ada, "APP"))(t)
	must(s.service.UpdateDetails(ctx, ada, cart.DetailsInput{Invoice: new(true)}))(t)
	for _, kind := range []cart.Kind{cart.KindWishlist, cart.KindSaved, cart.KindQuote} {
		s.keep(string(kind), "")(s.service.AddLine(ctx, cart.Shopper{CustomerID: "ada"}, engravedMug, cart.InList(kind)))
	}
}

func (s *dumpShop) fillGuest() {
	t, ctx := s.t, s.t.Context()
	guest := s.start("guest", cart.Shopper{}, "mug", 2)
	must(s.service.AddLine(ctx, guest, engravedMug, cart.IdempotencyKey("engrave")))(t)
	s.add(guest, "tea", 3)
	must(s.service.PickGift(ctx, guest, "choice", "spoon"))(t)
	must(s.service.ApplyCoupon(ctx, guest, "grün/10%"))(t)
	must(s.service.UpdateDetails(ctx, guest, cart.DetailsInput{
		Notes: new("Ring twice;\n-- it's 2\\3"), Email: new("zoe@example.com"), Metadata: map[string]string{"source": "mail"}, GiftWrap: new(true),
		DeliveryAddress: &cart.Address{
			FirstName: "Zoë", LastName: "Roux", Company: "Roux SA", FullAddress: "1 rue Haute", Line2: "Cour B", City: "Lyon",
			State: "ARA", Pincode: "69001", Country: "FR", Phone: "+33 1 99 00 00 00", Email: "post@example.com",
		},
		BillingAddress: &cart.Address{Country: "DE"},
	}))(t)
}

func (s *dumpShop) fillHolds() {
	holder := s.start("held", cart.Shopper{CustomerID: "cy"}, "vase", 2)
	must(s.service.ApplyCoupon(s.t.Context(), holder, "TWICE"))(s.t)
	s.checkOut(holder)

	editor := s.start("stale", cart.Shopper{Platform: cart.PlatformApp}, "mug", 1)
	s.checkOut(editor)
	s.add(editor, "mug", 1)
}
