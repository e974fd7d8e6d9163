package pricing

import (
	"cmp"
	"slices"
	"strings"
)

// chargeTax taxes each line's discounted amount and each bag's shipping, rounding per line and rate.
func (p *pricer) chargeTax() {
	taxes := p.cart.Taxes
	var parts []TaxAmount
	for b := range p.Bags {
		bag := &p.Bags[b]
		parts = parts[:0]
		for _, i := range bag.Lines {
			if line := p.cart.Lines[i]; line.Quantity > 0 {
				parts, p.Lines[i].Tax = p.appendTax(parts, p.Lines[i].Amount-p.Lines[i].Discount, taxes.Lines[line.ID])
			}
		}
		if bag.Shipping != nil && bag.Shipping.Cost > 0 {
			parts, _ = p.appendTax(parts, bag.Shipping.Cost, taxes.Shipping[bag.VendorID])
		}
		if len(parts) > 0 {
			bag.Tax = p.sumTax(parts)
		}
	}
}

// appendTax appends what each rate takes of amount, and returns their sum too.
func (p *pricer) appendTax(parts []TaxAmount, amount int64, rates []TaxRate) (_ []TaxAmount, sum int64) {
	base := hundred()
	if !p.cart.Taxes.Exclusive {
		base = hundredPlus(rates)
	}
	for _, rate := range rates {
		tax, fits := base.portion(amount, rate.Rate)
		p.overflowed = p.overflowed || !fits
		p.add(&sum, tax)
		parts = append(parts, TaxAmount{rate.Type, rate.Rate, tax})
	}
	return parts, sum
}

// sumTax adds up a bag's parts, into one entry for each type and rate, sorted by those.
func (p *pricer) sumTax(parts []TaxAmount) *Tax {
	slices.SortFunc(parts, compareTax)
	tax := &Tax{Inclusive: !p.cart.Taxes.Exclusive}
	for i, part := range parts {
		p.add(&tax.Amount, part.Amount)
		if i > 0 && compareTax(parts[i-1], part) == 0 {
			p.add(&tax.Breakdown[len(tax.Breakdown)-1].Amount, part.Amount)
		} else {
			tax.Breakdown = append(tax.Breakdown, part)
		}
	}
	return tax
}

func compareTax(a, b TaxAmount) int {
	if a.Type != b.Type {
		return strings.Compare(a.Type, b.Type)
	}
	x, xFits := millionths(a.Rate)
	if y, yFits := millionths(b.Rate); xFits && yFits {
		return cmp.Compare(x, y)
	}
	return a.Rate.Cmp(b.Rate)
}
