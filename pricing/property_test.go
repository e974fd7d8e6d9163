package pricing_test

import (
	"cmp"
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"math/big"
	"os"
	"slices"
	"testing"
	"time"

	gocmp "github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/cartwright/cartwright/pricing"
)

// TestMain makes the property tests repeatable. Pass -rapid.seed=0 for fresh carts and -rapid.checks for more.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "2000"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

func TestPriceMatchesTheSlowCalculation(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) { requireSlowResult(t, drawCart(t)) })
}

func requireSlowResult(t require.TestingT, cart pricing.Cart) {
	before, err := json.Marshal(cart)
	require.NoError(t, err)
	result, err := pricing.Price(cart)
	require.NoError(t, err)
	after, err := json.Marshal(cart)
	require.NoError(t, err)

	require.Equal(t, string(before), string(after), "Price changed its argument")
	requireReconciled(t, cart, result)
	require.Empty(t, gocmp.Diff(slowPrice(cart), result, cmpopts.EquateEmpty()))
}

var (
	// Tiny and round amounts make ties; huge ones need more than 64 bits on the way.
	amounts = rapid.OneOf(
		rapid.Int64Range(0, 9), rapid.SampledFrom([]int64{100, 500, 1000}), rapid.Int64Range(1, 20_000), rapid.Int64Range(1e9, 1e13),
	)
	percentages = rapid.OneOf(
		rapid.Map(rapid.Int64Range(0, 100), decimal.NewFromInt),
		rapid.Map(rapid.Int64Range(0, 100_000), func(n int64) decimal.Decimal { return decimal.New(n, -3) }),
		rapid.Map(rapid.Int64Range(0, math.MaxInt64), func(n int64) decimal.Decimal { return decimal.New(n, -17) }),
		rapid.Map(rapid.SampledFrom(list("20", "20.0", "2e1", "20.00000000", "50", "90", "99", "99.9", "100")), decimal.RequireFromString),
	)
	variantIDs = rapid.SampledFrom(list("mug", "tea", "pot"))
	vendorIDs  = list("a", "b", "c", "d")
	exclusions = rapid.SliceOfN(rapid.SampledFrom(list("0", "1", "2", "3", "other")), 0, 3)
	taxRates   = rapid.SliceOfN(rapid.Custom(func(t *rapid.T) pricing.TaxRate {
		return pricing.TaxRate{Type: rapid.SampledFrom(list("VAT", "city")).Draw(t, "type"), Rate: percentages.Draw(t, "rate")}
	}), 0, 3)
)

func drawCart(t *rapid.T) pricing.Cart {
	cart := pricing.Cart{
		Lines:    rapid.SliceOfN(rapid.Custom(drawLine), 0, 12).Draw(t, "lines"),
		Offers:   rapid.SliceOfN(rapid.Custom(drawOffer), 0, 3).Draw(t, "offers"),
		Coupons:  rapid.SliceOfN(rapid.Custom(drawCoupon), 0, 4).Draw(t, "coupons"),
		GiftWrap: amounts.Draw(t, "gift wrap"),
		Shipping: map[string]pricing.ShippingRate{},
		Taxes: pricing.Taxes{
			Exclusive: rapid.Bool().Draw(t, "exclusive"),
			Lines:     map[string][]pricing.TaxRate{},
			Shipping:  map[string][]pricing.TaxRate{},
		},
	}
	var subtotal int64
	for i, line := range cart.Lines {
		subtotal += line.UnitPrice * line.Quantity
		cart.Lines[i].ID = fmt.Sprint(i)
		cart.Taxes.Lines[fmt.Sprint(i)] = taxRates.Draw(t, "line taxes")
	}
	// Only a coupon for nearly everything leaves the largest bag no room for the whole residual.
	if short := rapid.Int64Range(1, 16).Draw(t, "short of the subtotal"); short <= min(2, subtotal) {
		cart.Coupons = append(cart.Coupons, fixed(subtotal-short))
	}
	for _, vendor := range vendorIDs[1:] {
		cart.Shipping[vendor] = pricing.ShippingRate{
			Cost: amounts.Draw(t, "shipping"), FreeAbove: rapid.Ptr(amounts, true).Draw(t, "free above"),
		}
		cart.Taxes.Shipping[vendor] = taxRates.Draw(t, "shipping taxes")
	}
	return cart
}

func drawLine(t *rapid.T) pricing.Line {
	quantity := rapid.Int64Range(0, 12).Draw(t, "quantity")
	return pricing.Line{
		VariantID: variantIDs.Draw(t, "variant"),
		VendorID:  rapid.SampledFrom(vendorIDs).Draw(t, "vendor"),
		Quantity:  quantity,
		UnitPrice: drawUnitPrice(t, quantity),
		Digital:   rapid.Bool().Draw(t, "digital"),
	}
}

// drawUnitPrice draws a list price, tiers and a sale, and checks the price that comes of them.
func drawUnitPrice(t *rapid.T, quantity int64) int64 {
	listPrice := amounts.Draw(t, "list price")
	tiers := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) pricing.Tier {
		return pricing.Tier{MinQuantity: rapid.Int64Range(0, 12).Draw(t, "from"), Price: amounts.Draw(t, "price")}
	}), 0, 3).Draw(t, "tiers")
	from, until := rapid.IntRange(-1, 1).Draw(t, "sale from"), rapid.IntRange(-1, 1).Draw(t, "sale until")
	sale := pricing.Sale{Price: amounts.Draw(t, "sale"), From: noon.Add(time.Duration(from)), Until: noon.Add(time.Duration(until))}

	want := listPrice
	for _, tier := range slices.SortedFunc(slices.Values(tiers), func(a, b pricing.Tier) int {
		return cmp.Or(cmp.Compare(a.MinQuantity, b.MinQuantity), cmp.Compare(b.Price, a.Price))
	}) {
		if tier.MinQuantity <= quantity {
			want = tier.Price
		}
	}
	wantSale := from <= 0 && until > 0 && sale.Price < want
	if wantSale {
		want = sale.Price
	}
	got, onSale := pricing.UnitPrice(listPrice, tiers, &sale, quantity, noon)
	require.Equal(t, want, got)
	require.Equal(t, wantSale, onSale)
	return got
}

func drawOffer(t *rapid.T) pricing.Offer {
	id := rapid.SampledFrom(list("1", "10", "2", "3")).Draw(t, "id")
	offer := cheapestFree(id, rapid.Int64Range(1, 5).Draw(t, "every"))
	if rapid.Bool().Draw(t, "bundle") {
		offer = bundle(id, amounts.Draw(t, "price"), rapid.SliceOfN(rapid.Custom(func(t *rapid.T) pricing.BundleItem {
			return item(variantIDs.Draw(t, "variant"), rapid.Int64Range(1, 3).Draw(t, "quantity"))
		}), 1, 3).Draw(t, "items")...)
	}
	offer.Name, offer.ExcludedLineIDs = "Offer "+id, exclusions.Draw(t, "excluded")
	return offer
}

func drawCoupon(t *rapid.T) pricing.Coupon {
	coupon := fixed(amounts.Draw(t, "value"), exclusions.Draw(t, "excluded")...)
	if rapid.Bool().Draw(t, "is a percentage") {
		coupon.Type, coupon.Value = pricing.Percentage, percentages.Draw(t, "percentage")
	}
	coupon.MaxAmount = rapid.Ptr(amounts, true).Draw(t, "cap")
	coupon.FreeShipping = rapid.IntRange(0, 4).Draw(t, "free shipping") == 4
	return coupon
}

// FuzzAmounts gives Price any numbers at all. It must refuse exactly the impossible ones, and be exact on the rest.
func FuzzAmounts(f *testing.F) {
	f.Add(int64(3823), int64(100), int64(1000), int64(20), int32(0), false)
	f.Add(int64(5e9), int64(4e9), int64(5e9), int64(8875), int32(-3), true)
	f.Add(int64(pricing.MaxAmount-3), int64(1), int64(pricing.MaxAmount), int64(math.MaxInt64), int32(-17), true)
	f.Add(int64(1), int64(math.MaxInt64), int64(math.MinInt64), int64(1), int32(math.MinInt32), false)
	f.Add(int64(1), int64(1), int64(1), int64(0), int32(math.MaxInt32), false)
	f.Fuzz(func(t *testing.T, first, second, off, digits int64, exponent int32, exclusive bool) {
		product := new(big.Int).Mul(big.NewInt(first), big.NewInt(second))
		amount, fits := pricing.Amount(first, second)
		require.Equal(t, min(first, second) >= 0 && product.Cmp(big.NewInt(pricing.MaxAmount)) <= 0, fits)
		require.True(t, !fits || amount == product.Int64())

		rate := decimal.New(digits, exponent)
		rates := list(pricing.TaxRate{Type: "VAT", Rate: rate}, tax("city", "1.5"))
		cart := pricing.Cart{
			Lines:    list(line("a", "v", 1, first), line("b", "w", 2, second), line("c", "v", 1, second)),
			Offers:   list(bundle("set", off, item("a", 1), item("b", 1))),
			Coupons:  list(fixed(off), pricing.Coupon{Type: pricing.Percentage, Value: rate}),
			Shipping: map[string]pricing.ShippingRate{"v": {Cost: off}},
			Taxes:    pricing.Taxes{Exclusive: exclusive, Lines: map[string][]pricing.TaxRate{"a": rates, "b": rates}},
		}
		possible := min(first, second, off, digits) >= 0 && max(first, second, off) <= pricing.MaxAmount &&
			first+3*second <= pricing.MaxAmount && -64 <= exponent && exponent <= 64 && rate.Rat().Cmp(whole(100)) <= 0
		if possible {
			requireSlowResult(t, cart)
			return
		}
		_, err := pricing.Price(cart)
		require.Error(t, err)
	})
}
