package pricing

import (
	"math/bits"
	"time"
)

// Active reports whether the sale's window includes now. A nil sale is never active.
func (s *Sale) Active(now time.Time) bool {
	return s != nil && (s.From.IsZero() || !now.Before(s.From)) && (s.Until.IsZero() || now.Before(s.Until))
}

// UnitPrice returns what one unit costs when a cart holds quantity of the variant over all its lines.
//
// The tier at or closest below quantity replaces the list price, even if it is higher. Tiers may come in any
// order; of two with the same minimum, the cheaper counts. An active sale then wins if it is lower.
func UnitPrice(list int64, tiers []Tier, sale *Sale, quantity int64, now time.Time) (price int64, onSale bool) {
	best, found := Tier{Price: list}, false
	for _, tier := range tiers {
		closer := tier.MinQuantity > best.MinQuantity || tier.MinQuantity == best.MinQuantity && tier.Price < best.Price
		if tier.MinQuantity <= quantity && (!found || closer) {
			best, found = tier, true
		}
	}
	if sale.Active(now) && sale.Price < best.Price {
		return sale.Price, true
	}
	return best.Price, false
}

// Amount returns unitPrice times quantity. It reports false if either is negative or the product is above
// [MaxAmount].
func Amount(unitPrice, quantity int64) (int64, bool) {
	high, low := bits.Mul64(uint64(unitPrice), uint64(quantity))
	if unitPrice < 0 || quantity < 0 || high != 0 || low > MaxAmount {
		return 0, false
	}
	return int64(low), true
}
