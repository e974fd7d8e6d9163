//go:build unix

package crashtest_test

import (
	"encoding/json"
	"net/http"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
)

// auditCarts compares each cart with its ledger. A race must end with every unit and use sold, and no more.
func (f *fleet) auditCarts(parties []*party) {
	for _, p := range parties {
		orders, uses := 0, 0
		for _, s := range p.shoppers {
			stored, err := f.cart(f.t.Context(), admin, http.MethodGet, "/admin/carts/"+s.cartID, nil)
			require.NoError(f.t, err)
			require.Equal(f.t, s.units, unitsOf(&stored.View), "cart %s", s.cartID)
			if s.order == nil {
				require.Equal(f.t, cart.StatusActive, stored.Status)
				require.Nil(f.t, stored.Hold, "a refused checkout holds nothing")
				continue
			}
			require.Equal(f.t, cart.StatusConverted, stored.Status)
			require.Equal(f.t, *s.order, stored.View)
			total := -couponOff * int64(len(stored.AppliedCoupons))
			for _, quantity := range s.units {
				total += quantity * price
			}
			require.Equal(f.t, total, stored.Totals.Total)
			orders, uses = orders+1, uses+len(stored.AppliedCoupons)
		}
		require.Equal(f.t, lastUnits, orders, "orders for %s", p.name)
		require.Equal(f.t, couponUses, uses, "uses of %s", p.name)
	}
}

// auditStock checks that stock on hand plus stock sold is what the shop began with.
func (f *fleet) auditStock(parties []*party) {
	began, accounted := map[string]int64{}, map[string]int64{}
	for _, id := range staples {
		began[id] = plenty
	}
	for _, p := range parties {
		began[p.name] = lastUnits
		for _, s := range p.shoppers {
			if s.order != nil {
				for id, quantity := range s.units {
					accounted[id] += quantity
				}
			}
		}
	}
	for _, variant := range f.db.variants() {
		accounted[variant.ID] += variant.Stock
	}
	assert.Equal(f.t, began, accounted)
	assert.Empty(f.t, f.db.column("SELECT hold_id FROM cart_stock_holds UNION SELECT hold_id FROM cart_coupon_holds"), "holds left behind")
	assert.Len(f.t, f.db.column("SELECT hold_id FROM cart_coupon_uses"), couponUses*len(parties))
}

type variant struct {
	ID           string
	Price, Stock int64
}

func (d *database) variants() []variant {
	var shop struct{ Variants []variant }
	require.NoError(d.t, json.Unmarshal([]byte(d.cartd("", "export").succeed()), &shop))
	return shop.Variants
}

// history is what a cart's events say of it.
type history struct {
	Units                                    map[string]int64
	Adds, Created, Coupons, Prepared, Orders int64
}

// auditEvents replays the log. Each answered change must be in it once, and nothing else may be.
func (f *fleet) auditEvents(parties []*party) {
	histories := replay(f.events())
	for _, p := range parties {
		for _, s := range p.shoppers {
			want := &history{Units: s.units, Adds: s.adds, Created: 1, Coupons: 1}
			if s.order != nil {
				want.Prepared, want.Orders = 1, 1
			}
			require.Equal(f.t, want, histories[s.cartID], "events of cart %s", s.cartID)
			delete(histories, s.cartID)
		}
	}
	for id, h := range histories {
		require.Equal(f.t, &history{Units: map[string]int64{}, Created: 1}, h, "cart %s, whose token never arrived, must be empty", id)
	}
}

func (f *fleet) events() (all []cart.Event) {
	for after, more := "0", true; more; {
		page, err := f.send(f.t.Context(), admin, http.MethodGet, "/admin/cart-events?limit=500&after="+after, nil)
		require.NoError(f.t, err)
		var events []cart.Event
		require.NoError(f.t, json.Unmarshal(page.Data, &events))
		all, after, more = append(all, events...), page.Metadata.Next, page.Metadata.HasMore
	}
	return all
}

func replay(events []cart.Event) map[string]*history {
	histories := map[string]*history{}
	for _, event := range events {
		if histories[event.CartID] == nil {
			histories[event.CartID] = &history{Units: map[string]int64{}}
		}
		switch h := histories[event.CartID]; event.Type {
		case cart.EventCreated:
			h.Created++
		case cart.EventItemAdded, cart.EventQuantityChanged:
			h.Units[event.Line.VariantID] = event.Line.Quantity
			h.Adds++
		case cart.EventCouponApplied:
			h.Coupons++
		case cart.EventCheckoutPrepared:
			h.Prepared++
		case cart.EventConverted:
			h.Orders++
		case cart.EventMerged:
			for _, line := range event.Contents.Lines {
				h.Units[line.VariantID] = line.Quantity
			}
			h.Adds += histories[event.Merge.FromCartID].Adds
			delete(histories, event.Merge.FromCartID)
		}
	}
	return histories
}
