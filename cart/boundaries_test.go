package cart_test

import (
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
