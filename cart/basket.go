package cart

import (
	"time"

	"github.com/cartwright/cartwright/pricing"
)

// basket is a cart's product lines at their unit prices.
type basket struct {
	Basket
	// items has, for each product line, its index in Items, or -1 if it cannot be bought.
	items []int
	// quantities sums each variant over the product lines.
	quantities map[string]int64
	// tooLarge says that a line was left out because it would take the subtotal past the largest amount.
	// Leaving it out keeps a cart readable, and so reducible, after a price rise.
	tooLarge bool
}

func newBasket(c *state, variants map[string]*Variant, now time.Time) *basket {
	products := c.products()
	b := &basket{
		Basket:     Basket{CartID: c.ID, CustomerID: c.CustomerID, Platform: c.Platform, Items: make([]Item, 0, len(products))},
		items:      make([]int, len(products)),
		quantities: c.quantities(),
	}
	for i := range products {
		l, v := &products[i], variants[products[i].VariantID]
		if b.items[i] = -1; v == nil {
			continue
		}
		price, onSale := pricing.UnitPrice(v.Price, v.Tiers, v.Sale, b.quantities[v.ID], now)
		amount, fits := pricing.Amount(price, l.Quantity)
		if !fits || !validAmount(b.Subtotal+amount) {
			b.tooLarge = true
			continue
		}
		b.items[i], b.Subtotal = len(b.Items), b.Subtotal+amount
		b.Items = append(b.Items, Item{
			LineID: l.ID, Variant: v, Options: l.Options, Quantity: l.Quantity, UnitPrice: price, Amount: amount, OnSale: onSale,
		})
	}
	return b
}

// item returns the item of the cart's line at an index, or nil for a gift or a line that cannot be bought.
func (b *basket) item(line int) *Item {
	if line >= len(b.items) || b.items[line] < 0 {
		return nil
	}
	return &b.Items[b.items[line]]
}
