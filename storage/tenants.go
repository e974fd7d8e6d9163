package storage

import "context"

// TenantsInUse returns, in order, the tenants that have shop data or a cart with lines. It reads every cart,
// so it is for tools and not for requests.
func (s *Store) TenantsInUse(ctx context.Context) ([]string, error) {
	var tenants []string
	err := s.reader(ctx).NewRaw(`SELECT tenant FROM cart_shop_entities UNION SELECT tenant FROM cart_stock
		UNION SELECT tenant FROM cart_carts WHERE variant_ids <> '[]' ORDER BY tenant`).Scan(ctx, &tenants)
	return tenants, err
}
