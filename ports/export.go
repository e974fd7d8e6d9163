package ports

import (
	"cmp"
	"context"
)

// Export returns a tenant's whole shop, with current stock and each collection in id order. Its JSON is a shop
// file that imports back to the same shop.
func (s *Shop) Export(ctx context.Context, tenant string) (Data, error) {
	shop, err := s.cache.existing(ctx, rightNow(tenant))
	if err != nil {
		return Data{}, err
	}
	data := Data{Settings: shop.clone()}
	err = cmp.Or(
		exportAll(shop, &data.Vendors), exportAll(shop, &data.Variants), exportAll(shop, &data.Discounts),
		exportAll(shop, &data.GiftRules), exportAll(shop, &data.Offers), exportAll(shop, &data.PriceLists),
	)
	if err == nil {
		err = s.fillStock(ctx, tenant, data.Variants)
	}
	if err != nil {
		return Data{}, err
	}
	return data, nil
}

func exportAll[T Entity](shop *snapshot, list *[]T) error {
	documents := shop.documents[collectionOf[T]()]
	*list = make([]T, 0, documents.Len())
	for _, document := range documents.Scan("") {
		item, err := decodeEntity[T](document)
		if err != nil {
			return err
		}
		*list = append(*list, *item)
	}
	return nil
}
