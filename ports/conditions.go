package ports

import (
	"slices"
	"time"

	"github.com/cartwright/cartwright/cart"
)

// refusal says why a rule is closed to a shopper, or is empty. Like all here, it needs a rule whose lists are sorted.
func (r *Conditions) refusal(now time.Time, basket *cart.Basket) cart.Code {
	switch {
	case !r.StartsAt.IsZero() && now.Before(r.StartsAt):
		return cart.ErrNotStarted
	case !r.EndsAt.IsZero() && !now.Before(r.EndsAt):
		return cart.ErrExpired
	case r.Platform != PlatformBoth && r.Platform != basket.Platform:
		return cart.ErrWrongPlatform
	case len(r.CustomerIDs) == 0 && len(r.ExcludeCustomerIDs) == 0:
		return ""
	case basket.CustomerID == "":
		return cart.ErrLoginRequired
	case len(r.CustomerIDs) > 0 && !holds(r.CustomerIDs, basket.CustomerID), holds(r.ExcludeCustomerIDs, basket.CustomerID):
		return cart.ErrExcludesCustomer
	default:
		return ""
	}
}

func (r *Conditions) matches(v *cart.Variant) bool {
	return (r.Include.empty() || r.Include.names(v)) && !r.Exclude.names(v)
}

// excludedLines returns the ids of the lines that a rule does not cover.
func (r *Conditions) excludedLines(items []cart.Item, excludeSales bool) []string {
	var ids []string
	for i := range items {
		if excludeSales && items[i].OnSale || !r.matches(items[i].Variant) {
			ids = append(ids, items[i].LineID)
		}
	}
	return ids
}

func (s *Selector) empty() bool {
	return len(s.VariantIDs)+len(s.ProductIDs)+len(s.VendorIDs)+len(s.Tags) == 0
}

func (s *Selector) names(v *cart.Variant) bool {
	return holds(s.VariantIDs, v.ID) || holds(s.ProductIDs, v.ProductID) || holds(s.VendorIDs, v.VendorID) ||
		slices.ContainsFunc(v.Tags, func(tag string) bool { return holds(s.Tags, tag) })
}

func holds(sorted []string, text string) bool {
	_, found := slices.BinarySearch(sorted, text)
	return found
}
