package pricing_test

import (
	"math"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/cartwright/cartwright/pricing"
)

var noon = time.Date(2030, 6, 1, 12, 0, 0, 0, time.UTC)

func TestSaleWindow(t *testing.T) {
	tests := map[string]struct {
		sale *pricing.Sale
		want bool
	}{
		"no sale":                  {nil, false},
		"open at both ends":        {&pricing.Sale{}, true},
		"at its start":             {&pricing.Sale{From: noon}, true},
		"just before its start":    {&pricing.Sale{From: noon.Add(1)}, false},
		"just before its end":      {&pricing.Sale{Until: noon.Add(1)}, true},
		"at its end":               {&pricing.Sale{Until: noon}, false},
		"at its end, another zone": {&pricing.Sale{Until: noon.In(time.FixedZone("", 3600))}, false},
		"ends before it starts":    {&pricing.Sale{From: noon.Add(1), Until: noon.Add(-1)}, false},
	}
	for name, test := range tests {
		assert.Equal(t, test.want, test.sale.Active(noon), name)
	}
}

func TestUnitPrice(t *testing.T) {
	tiers := []pricing.Tier{{MinQuantity: 50, Price: 600}, {MinQuantity: 10, Price: 800}, {MinQuantity: 100, Price: 700}}
	twins := []pricing.Tier{{MinQuantity: 1, Price: 900}, {MinQuantity: 1, Price: 850}, {MinQuantity: 1, Price: 950}}
	tests := map[string]struct {
		tiers           []pricing.Tier
		sale            *pricing.Sale
		quantity, price int64
		onSale          bool
	}{
		"below every tier":              {tiers: tiers, quantity: 9, price: 1000},
		"at a tier":                     {tiers: tiers, quantity: 10, price: 800},
		"between tiers":                 {tiers: tiers, quantity: 99, price: 600},
		"the closest tier, if dearer":   {tiers: tiers, quantity: 100, price: 700},
		"a tier above the list price":   {tiers: []pricing.Tier{{Price: 1200}}, quantity: 1, price: 1200},
		"the cheapest of equal tiers":   {tiers: twins, quantity: 1, price: 850},
		"a lower sale":                  {tiers: tiers, sale: &pricing.Sale{Price: 799}, quantity: 10, price: 799, onSale: true},
		"a sale equal to the tier":      {tiers: tiers, sale: &pricing.Sale{Price: 800}, quantity: 10, price: 800},
		"a sale above the list price":   {sale: &pricing.Sale{Price: 1100}, quantity: 1, price: 1000},
		"a sale that gives it for free": {sale: &pricing.Sale{}, quantity: 1, price: 0, onSale: true},
		"a sale that is over":           {sale: &pricing.Sale{Price: 700, Until: noon}, quantity: 1, price: 1000},
	}
	for name, test := range tests {
		price, onSale := pricing.UnitPrice(1000, test.tiers, test.sale, test.quantity, noon)
		assert.Equal(t, test.price, price, name)
		assert.Equal(t, test.onSale, onSale, name)
	}
}

func TestAmount(t *testing.T) {
	tests := []struct {
		unitPrice, quantity, want int64
		fits                      bool
	}{
		{1200, 3, 3600, true},
		{0, math.MaxInt64, 0, true},
		{pricing.MaxAmount, 1, pricing.MaxAmount, true},
		{1 << 52, 2, 0, false},
		{1 << 32, 1 << 32, 0, false}, // wraps to 0 in 64 bits
		{1200, math.MaxInt64, 0, false},
		{-1, 0, 0, false},
		{-1, -1, 0, false},
	}
	for _, test := range tests {
		amount, fits := pricing.Amount(test.unitPrice, test.quantity)
		assert.Equal(t, test.want, amount, "%+v", test)
		assert.Equal(t, test.fits, fits, "%+v", test)
	}
}
