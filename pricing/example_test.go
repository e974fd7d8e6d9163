package pricing_test

import (
	"fmt"
	"log"
	"time"

	"github.com/shopspring/decimal"

	"github.com/cartwright/cartwright/pricing"
)

func ExamplePrice() {
	result, err := pricing.Price(pricing.Cart{
		Lines: []pricing.Line{
			{ID: "1", VariantID: "mug", VendorID: "acme", Quantity: 2, UnitPrice: 1200},
			{ID: "2", VariantID: "tea", VendorID: "leaf", Quantity: 1, UnitPrice: 650},
		},
		Coupons:  []pricing.Coupon{{Type: pricing.Percentage, Value: decimal.NewFromInt(10)}},
		Shipping: map[string]pricing.ShippingRate{"acme": {Cost: 500}},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Coupons[0].Allocations)
	fmt.Println(result.Totals.Total)
	// Output:
	// [{acme 240} {leaf 65}]
	// 3245
}

func ExampleUnitPrice() {
	tiers := []pricing.Tier{{MinQuantity: 10, Price: 800}}
	sale := &pricing.Sale{Price: 900}
	fmt.Println(pricing.UnitPrice(1200, tiers, sale, 1, time.Now()))
	fmt.Println(pricing.UnitPrice(1200, tiers, sale, 10, time.Now()))
	// Output:
	// 900 true
	// 800 false
}
