package ports

import (
	"context"
	"strings"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/pricing"
)

// ShippingRates implements [cart.Shipping].
func (s *Shop) ShippingRates(ctx context.Context, req cart.ShippingRequest) (map[string]pricing.ShippingRate, error) {
	shop, err := s.cache.existing(ctx, req.Scope)
	if err != nil {
		return nil, err
	}
	var rates map[string]pricing.ShippingRate
	for _, id := range req.VendorIDs {
		if vendor := shop.vendors[id]; vendor != nil && vendor.Shipping != nil {
			set(&rates, id, pricing.ShippingRate{Cost: vendor.Shipping.FlatRate, FreeAbove: vendor.Shipping.FreeAbove})
		}
	}
	return rates, nil
}

// TaxRates implements [cart.Tax].
func (s *Shop) TaxRates(ctx context.Context, req cart.TaxRequest) (pricing.Taxes, error) {
	shop, err := s.cache.existing(ctx, req.Scope)
	if err != nil {
		return pricing.Taxes{}, err
	}
	taxes := pricing.Taxes{Exclusive: !*shop.TaxInclusive}
	for _, item := range req.Items {
		vendor := shop.vendors[item.Variant.VendorID]
		if vendor == nil {
			continue
		}
		if rates := vendor.taxRates(&req, item.Variant.TaxClass); rates != nil {
			set(&taxes.Lines, item.LineID, rates)
		}
		if taxes.Shipping[vendor.ID] != nil {
			continue
		}
		if rates := vendor.taxRates(&req, ""); rates != nil {
			set(&taxes.Shipping, vendor.ID, rates)
		}
	}
	return taxes, nil
}

func (v *Vendor) taxRates(req *cart.TaxRequest, class string) []pricing.TaxRate {
	var rates []pricing.TaxRate
	for i := range v.Taxes {
		if row := &v.Taxes[i]; row.applies(req, class) {
			rates = append(rates, pricing.TaxRate{Type: row.Type, Rate: row.Rate})
		}
	}
	return rates
}

func (t *TaxRate) applies(req *cart.TaxRequest, class string) bool {
	return (t.Country == "" || strings.EqualFold(t.Country, req.Place.Country)) &&
		(t.Region == "" || strings.EqualFold(t.Region, strings.TrimSpace(req.Place.State))) &&
		(t.TaxClass == "" || t.TaxClass == class) &&
		(!t.ExemptOnInvoice || !req.Exempt)
}

// set makes a map only once it has an entry, so that a shop without rates allocates nothing for them.
func set[V any](m *map[string]V, key string, value V) {
	if *m == nil {
		*m = map[string]V{}
	}
	(*m)[key] = value
}
