package pricing

import (
	"cmp"
	"slices"
	"strings"
)

// applyOffers lets each offer, in id order, claim units that no earlier one has used. An offer that takes
// nothing off uses none.
func (p *pricer) applyOffers() {
	p.Offers = []AppliedOffer{}
	if len(p.cart.Offers) == 0 {
		return
	}
	offers := slices.Clone(p.cart.Offers)
	slices.SortStableFunc(offers, func(a, b Offer) int { return strings.Compare(a.ID, b.ID) })
	var index lineIndex
	for _, offer := range offers {
		p.exclude(offer.ExcludedLineIDs)
		var amount int64
		if offer.Type == Bundle {
			amount = p.claimBundle(offer, &index)
		} else {
			amount = p.claimCheapestFree(offer.Every, index.cheapestFirst(p.cart.Lines))
		}
		if amount > 0 {
			p.Offers = append(p.Offers, AppliedOffer{offer.ID, offer.Name, p.allocate(amount)})
			p.useClaims()
		}
	}
}

func (p *pricer) useClaims() {
	for i, line := range p.lines {
		p.lines[i] = lineState{unclaimed: line.unclaimed - line.claimed}
	}
}

// openUnits returns how many units of these lines the current offer can use.
func (p *pricer) openUnits(lines ...int) (units int64) {
	for _, i := range lines {
		if p.covers(i) {
			units += p.lines[i].unclaimed
		}
	}
	return units
}

// take walks the first units open units of the lines and returns their price. It passes each line's part to
// visit, if there is one.
func (p *pricer) take(lines []int, units int64, visit func(line *lineState, units, amount int64)) (total int64) {
	for _, i := range lines {
		if units == 0 {
			break
		}
		taken := min(units, p.openUnits(i))
		amount := taken * p.cart.Lines[i].UnitPrice
		if visit != nil {
			visit(&p.lines[i], taken, amount)
		}
		units -= taken
		total += amount
	}
	return total
}

// claimCheapestFree claims the cheapest units that make up complete groups, and returns the price of the free
// ones. Only those are eligible, so each one's discount stays on its own line.
func (p *pricer) claimCheapestFree(every int64, cheapestFirst []int) int64 {
	free := p.openUnits(cheapestFirst...) / every
	amount := p.take(cheapestFirst, free, func(line *lineState, _, amount int64) { line.eligible = amount })
	if amount > 0 {
		p.take(cheapestFirst, free*every, func(line *lineState, units, _ int64) { line.claimed = units })
	}
	return amount
}

// claimBundle claims every complete set that costs more than the bundle's price, and returns the saving.
func (p *pricer) claimBundle(offer Offer, index *lineIndex) int64 {
	items, byVariant := mergeItems(offer.Items), index.dearestByVariant(p.cart.Lines)
	sets := int64(MaxAmount)
	for _, item := range items {
		sets = min(sets, p.openUnits(byVariant[item.VariantID]...)/item.Quantity)
	}
	priceOf := func(sets int64, visit func(*lineState, int64, int64)) (total int64) {
		for _, item := range items {
			total += p.take(byVariant[item.VariantID], sets*item.Quantity, visit)
		}
		return total
	}
	// No set costs more than the one before it, so those that save come first.
	saves := func(set int64) bool { return priceOf(set, nil)-priceOf(set-1, nil) > offer.Price }
	if sets == 0 || !saves(1) {
		return 0
	}
	if !saves(sets) {
		sets = lastTrue(1, sets, saves)
	}
	claim := func(line *lineState, units, amount int64) { line.claimed, line.eligible = units, amount }
	return priceOf(sets, claim) - sets*offer.Price
}

// lastTrue returns the last number for which holds is true, given that it is at low and is not at high.
func lastTrue(low, high int64, holds func(int64) bool) int64 {
	for high-low > 1 {
		if middle := low + (high-low)/2; holds(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

// mergeItems adds up the items that name the same variant. A sum stops at more units than any cart holds.
func mergeItems(items []BundleItem) []BundleItem {
	sorted := slices.Clone(items)
	slices.SortFunc(sorted, func(a, b BundleItem) int { return strings.Compare(a.VariantID, b.VariantID) })
	merged := sorted[:1]
	for _, item := range sorted[1:] {
		if last := &merged[len(merged)-1]; last.VariantID == item.VariantID {
			last.Quantity = min(last.Quantity+item.Quantity, MaxAmount+1)
		} else {
			merged = append(merged, item)
		}
	}
	return merged
}

// lineIndex holds the orders in which offers take units, each built on first use. Ties go to the older line.
type lineIndex struct {
	cheapest  []int
	byVariant map[string][]int
}

func (x *lineIndex) cheapestFirst(lines []Line) []int {
	if x.cheapest == nil {
		x.cheapest = sortedIndexes(lines, func(a, b *Line) int { return cmp.Compare(a.UnitPrice, b.UnitPrice) })
	}
	return x.cheapest
}

func (x *lineIndex) dearestByVariant(lines []Line) map[string][]int {
	if x.byVariant == nil {
		x.byVariant = make(map[string][]int, len(lines))
		for _, i := range sortedIndexes(lines, func(a, b *Line) int { return cmp.Compare(b.UnitPrice, a.UnitPrice) }) {
			x.byVariant[lines[i].VariantID] = append(x.byVariant[lines[i].VariantID], i)
		}
	}
	return x.byVariant
}

func sortedIndexes(lines []Line, compare func(a, b *Line) int) []int {
	indexes := make([]int, len(lines))
	for i := range indexes {
		indexes[i] = i
	}
	slices.SortFunc(indexes, func(a, b int) int { return cmp.Or(compare(&lines[a], &lines[b]), a-b) })
	return indexes
}
