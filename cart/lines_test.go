package cart_test

import (
	"encoding/json"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/ports"
)

const linesShop = `{"variants": [{"id": "a", "name": "Apple", "price": 1000}, {"id": "b", "name": "Bean", "vendorId": "v", "price": 2000},
	{"id": "five", "price": 100, "stock": 5}, {"id": "bounded", "price": 100, "minQuantityPerCart": 2, "maxQuantityPerCart": 4}],
	"discounts": [{"id": "1", "code": "TEN", "discountType": "PERCENTAGE", "value": 10},
		{"id": "2", "code": "BIG", "discountType": "FIXED", "value": 100, "minOrderAmount": 3000}]}`

func TestAFreshCart(t *testing.T) {
	onBoth(t, linesShop, func(t *testing.T, s *testShop) {
		for _, token := range []string{"", "nonsense\x00", "ct_" + strings.Repeat("0", 32)} {
			view := s.read(cart.Shopper{Token: token})
			assert.Regexp(t, `^ct_[0-9a-f]{32}$`, view.CartToken)
			assert.NotEqual(t, token, view.CartToken)
			assert.EqualValues(t, 7, uuid.MustParse(view.CartID).Version())
			assert.Equal(t, []any{int64(0), cart.StatusActive, cart.PlatformWeb, "USD", opening}, []any{view.Version, view.Status, view.Platform, view.Currency, view.CreatedAt})
		}
		refusal := refused(t, cart.ErrNotFound)(s.AddLine(s.ctx, cart.Shopper{}, cart.LineInput{VariantID: "none"}))
		assert.Equal(t, refusal.CartToken, s.read(cart.Shopper{Token: refusal.CartToken}).CartToken, "a refusal's token is a real cart's")
		assert.NotContains(t, refusal.Error(), refusal.CartToken)
	})
}

func TestClientsThatNameTheirCarts(t *testing.T) {
	onBoth(t, linesShop, func(t *testing.T, s *testShop) {
		named := cart.Shopper{Token: "ct_" + strings.Repeat("5a", 16)}
		refused(t, cart.ErrNotFound)(s.Current(s.ctx, named, cart.MustExist()))
		assert.Equal(t, named.Token, s.ok(s.Current(s.ctx, named, cart.KeepToken())).CartToken)
		assert.Equal(t, cart.StatusDiscarded, s.ok(s.Delete(s.ctx, named, cart.MustExist())).Status)
		refused(t, cart.ErrNotFound)(s.Current(s.ctx, named, cart.KeepToken()))
		refused(t, cart.ErrValidation)(s.Current(s.ctx, cart.Shopper{Token: "mine"}, cart.KeepToken()))
		assert.Equal(t, 1, s.count("SELECT count(*) FROM cart_carts"))
	})
}

func TestEditsRaiseTheVersionAndEmitEvents(t *testing.T) {
	onBoth(t, linesShop, func(t *testing.T, s *testShop) {
		guest := s.guestWith("a", 1)
		s.add(guest, "b", 1)
		view := s.add(guest, "a", 2)
		assert.Equal(t, []string{"default", "v"}, []string{view.Bags[0].VendorID, view.Bags[1].VendorID}, "the larger bag comes first")
		apple := lineOf(t, view, "a").ID
		s.wait(time.Minute)
		assert.Equal(t, view, s.ok(s.SetQuantity(s.ctx, guest, apple, 3)), "setting the same quantity changes nothing")
		s.ok(s.RemoveLine(s.ctx, guest, apple))
		refused(t, cart.ErrNotFound)(s.RemoveLine(s.ctx, guest, apple))
		refused(t, cart.ErrValidation)(s.SetQuantity(s.ctx, guest, lineOf(t, view, "b").ID, 0))
		s.add(guest, "five", 1)
		view = s.ok(s.Clear(s.ctx, guest))
		assert.Equal(t, []any{int64(6), opening.Add(time.Minute)}, []any{view.Version, view.LastActivityAt})

		assert.Equal(t, []cart.EventType{
			cart.EventCreated, cart.EventItemAdded, cart.EventItemAdded, cart.EventQuantityChanged,
			cart.EventItemRemoved, cart.EventItemAdded, cart.EventItemRemoved, cart.EventItemRemoved,
		}, s.eventTypes(view.CartID))
		events := s.events(view.CartID)
		assert.Equal(t, &cart.EventLine{ID: apple, Type: cart.LineProduct, VariantID: "a", VendorID: "default", Name: "Apple", Quantity: 3, PreviousQuantity: 1}, events[3].Line)
		assert.Equal(t, [][]string{{"default"}, {"v"}, nil}, [][]string{events[1].NewVendorIDs, events[2].NewVendorIDs, events[5].NewVendorIDs})
	})
}

func TestOptionsMakeALine(t *testing.T) {
	onBoth(t, linesShop, func(t *testing.T, s *testShop) {
		for _, c := range []struct {
			first, second string
			lines         int
		}{
			{`{"a":1,"b":2}`, `{ "b": 2, "a": 1 }`, 1},
			{`{"a":{"x":"<é>","y":[1]}}`, `{"a":{"y":[1],"x":"\u003c\u00e9>"}}`, 1},
			{`{"a":"1,b:2"}`, `{"a":"1","b":"2"}`, 2},
			{`{"n":9007199254740993}`, `{"n":9007199254740992}`, 2},
			{`{"a":[1,2]}`, `{"a":[2,1]}`, 2},
			{``, `null`, 1},
			{`{}`, ``, 1},
		} {
			guest := s.guest()
			s.ok(s.addWith(guest, "a", 1, c.first))
			assert.Len(t, s.ok(s.addWith(guest, "a", 1, c.second)).Lines(), c.lines, "%s then %s", c.first, c.second)
		}

		const digits = `{"n":0.10000000000000000000000000001e400,"s":"it's ?0 \\u0000"}`
		id := s.ok(s.addWith(cart.Shopper{}, "a", 1, digits)).CartID
		require.NoError(t, s.MarkConverted(s.ctx, id, "order"))
		assert.Equal(t, digits, string(s.ok(s.GetCart(s.ctx, id)).Lines()[0].Options))
		assert.Equal(t, 1, s.count("SELECT count(*) FROM cart_lines WHERE cart_id = ? AND options LIKE '%e400%'", id))
	})
}

func TestBadLinesNameTheirField(t *testing.T) {
	onBoth(t, linesShop, func(t *testing.T, s *testShop) {
		guest := s.guest()
		nested := func(levels int) string { return strings.Repeat(`{"a":`, levels) + "1" + strings.Repeat("}", levels) }
		sized := func(bytes int) string { return `{"a":"` + strings.Repeat("<", bytes-len(`{"a":""}`)) + `"}` }
		for _, options := range []string{`[]`, `"a"`, `{`, `{}{}`, `{"a":"\u0000"}`, `{"\ud800":1}`, "{\"a\":\"\xff\"}", nested(9), sized(4097)} {
			assert.Equal(t, "options", refused(t, cart.ErrValidation)(s.addWith(guest, "a", 1, options)).Fields[0].Path, options)
		}
		for _, id := range []string{"", "a\x00", "\xff", strings.Repeat("a", 256)} {
			assert.Equal(t, "variantId", refused(t, cart.ErrValidation)(s.addWith(guest, id, 1, "")).Fields[0].Path)
		}
		refused(t, cart.ErrValidation)(s.Current(s.ctx, cart.Shopper{Platform: "fridge"}))
		refused(t, cart.ErrValidation)(s.Current(s.ctx, customer("a\x00")))
		assert.Zero(t, s.read(guest).Version)
		for _, options := range []string{nested(8), sized(4096), `{"a":"\ud83d\ude00"}`} {
			s.ok(s.addWith(guest, "a", 1, options))
		}
	})
}

func TestBoundsApplyToAVariantsSum(t *testing.T) {
	onBoth(t, linesShop, func(t *testing.T, s *testShop) {
		guest := s.guest()
		s.ok(s.addWith(guest, "five", 3, `{"engraving": "X"}`))
		details := refused(t, cart.ErrInsufficientInventory)(s.addWith(guest, "five", 3, `{"engraving": "Y"}`)).Details
		assert.Equal(t, cart.ErrorDetails{VariantID: "five", Name: "five", Available: new(int64(5)), Requested: 6}, details)

		refused(t, cart.ErrBelowMinQuantity)(s.addWith(guest, "bounded", 1, ""))
		s.add(guest, "bounded", 3)
		s.ok(s.addWith(guest, "bounded", 1, `{"a": 1}`))
		refused(t, cart.ErrAboveMaxQuantity)(s.addWith(guest, "bounded", 1, `{"a": 2}`))

		s.change(`{"variants": [{"id": "five", "stock": 0}]}`)
		s.add(guest, "a", 1) // A problem on one line blocks no other.
	})
}

func TestALineOutlivesItsVariant(t *testing.T) {
	onBoth(t, linesShop, func(t *testing.T, s *testShop) {
		guest := s.guestWith("a", 1)
		s.add(guest, "b", 1)
		s.apply(guest, "BIG")
		require.NoError(t, ports.Delete[ports.Variant](s.ctx, s.data, "", "b"))

		view := s.read(guest)
		gone := lineOf(t, view, "b")
		assert.Equal(t, []any{int64(1000), false, "Bean"}, []any{view.Totals.Total, gone.Available, gone.Name})
		assert.Equal(t, []cart.NoticeCode{cart.NoticeCouponRemoved, cart.NoticeLineUnavailable}, noticeCodes(view))
		assert.Equal(t, "b", refused(t, cart.ErrLineUnavailable)(s.Checkout(s.ctx, guest)).Details.VariantID)
		s.ok(s.RemoveLine(s.ctx, guest, gone.ID))

		s.change(`{"variants": [{"id": "a", "vendorId": "new"}]}`)
		assert.Equal(t, "new", s.prepare(guest).Bags[0].VendorID)
	})
}

func TestBatch(t *testing.T) {
	onBoth(t, linesShop, func(t *testing.T, s *testShop) {
		guest, x, y := s.guestWith("a", 1), json.RawMessage(`{"e":"X"}`), json.RawMessage(`{"e":"Y"}`)
		view := s.ok(s.Batch(s.ctx, guest, []cart.Operation{
			{Op: cart.OpApplyCoupon, Code: "big"},
			{Op: cart.OpSet, VariantID: "a", Quantity: 3},
			{Op: cart.OpSet, VariantID: "five", Options: x, Quantity: 5},
			{Op: cart.OpAdd, VariantID: "bounded"},
			{Op: cart.OpAdd, VariantID: "bounded"},
			{Op: cart.OpSet, VariantID: "b"},
		}))
		assert.Equal(t, map[string]int64{"a": 3, "five": 5, "bounded": 2}, paid(view))
		assert.Equal(t, []int64{2, 3600}, []int64{view.Version, view.Totals.Total})

		view = s.ok(s.Batch(s.ctx, guest, []cart.Operation{
			{Op: cart.OpAdd, VariantID: "five", Options: y, Quantity: 5},
			{Op: cart.OpSet, LineID: lineOf(t, view, "five").ID},
			{Op: cart.OpRemoveCoupon, Code: "BIG"},
		}))
		assert.Equal(t, string(y), string(lineOf(t, view, "five").Options), "stock is judged on the outcome")

		refusal := refused(t, cart.ErrInsufficientInventory)(s.Batch(s.ctx, guest, []cart.Operation{
			{Op: cart.OpAdd, VariantID: "a"},
			{Op: cart.OpAdd, VariantID: "five"},
			{Op: cart.OpApplyCoupon, Code: "NONE"},
			{Op: cart.OpAdd, VariantID: "none"},
		}))
		failed := map[int]cart.Code{}
		for _, field := range refusal.Fields {
			failed[*field.Index] = field.Code
		}
		assert.Equal(t, map[int]cart.Code{1: cart.ErrInsufficientInventory, 2: cart.ErrDiscountNotValid, 3: cart.ErrNotFound}, failed)
		refusal = refused(t, cart.ErrValidation)(s.Batch(s.ctx, guest, []cart.Operation{{Op: cart.OpAdd, VariantID: "a"}, {Op: "drop"}}))
		assert.Equal(t, "operations[1].op", refusal.Fields[0].Path)
		assert.Equal(t, view, s.read(guest))
	})
}

func TestLimitsAreConfigurable(t *testing.T) {
	onBoth(t, linesShop, func(t *testing.T, s *testShop) {
		s = s.with(func(c *cart.Config) { c.Limits = cart.Limits{Lines: 2, Coupons: 1, BatchOperations: 1, NotesLength: 2} })
		ann, add := customer("ann"), cart.Operation{Op: cart.OpAdd, VariantID: "a"}
		s.ok(s.Batch(s.ctx, ann, []cart.Operation{add}))
		s.add(ann, "b", 1)
		s.apply(ann, "TEN")
		s.ok(s.UpdateDetails(s.ctx, ann, cart.DetailsInput{Notes: new("éé")}))
		for want, refusal := range map[string]cart.Error{
			"lines must not pass the limit of 2 lines":           refused(t, cart.ErrValidation)(s.addWith(ann, "five", 1, "")),
			"coupons must not pass the limit of 1 coupons":       refused(t, cart.ErrValidation)(s.ApplyCoupon(s.ctx, ann, "BIG")),
			"operations must not pass the limit of 1 operations": refused(t, cart.ErrValidation)(s.Batch(s.ctx, ann, []cart.Operation{add, add})),
			"notes must not pass the limit of 2 characters":      refused(t, cart.ErrValidation)(s.UpdateDetails(s.ctx, ann, cart.DetailsInput{Notes: new("abc")})),
		} {
			assert.Equal(t, want, refusal.Message)
		}
		merged := s.merge(ann, s.guestWith("five", 1), "")
		assert.Equal(t, []cart.NoticeCode{cart.NoticeQuantityCapped}, noticeCodes(&merged.View), "a full cart never blocks signing in")
	})
}

func TestLists(t *testing.T) {
	onBoth(t, linesShop, func(t *testing.T, s *testShop) {
		ann, wishlist := customer("ann"), cart.InList(cart.KindWishlist)
		from := &cart.Attribution{ID: "r", Type: "ad"}
		list := s.ok(s.AddLine(s.ctx, ann, cart.LineInput{VariantID: "five", Quantity: 9, Options: json.RawMessage(`{"e":1}`), Attribution: from}, wishlist))
		wished := list.Lines()[0]
		assert.Equal(t, []any{cart.KindWishlist, int64(900), 0}, []any{list.Kind, list.Totals.Total, len(list.Notices)})

		toCart := cart.MoveInput{LineID: wished.ID, From: cart.KindWishlist, To: cart.KindCart}
		refused(t, cart.ErrInsufficientInventory)(s.Move(s.ctx, ann, toCart))
		s.ok(s.SetQuantity(s.ctx, ann, wished.ID, 2, wishlist))
		moved := s.ok(s.Move(s.ctx, ann, toCart)).Lines()[0]
		assert.Equal(t, []any{int64(2), wished.Options, from}, []any{moved.Quantity, moved.Options, moved.Attribution})
		assert.Empty(t, s.ok(s.Current(s.ctx, ann, wishlist)).Bags)

		assert.Empty(t, s.ok(s.Move(s.ctx, ann, cart.MoveInput{LineID: moved.ID, From: cart.KindCart, To: cart.KindSaved})).Bags)
		quote := s.ok(s.Move(s.ctx, ann, cart.MoveInput{LineID: moved.ID, From: cart.KindSaved, To: cart.KindQuote}))
		assert.Equal(t, []any{cart.KindQuote, int64(200)}, []any{quote.Kind, quote.Totals.Total})

		s.abandonAll()
		assert.Equal(t, quote.CartID, s.ok(s.Current(s.ctx, ann, cart.InList(cart.KindQuote))).CartID)
		assert.Empty(t, s.events(quote.CartID))
		assert.Empty(t, s.read(cart.Shopper{CustomerID: "ann", Token: quote.CartToken}).Bags)
		refused(t, cart.ErrConflict)(s.PrepareCheckout(s.ctx, quote.CartID))
		refused(t, cart.ErrValidation)(s.ApplyCoupon(s.ctx, ann, "TEN", wishlist))
		refused(t, cart.ErrValidation)(s.Current(s.ctx, ann, cart.InList("cart")))
		refused(t, cart.ErrUnauthorized)(s.Current(s.ctx, cart.Shopper{}, wishlist))
	})
}

func TestByTokenNeitherAdoptsNorMerges(t *testing.T) {
	onBoth(t, linesShop, func(t *testing.T, s *testShop) {
		own := s.add(customer("ann"), "a", 1)
		list := s.ok(s.Current(s.ctx, customer("ann"), cart.InList(cart.KindQuote)))
		withGuests := cart.Shopper{CustomerID: "ann", Token: s.guestWith("b", 1).Token}
		assert.Empty(t, s.ok(s.Current(s.ctx, withGuests, cart.ByToken())).CustomerID)
		assert.Equal(t, cart.KindQuote, s.ok(s.Current(s.ctx, cart.Shopper{CustomerID: "ann", Token: list.CartToken}, cart.ByToken())).Kind)
		for _, stranger := range []cart.Shopper{{Token: own.CartToken}, {CustomerID: "bob", Token: list.CartToken}, customer("ann")} {
			refused(t, cart.ErrNotFound)(s.Current(s.ctx, stranger, cart.ByToken()))
		}

		bought := s.ok(s.PlaceOrder(s.ctx, withGuests, cart.OrderInput{OrderID: "order"}, cart.ByToken()))
		assert.Equal(t, []any{"ann", int64(2000)}, []any{bought.CustomerID, bought.Totals.Total})
		assert.Equal(t, own, s.read(customer("ann")))
	})
}

func TestDropUnavailable(t *testing.T) {
	onBoth(t, linesShop, func(t *testing.T, s *testShop) {
		guest := s.guestWith("a", 1)
		s.add(guest, "b", 1)
		s.change(`{"variants": [{"id": "a", "active": false}]}`)
		assert.Equal(t, map[string]int64{"b": 1}, paid(s.ok(s.Current(s.ctx, guest, cart.DropUnavailable()))))
		assert.Equal(t, map[string]int64{"b": 1}, paid(s.read(guest)))
	})
}
