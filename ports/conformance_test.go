package ports_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart/carttest"
	"github.com/cartwright/cartwright/ports"
)

const conformingShop = `{
	"country": "US",
	"vendors": [{"id": "kiln", "shipping": {"flatRate": 500, "freeAbove": 5000},
		"taxes": [{"type": "VAT", "rate": 20, "country": "GB"}, {"type": "State", "rate": 7.25, "country": "US", "region": "CA"}]}],
	"variants": [{"id": "1", "sku": "MUG", "vendorId": "kiln", "price": 1200, "stock": 5}, {"id": "tea", "price": 650, "specialPrice": 500}],
	"discounts": [
		{"id": "d1", "code": "grün", "discountType": "PERCENTAGE", "value": 10, "include": {"vendorIds": ["kiln"]}, "usageLimitPerCustomer": 1},
		{"id": "d2", "code": "BIG", "discountType": "FIXED", "value": 500, "minOrderAmount": 10000, "autoApply": true},
		{"id": "d3", "code": "SHIP", "freeShipping": true, "showOnCart": true, "usageLimit": 5},
		{"id": "d4", "code": "HIDDEN", "value": 0}],
	"giftRules": [
		{"id": "g1", "type": "BUYXGETY", "buyQuantity": 4, "variantIds": ["tea"]},
		{"id": "g2", "type": "COUPON_BASED", "couponCode": "BIG", "variantIds": ["1", "tea"], "picker": true}],
	"offers": [{"id": "o1", "type": "CHEAPEST_FREE", "every": 3, "exclude": {"variantIds": ["tea"]}}]}`

func TestShopConforms(t *testing.T) {
	eachShop(t, func(t *testing.T, f *fixture) {
		f.load(conformingShop)
		_, err := f.Import(t.Context(), strings.NewReader("{}"), ports.ImportOptions{Tenant: "empty"})
		require.NoError(t, err)
		elsewhere := f.replica()
		carttest.TestPorts(t, carttest.PortsHarness{
			Config: f.Config(), EmptyTenant: "empty",
			VariantIDs: []string{"1", "tea"}, CouponCodes: []string{"GRÜN", "BIG"}, CustomerID: "ann",
			SetPrice: func(variantID string, price int64) error {
				_, err := elsewhere.try(fmt.Sprintf(`{"variants": [{"id": %q, "price": %d}]}`, variantID, price))
				return err
			},
		})
	})
}
