package cart

import (
	"context"
	"slices"
	"time"
)

// appraise gives the lines of many carts of one tenant their unit prices, with one catalog call for each price list.
func (e *engine) appraise(ctx context.Context, scope Scope, currency string, carts []*state) ([]*EventContents, error) {
	wanted := map[string][]string{}
	for _, c := range carts {
		if c.Status != StatusConverted {
			wanted[c.PriceList] = append(wanted[c.PriceList], c.variantIDs()...)
		}
	}
	known := make(map[string]*goods, len(wanted))
	for priceList, ids := range wanted {
		slices.Sort(ids)
		known[priceList] = &goods{}
		if err := e.askCatalog(ctx, CatalogRequest{scope, slices.Compact(ids), priceList}, known[priceList]); err != nil {
			return nil, err
		}
	}
	values := make([]*EventContents, len(carts))
	for i, c := range carts {
		var err error
		if values[i], err = c.value(known[c.PriceList], scope.Now, currency); err != nil {
			return nil, err
		}
	}
	return values, nil
}

func (c *state) value(known *goods, now time.Time, currency string) (*EventContents, error) {
	if c.Status == StatusConverted {
		bought, err := c.boughtView()
		if err != nil {
			return nil, err
		}
		return viewContents(bought), nil
	}
	c.followVendors(known.variants)
	return contents(c, newBasket(c, known.variants, now), currency), nil
}
