// Package pricing is a cart's arithmetic: unit prices, offers, coupons, shipping and tax.
//
// Start with [UnitPrice] for each line, then give the lines to [Price]. Amounts are integer subunits and
// rounding is half up. Every function is pure: it reads no clock and leaves its arguments as they are.
package pricing

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"
)

// Price applies a cart's offers, coupons, shipping and tax, in that order. The result is exact, and the work
// grows with lines, never with units.
//
// It refuses impossible input, such as a negative price, a percentage above 100 or a subtotal above
// [MaxAmount], with an error that names the field. Shipping, tax and gift wrap can lift a total above
// MaxAmount: such a total is returned, unless it does not fit in an int64.
func Price(cart Cart) (Result, error) {
	if err := cart.validate(); err != nil {
		return Result{}, err
	}
	p := pricer{cart: cart}
	p.fillBags()
	p.applyOffers()
	p.applyCoupons()
	p.chargeShipping()
	p.chargeTax()
	p.sumTotals()
	if p.overflowed {
		return Result{}, errors.New("pricing: the total does not fit in 64 bits")
	}
	slices.SortFunc(p.Bags, func(a, b Bag) int {
		return cmp.Or(cmp.Compare(b.Subtotal, a.Subtotal), strings.Compare(a.VendorID, b.VendorID))
	})
	return p.Result, nil
}

// pricer carries a result through the stages. Until the last one ends, its bags are in vendor id order.
type pricer struct {
	Result
	cart Cart
	// lines and bags run parallel to Result.Lines and Result.Bags.
	lines []lineState
	bags  []bagState
	// ranking is scratch space for indexes, with room for every line.
	ranking []int
	// excluded holds the line ids that the current offer or coupon does not cover.
	excluded   map[string]bool
	overflowed bool
}

type lineState struct {
	// unclaimed is how many units no offer has used, and claimed how many the current offer would use.
	unclaimed, claimed int64
	// eligible is the amount that the current discount may come off, and remainder what rounding its share left.
	eligible, remainder int64
}

type bagState struct {
	// eligible and share are the bag's part in the current discount.
	eligible, share int64
	freeShipping    bool
}

// fillBags works out each line's amount and groups the lines by vendor.
func (p *pricer) fillBags() {
	lines, n := p.cart.Lines, len(p.cart.Lines)
	p.Lines, p.lines = make([]LineResult, n), make([]lineState, n)
	indexes := make([]int, 2*n)
	byVendor := indexes[:n]
	p.ranking = indexes[n:n]
	for i, line := range lines {
		p.Lines[i].Amount = line.UnitPrice * line.Quantity
		p.lines[i].unclaimed = line.Quantity
		byVendor[i] = i
	}
	slices.SortFunc(byVendor, func(a, b int) int {
		return cmp.Or(strings.Compare(lines[a].VendorID, lines[b].VendorID), a-b)
	})

	const usualBags = 4
	p.Bags = make([]Bag, 0, min(n, usualBags))
	for start, end := 0, 0; start < n; start = end {
		bag := Bag{VendorID: lines[byVendor[start]].VendorID}
		for ; end < n && lines[byVendor[end]].VendorID == bag.VendorID; end++ {
			bag.Subtotal += p.Lines[byVendor[end]].Amount
		}
		bag.Lines = byVendor[start:end:end]
		p.Bags = append(p.Bags, bag)
	}
	p.bags = make([]bagState, len(p.Bags))
}

// exclude sets the lines that the next offer or coupon does not cover.
func (p *pricer) exclude(lineIDs []string) {
	clear(p.excluded)
	if p.excluded == nil && len(lineIDs) > 0 {
		p.excluded = make(map[string]bool, len(lineIDs))
	}
	for _, id := range lineIDs {
		p.excluded[id] = true
	}
}

// covers reports whether the current offer or coupon covers line i.
func (p *pricer) covers(i int) bool {
	return p.cart.Lines[i].Quantity > 0 && !p.excluded[p.cart.Lines[i].ID]
}

// applyCoupons takes each coupon off what is left of the lines it covers.
func (p *pricer) applyCoupons() {
	p.Coupons = make([]Discount, len(p.cart.Coupons))
	for c, coupon := range p.cart.Coupons {
		p.exclude(coupon.ExcludedLineIDs)
		var eligible int64
		for b, bag := range p.Bags {
			for _, i := range bag.Lines {
				p.lines[i].eligible = 0
				if p.covers(i) {
					p.lines[i].eligible = p.Lines[i].Amount - p.Lines[i].Discount
					p.bags[b].freeShipping = p.bags[b].freeShipping || coupon.FreeShipping
				}
				eligible += p.lines[i].eligible
			}
		}
		p.Coupons[c] = p.allocate(coupon.amountOff(eligible))
	}
}

// amountOff returns what the coupon takes off an eligible sum, which is never more than that sum.
func (c Coupon) amountOff(eligible int64) int64 {
	var amount int64
	if c.Type == Percentage {
		amount, _ = hundred().portion(eligible, c.Value) // at most 100 percent, so it fits
	} else {
		amount = min(eligible, c.Value.IntPart())
	}
	if c.MaxAmount != nil {
		return min(amount, *c.MaxAmount)
	}
	return amount
}

// chargeShipping charges each bag that has something to ship its vendor's rate, unless that is waived.
func (p *pricer) chargeShipping() {
	physical := func(i int) bool { return p.cart.Lines[i].Quantity > 0 && !p.cart.Lines[i].Digital }
	for b := range p.Bags {
		bag := &p.Bags[b]
		rate, found := p.cart.Shipping[bag.VendorID]
		if !found {
			continue
		}
		bag.Shipping = &Shipping{}
		waived := p.bags[b].freeShipping || rate.FreeAbove != nil && bag.Subtotal-bag.Discount >= *rate.FreeAbove
		if !waived && slices.ContainsFunc(bag.Lines, physical) {
			bag.Shipping.Cost = rate.Cost
		}
	}
}

func (p *pricer) sumTotals() {
	t := &p.Totals
	for _, bag := range p.Bags {
		t.Subtotal += bag.Subtotal
		t.Discount += bag.Discount
		if bag.Shipping != nil {
			p.add(&t.Shipping, bag.Shipping.Cost)
		}
		if bag.Tax != nil {
			p.add(&t.Tax, bag.Tax.Amount)
		}
	}
	t.GiftWrap = p.cart.GiftWrap
	t.Total = t.Subtotal - t.Discount + t.GiftWrap
	p.add(&t.Total, t.Shipping)
	if p.cart.Taxes.Exclusive {
		p.add(&t.Total, t.Tax)
	}
}

// add is for the sums that the subtotal does not bound. One that would overflow fails the whole cart.
func (p *pricer) add(sum *int64, amount int64) {
	if amount > math.MaxInt64-*sum {
		p.overflowed = true
		return
	}
	*sum += amount
}
