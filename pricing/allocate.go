package pricing

import (
	"cmp"
	"slices"
)

// allocate takes amount off the lines, in proportion to their eligible amounts, whose sum it must not exceed.
func (p *pricer) allocate(amount int64) Discount {
	if amount == 0 {
		return Discount{Allocations: []Allocation{}}
	}
	p.splitOverBags(amount)
	discount := Discount{Amount: amount, Allocations: make([]Allocation, 0, len(p.ranking))}
	for b, state := range p.bags {
		if state.share > 0 {
			bag := &p.Bags[b]
			bag.Discount += state.share
			p.splitOverLines(bag.Lines, state)
			discount.Allocations = append(discount.Allocations, Allocation{bag.VendorID, state.share})
		}
	}
	return discount
}

// splitOverBags rounds each bag's share down. The residual goes to the bag with the largest eligible sum (ties:
// the lowest vendor id) as far as that sum allows, then to the next. It leaves the eligible bags in ranking.
func (p *pricer) splitOverBags(amount int64) {
	var eligible int64
	p.ranking = p.ranking[:0]
	for b, bag := range p.Bags {
		state := &p.bags[b]
		state.eligible, state.share = 0, 0
		for _, i := range bag.Lines {
			state.eligible += p.lines[i].eligible
		}
		if state.eligible > 0 {
			eligible += state.eligible
			p.ranking = append(p.ranking, b)
		}
	}
	residual := amount
	for _, b := range p.ranking {
		p.bags[b].share, _ = prorate(amount, p.bags[b].eligible, eligible)
		residual -= p.bags[b].share
	}
	slices.SortFunc(p.ranking, func(a, b int) int {
		return cmp.Or(cmp.Compare(p.bags[b].eligible, p.bags[a].eligible), a-b)
	})
	for _, b := range p.ranking {
		extra := min(residual, p.bags[b].eligible-p.bags[b].share)
		p.bags[b].share += extra
		residual -= extra
	}
}

// splitOverLines splits a bag's share by largest remainder (ties: the older line).
func (p *pricer) splitOverLines(lines []int, bag bagState) {
	residual := bag.share
	p.ranking = p.ranking[:0]
	for _, i := range lines {
		share, remainder := prorate(bag.share, p.lines[i].eligible, bag.eligible)
		p.Lines[i].Discount += share
		residual -= share
		if remainder > 0 {
			p.lines[i].remainder = remainder
			p.ranking = append(p.ranking, i)
		}
	}
	slices.SortFunc(p.ranking, func(a, b int) int {
		return cmp.Or(cmp.Compare(p.lines[b].remainder, p.lines[a].remainder), a-b)
	})
	for _, i := range p.ranking[:residual] {
		p.Lines[i].Discount++
	}
}
