package pricing_test

import (
	"cmp"
	"maps"
	"math/big"
	"slices"

	"github.com/cartwright/cartwright/pricing"
)

// slowCart prices a cart the plain way, one unit at a time and in fractions. It shares no code with the package.
type slowCart struct {
	pricing.Cart
	out pricing.Result
	// units holds a line's index once for each of its units that no offer has used.
	units []int
}

func slowPrice(cart pricing.Cart) pricing.Result {
	s := slowCart{Cart: cart}
	for i, line := range cart.Lines {
		s.out.Lines = append(s.out.Lines, pricing.LineResult{})
		for range line.Quantity {
			s.units = append(s.units, i)
			s.out.Lines[i].Amount += line.UnitPrice
		}
	}
	for _, offer := range slices.SortedStableFunc(slices.Values(cart.Offers), ascending(func(o pricing.Offer) string { return o.ID })) {
		s.offer(offer)
	}
	for _, coupon := range cart.Coupons {
		s.coupon(coupon)
	}
	for _, vendor := range slices.Sorted(maps.Keys(s.linesByVendor())) {
		s.bag(vendor)
	}
	slices.SortStableFunc(s.out.Bags, ascending(func(b pricing.Bag) int64 { return -b.Subtotal }))
	t := &s.out.Totals
	t.GiftWrap = cart.GiftWrap
	t.Total = t.Subtotal - t.Discount + t.Shipping + t.GiftWrap
	if cart.Taxes.Exclusive {
		t.Total += t.Tax
	}
	return s.out
}

func ascending[T any, K cmp.Ordered](key func(T) K) func(a, b T) int {
	return func(a, b T) int { return cmp.Compare(key(a), key(b)) }
}

func whole(n int64) *big.Rat { return big.NewRat(n, 1) }

// scaled returns amount x numerator / denominator.
func scaled(amount int64, numerator, denominator *big.Rat) *big.Rat {
	product := new(big.Rat).Mul(whole(amount), numerator)
	return product.Quo(product, denominator)
}

func roundDown(r *big.Rat) int64 { return new(big.Int).Div(r.Num(), r.Denom()).Int64() }

func roundHalfUp(r *big.Rat) int64 { return roundDown(new(big.Rat).Add(r, big.NewRat(1, 2))) }

func (s *slowCart) linesByVendor() map[string][]int {
	byVendor := map[string][]int{}
	for i, line := range s.Lines {
		byVendor[line.VendorID] = append(byVendor[line.VendorID], i)
	}
	return byVendor
}

func (s *slowCart) covered(i int, excluded []string) bool {
	return s.Lines[i].Quantity > 0 && !slices.Contains(excluded, s.Lines[i].ID)
}

func (s *slowCart) priceOf(units []int) (sum int64) {
	for _, i := range units {
		sum += s.Lines[i].UnitPrice
	}
	return sum
}

func (s *slowCart) offer(offer pricing.Offer) {
	open := slices.DeleteFunc(slices.Clone(s.units), func(i int) bool { return !s.covered(i, offer.ExcludedLineIDs) })
	var used, discounted []int
	var amount int64
	if offer.Type == pricing.CheapestFree {
		slices.SortStableFunc(open, ascending(func(i int) int64 { return s.Lines[i].UnitPrice }))
		free := int64(len(open)) / offer.Every
		used, discounted, amount = open[:free*offer.Every], open[:free], s.priceOf(open[:free])
	} else {
		slices.SortStableFunc(open, ascending(func(i int) int64 { return -s.Lines[i].UnitPrice }))
		for set := s.pullSet(&open, offer.Items); s.priceOf(set) > offer.Price; set = s.pullSet(&open, offer.Items) {
			used, amount = append(used, set...), amount+s.priceOf(set)-offer.Price
		}
		discounted = used
	}
	if amount == 0 {
		return
	}
	for _, i := range used {
		at := slices.Index(s.units, i)
		s.units = slices.Delete(s.units, at, at+1)
	}
	weights := make([]int64, len(s.Lines))
	for _, i := range discounted {
		weights[i] += s.Lines[i].UnitPrice
	}
	s.out.Offers = append(s.out.Offers, pricing.AppliedOffer{OfferID: offer.ID, Name: offer.Name, Discount: s.split(amount, weights)})
}

// pullSet takes one complete set out of open, or returns nil.
func (s *slowCart) pullSet(open *[]int, items []pricing.BundleItem) (set []int) {
	for _, item := range items {
		for range item.Quantity {
			at := slices.IndexFunc(*open, func(i int) bool { return s.Lines[i].VariantID == item.VariantID })
			if at < 0 {
				return nil
			}
			set = append(set, (*open)[at])
			*open = slices.Delete(*open, at, at+1)
		}
	}
	return set
}

func (s *slowCart) coupon(coupon pricing.Coupon) {
	weights := make([]int64, len(s.Lines))
	var eligible int64
	for i, line := range s.out.Lines {
		if s.covered(i, coupon.ExcludedLineIDs) {
			weights[i] = line.Amount - line.Discount
			eligible += weights[i]
		}
	}
	amount := roundDown(coupon.Value.Rat())
	if coupon.Type == pricing.Percentage {
		amount = roundHalfUp(scaled(eligible, coupon.Value.Rat(), whole(100)))
	}
	if coupon.MaxAmount != nil {
		amount = min(amount, *coupon.MaxAmount)
	}
	s.out.Coupons = append(s.out.Coupons, s.split(min(amount, eligible), weights))
}

func (s *slowCart) split(amount int64, weights []int64) pricing.Discount {
	discount := pricing.Discount{Amount: amount}
	if amount == 0 {
		return discount
	}
	sums, shares := map[string]int64{}, map[string]int64{}
	var total int64
	for i, weight := range weights {
		sums[s.Lines[i].VendorID] += weight
		total += weight
	}
	vendors, residual := slices.Sorted(maps.Keys(sums)), amount
	for _, vendor := range vendors {
		shares[vendor] = roundDown(scaled(amount, whole(sums[vendor]), whole(total)))
		residual -= shares[vendor]
	}
	for ; residual > 0; residual-- {
		withRoom := slices.DeleteFunc(slices.Clone(vendors), func(v string) bool { return shares[v] == sums[v] })
		shares[slices.MaxFunc(withRoom, ascending(func(v string) int64 { return sums[v] }))]++
	}
	for _, vendor := range vendors {
		if shares[vendor] > 0 {
			discount.Allocations = append(discount.Allocations, pricing.Allocation{VendorID: vendor, Amount: shares[vendor]})
			s.splitInBag(shares[vendor], sums[vendor], s.linesByVendor()[vendor], weights)
		}
	}
	return discount
}

func (s *slowCart) splitInBag(amount, sum int64, lines []int, weights []int64) {
	owed, left := map[int]*big.Rat{}, amount
	give := func(i int, n int64) {
		s.out.Lines[i].Discount += n
		owed[i].Sub(owed[i], whole(n))
		left -= n
	}
	for _, i := range lines {
		owed[i] = scaled(amount, whole(weights[i]), whole(sum))
		give(i, roundDown(owed[i]))
	}
	for left > 0 {
		give(slices.MaxFunc(lines, func(a, b int) int { return owed[a].Cmp(owed[b]) }), 1)
	}
}

func (s *slowCart) bag(vendor string) {
	bag := pricing.Bag{VendorID: vendor, Lines: s.linesByVendor()[vendor]}
	var ships, waived bool
	for _, i := range bag.Lines {
		line, out := s.Lines[i], &s.out.Lines[i]
		bag.Subtotal += out.Amount
		bag.Discount += out.Discount
		if line.Quantity > 0 {
			ships = ships || !line.Digital
			out.Tax = s.tax(&bag, out.Amount-out.Discount, s.Taxes.Lines[line.ID])
		}
		for _, coupon := range s.Coupons {
			waived = waived || coupon.FreeShipping && s.covered(i, coupon.ExcludedLineIDs)
		}
	}
	if rate, found := s.Shipping[vendor]; found {
		bag.Shipping = &pricing.Shipping{}
		if ships && !waived && rate.Cost > 0 && (rate.FreeAbove == nil || bag.Subtotal-bag.Discount < *rate.FreeAbove) {
			bag.Shipping.Cost = rate.Cost
			s.tax(&bag, rate.Cost, s.Taxes.Shipping[vendor])
		}
		s.out.Totals.Shipping += bag.Shipping.Cost
	}
	s.out.Totals.Subtotal += bag.Subtotal
	s.out.Totals.Discount += bag.Discount
	s.out.Bags = append(s.out.Bags, bag)
}

func (s *slowCart) tax(bag *pricing.Bag, amount int64, rates []pricing.TaxRate) (sum int64) {
	base := whole(100)
	for _, rate := range rates {
		if !s.Taxes.Exclusive {
			base.Add(base, rate.Rate.Rat())
		}
	}
	for _, rate := range rates {
		if bag.Tax == nil {
			bag.Tax = &pricing.Tax{Inclusive: !s.Taxes.Exclusive}
		}
		row := pricing.TaxAmount{Type: rate.Type, Rate: rate.Rate}
		at, found := slices.BinarySearchFunc(bag.Tax.Breakdown, row, func(a, b pricing.TaxAmount) int {
			return cmp.Or(cmp.Compare(a.Type, b.Type), a.Rate.Rat().Cmp(b.Rate.Rat()))
		})
		if !found {
			bag.Tax.Breakdown = slices.Insert(bag.Tax.Breakdown, at, row)
		}
		part := roundHalfUp(scaled(amount, rate.Rate.Rat(), base))
		bag.Tax.Breakdown[at].Amount += part
		bag.Tax.Amount += part
		s.out.Totals.Tax += part
		sum += part
	}
	return sum
}
