package cart_test

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/storage/storagetest"
)

func TestAListsTokenDoesNotStandForTheCartInAMove(t *testing.T) {
	onBoth(t, linesShop, func(t *testing.T, s *testShop) {
		ann, apple := customer("ann"), cart.LineInput{VariantID: "a"}
		saved := s.ok(s.AddLine(s.ctx, ann, apple, cart.InList(cart.KindSaved)))
		wishlist := s.ok(s.Current(s.ctx, ann, cart.InList(cart.KindWishlist)))
		toCart := cart.MoveInput{LineID: lineOf(t, saved, "a").ID, From: cart.KindSaved, To: cart.KindCart}
		for _, list := range []*cart.View{saved, wishlist} {
			ann.Token = list.CartToken
			refused(t, cart.ErrValidation)(s.Move(s.ctx, ann, toCart, cart.ByToken()))
		}
	})
}

func TestATenantSharesNoMemoryWithItsPort(t *testing.T) {
	tenants := cart.TenantMap{cart.DefaultTenant: {PublicPriceLists: []string{"sale"}}}
	s := openShop(t, storagetest.SQLite(t), linesShop).with(func(c *cart.Config) { c.Tenants = tenants })
	tenant, err := s.Tenant(s.ctx)
	require.NoError(t, err)
	tenant.PublicPriceLists[0] = "trade"
	assert.Equal(t, []string{"sale"}, tenants[cart.DefaultTenant].PublicPriceLists)
}

func TestALineOutsideItsBoundsHasANotice(t *testing.T) {
	onBoth(t, linesShop, func(t *testing.T, s *testShop) {
		ann, saved := customer("ann"), cart.InList(cart.KindSaved)
		assert.Empty(t, s.add(ann, "five", 3).Notices)
		s.ok(s.AddLine(s.ctx, ann, cart.LineInput{VariantID: "five", Quantity: 3}, saved))

		s.change(`{"variants": [{"id": "five", "minQuantityPerCart": 4}]}`)
		assert.Equal(t, []cart.NoticeCode{cart.NoticeBelowMinQuantity}, noticeCodes(s.read(ann)))
		s.change(`{"variants": [{"id": "five", "minQuantityPerCart": null, "maxQuantityPerCart": 2, "stock": 1}]}`)
		assert.Equal(t, []cart.NoticeCode{cart.NoticeInsufficientInventory, cart.NoticeAboveMaxQuantity}, noticeCodes(s.read(ann)))
		assert.Empty(t, s.ok(s.Current(s.ctx, ann, saved)).Notices, "lists have no bounds")
	})
}

// Only PostgreSQL lets another writer in while a transaction is open.
func TestAMergeThatLosesARaceInATransactionKeepsTheGuestsLines(t *testing.T) {
	s := openShop(t, storagetest.Postgres(t), linesShop)
	ann, raced := s.signedIn(), false
	overtaken := s.with(func(c *cart.Config) {
		catalog := c.Catalog
		c.Catalog = cart.CatalogFunc(func(ctx context.Context, req cart.CatalogRequest) ([]cart.Variant, error) {
			if !raced {
				raced = true
				s.add(customer("ann"), "b", 1)
			}
			return catalog.Variants(ctx, req)
		})
	})
	require.NoError(t, s.db.Store.Transact(s.ctx, func(ctx context.Context) error {
		_, err := overtaken.Current(ctx, ann)
		return err
	}))
	assert.Equal(t, map[string]int64{"a": 2, "b": 1}, paid(s.read(customer("ann"))))
}
