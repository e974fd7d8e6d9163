package ports

import (
	"context"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/pricing"
)

const defaultPriceList = "default"

// Variants implements [cart.Catalog].
func (s *Shop) Variants(ctx context.Context, req cart.CatalogRequest) ([]cart.Variant, error) {
	shop, err := s.cache.existing(ctx, req.Scope)
	if err != nil {
		return nil, err
	}
	prices, known := shop.priceLists[req.PriceList]
	if !known {
		prices = shop.priceLists[defaultPriceList]
	}
	found := make([]cart.Variant, 0, len(req.VariantIDs))
	var v Variant
	for _, id := range req.VariantIDs {
		document := shop.documents[variants].Get(id)
		if document == "" {
			continue
		}
		v = Variant{}
		if err := decode(&v, document); err != nil {
			return nil, err
		}
		v.fillDefaults()
		found = append(found, v.forSale(shop.vendors[v.VendorID], prices))
	}
	return found, nil
}

func (v *Variant) forSale(vendor *Vendor, prices *PriceList) cart.Variant {
	sold := cart.Variant{
		ID: v.ID, ProductID: v.ProductID, SKU: v.SKU, Name: v.Name, VendorID: v.VendorID, Slug: v.Slug, Image: v.Image,
		Price: v.Price, MinQuantity: v.MinQuantityPerCart, MaxQuantity: v.MaxQuantityPerCart, Tags: v.Tags,
		TaxClass: v.TaxClass, WarehouseID: v.WarehouseID, Digital: v.Digital, Inactive: v.Inactive,
	}
	if vendor != nil {
		sold.Vendor = &cart.Vendor{Name: vendor.Name, Slug: vendor.Slug, Logo: vendor.Logo}
	}
	if v.SpecialPrice != nil {
		sold.Sale = &pricing.Sale{Price: *v.SpecialPrice, From: v.SpecialFrom, Until: v.SpecialUntil}
	}
	if prices != nil {
		sold.Tiers = prices.tiers(v.ID)
	}
	return sold
}

func (p *PriceList) tiers(variantID string) []pricing.Tier {
	i, _ := slices.BinarySearchFunc(p.Prices, variantID, func(t PriceTier, id string) int { return strings.Compare(t.VariantID, id) })
	var tiers []pricing.Tier
	for ; i < len(p.Prices) && p.Prices[i].VariantID == variantID; i++ {
		tiers = append(tiers, pricing.Tier{MinQuantity: p.Prices[i].MinQuantity, Price: p.Prices[i].Price})
	}
	return tiers
}

// FindSKUs implements [cart.SKUFinder].
func (s *Shop) FindSKUs(ctx context.Context, req cart.SKURequest) (map[string][]string, error) {
	shop, err := s.cache.existing(ctx, req.Scope)
	if err != nil {
		return nil, err
	}
	inactive := func(id string) bool { return gjson.Get(shop.documents[variants].Get(id), "active").Raw == "false" }
	found := make(map[string][]string, len(req.SKUs))
	for _, sku := range req.SKUs {
		if ids := slices.DeleteFunc(shop.withSKU(sku), inactive); len(ids) > 0 {
			found[sku] = ids
		}
	}
	return found, nil
}
