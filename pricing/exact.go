package pricing

import (
	"math"
	"math/bits"

	"github.com/shopspring/decimal"
)

// prorate returns amount x part / whole, rounded down, and the remainder. Part must not exceed whole.
func prorate(amount, part, whole int64) (share, remainder int64) {
	high, low := bits.Mul64(uint64(amount), uint64(part))
	q, r := bits.Div64(high, low, uint64(whole))
	return int64(q), int64(r)
}

// millionths returns a rate times 10^6, if the rate is below 1000 and is written with at most six places.
// Everyday rates are, so their arithmetic needs no big numbers.
func millionths(rate decimal.Decimal) (uint64, bool) {
	exponent := int(rate.Exponent())
	if exponent < -6 || rate.NumDigits()+exponent > 3 {
		return 0, false
	}
	n := uint64(rate.CoefficientInt64())
	for range exponent + 6 {
		n *= 10
	}
	return n, true
}

// base is the percentage that a whole amount stands for: 100, or more when the amount includes tax.
type base struct {
	// millionths is zero when the base needs exact instead.
	millionths uint64
	exact      decimal.Decimal
}

func hundred() base { return base{millionths: 100e6} }

func hundredPlus(rates []TaxRate) base {
	sum := hundred()
	for _, rate := range rates {
		if n, fits := millionths(rate.Rate); fits && sum.millionths > 0 {
			sum.millionths += n
		} else {
			sum = base{exact: sum.decimal().Add(rate.Rate)}
		}
	}
	return sum
}

func (b base) decimal() decimal.Decimal {
	if b.millionths > 0 {
		return decimal.New(int64(b.millionths), -6)
	}
	return b.exact
}

// portion returns amount x rate / b, rounded half up, for an amount of at most MaxAmount. It reports false if
// that does not fit in an int64.
func (b base) portion(amount int64, rate decimal.Decimal) (int64, bool) {
	if n, fits := millionths(rate); fits && b.millionths > 0 {
		// The rate is under ten times the base, so the quotient fits.
		high, low := bits.Mul64(uint64(amount), n)
		quotient, remainder := bits.Div64(high, low, b.millionths)
		if 2*remainder >= b.millionths {
			quotient++
		}
		return int64(quotient), true
	}
	// DivRound rounds on the exact remainder, where Div would first cut the quotient to 16 places.
	rounded := decimal.NewFromInt(amount).Mul(rate).DivRound(b.decimal(), 0)
	if rounded.GreaterThan(decimal.NewFromInt(math.MaxInt64)) {
		return 0, false
	}
	return rounded.IntPart(), true
}
