package carttest

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
)

// InventoryHarness is an inventory under test.
type InventoryHarness struct {
	Inventory cart.Inventory
	// SetStock sets a variant's units on hand, and creates the variant if need be.
	SetStock func(tenant, variantID string, onHand int64) error
	// Store is the store whose transactions the inventory joins. Leave it nil for one in another system.
	Store cart.Store
	// SingleTenant leaves out the tests that need a tenant other than [cart.DefaultTenant].
	SingleTenant bool
}

// TestInventory checks that an inventory never oversells, also in a race; that its holds are all or nothing
// and lapse by the request's clock; and that a repeated call changes nothing. Each subtest calls newHarness
// for an empty inventory.
func TestInventory(t *testing.T, newHarness func(t *testing.T) InventoryHarness) {
	testHolds(t, func(t *testing.T) *holder { return newHarness(t).holder(t) })
	t.Run("Stock", func(t *testing.T) { testStock(t, newHarness(t)) })
	t.Run("Quantities", func(t *testing.T) { testQuantities(t, newHarness(t)) })
}

func (harness InventoryHarness) holder(t *testing.T) *holder {
	port := harness.Inventory
	return &holder{
		T: t, hold: port.HoldStock, release: port.ReleaseStock, commit: port.CommitStock,
		refusal: cart.ErrInsufficientInventory, store: harness.Store, singleTenant: harness.SingleTenant,
		supply: func(tenant, variantID string, count int64) {
			require.NoError(t, harness.SetStock(tenant, variantID, count))
		},
		put: func(hold *cart.Hold, variantID string) {
			hold.Items = append(hold.Items, cart.HeldItem{VariantID: variantID, Quantity: 1})
		},
	}
}

func testStock(t *testing.T, harness InventoryHarness) {
	h := harness.holder(t)
	for variantID, count := range map[string]int64{"a": 5, "b": 0, "not asked for": 1} {
		h.supply(cart.DefaultTenant, variantID, count)
	}
	first, second := h.newHold("a"), h.newHold("a")
	first.Items[0].Quantity = 2
	expect := func(why string, scope cart.Scope, want int64, cartIDs ...string) {
		t.Helper()
		stock, err := harness.Inventory.Stock(t.Context(), cart.StockRequest{Scope: scope, VariantIDs: []string{"a", "b"}, CartIDs: cartIDs})
		require.NoError(t, err)
		require.Equal(t, map[string]int64{"a": want, "b": 0}, stock, why)
	}
	now := first.Scope
	expect("a variant that is sold out is present, with 0", now, 5)
	h.must(h.hold, first)
	h.must(h.hold, second)
	expect("live holds count", now, 2)
	expect("the asking cart's hold does not count", now, 4, first.CartID)
	expect("neither asking cart's hold counts", now, 5, first.CartID, second.CartID)
	expect("lapsed holds do not count", at(first, holdTTL).Scope, 5)
	h.must(h.commit, first)
	expect("what was sold counts, for the buyer too", now, 2, first.CartID)
}

func testQuantities(t *testing.T, harness InventoryHarness) {
	h := harness.holder(t)
	h.supply(cart.DefaultTenant, "a", 9)
	h.supply(cart.DefaultTenant, "b", 5)
	first, second := h.newHold("b"), h.newHold("a", "b")
	first.Items[0].Quantity, second.Items[1].Quantity = 3, 3
	h.must(h.hold, first)

	err := h.try(h.hold, second)
	require.ErrorIs(t, err, cart.ErrInsufficientInventory)
	require.Equal(t, cart.OutOfStock("b", 2).Details, cart.AsError(err).Details, "refuse with cart.OutOfStock")

	second.Items[1].Quantity = 2
	h.must(h.hold, second)
	h.must(h.commit, second)
	h.must(h.release, first)
	h.left("b", 3, "two of five were sold")
}
