package ports_test

import (
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/ports"
)

func csvFixture(t *testing.T, name string) string {
	data, err := os.ReadFile("testdata/" + name + ".csv")
	require.NoError(t, err)
	return string(data)
}

func csvVariants(f *fixture) map[string]ports.Variant {
	byID := map[string]ports.Variant{}
	for _, v := range f.export().Variants {
		if len(v.Tags) == 0 {
			v.Tags = nil
		}
		byID[v.ID] = v
	}
	return byID
}

// csvBuy orders one of each variant, and returns the total.
func csvBuy(t *testing.T, f *fixture, variantIDs ...string) int64 {
	svc, shopper := f.service(), cart.Shopper{CustomerID: "ann"}
	for _, id := range variantIDs {
		_, err := svc.AddLine(t.Context(), shopper, cart.LineInput{VariantID: id})
		require.NoError(t, err)
	}
	view, err := svc.PlaceOrder(t.Context(), shopper, cart.OrderInput{OrderID: "order-1"})
	require.NoError(t, err)
	return view.Totals.Total
}

func TestImportCSVFromShopify(t *testing.T) {
	eachShop(t, func(t *testing.T, f *fixture) {
		file := csvFixture(t, "shopify")
		report := f.load(file)
		assert.Equal(t, "shopify", report.Format)
		assert.Equal(t, map[string]int{"only an image or a note": 1}, report.Skipped)
		assert.Equal(t, []ports.Vendor{{ID: "kiln-söhne", Name: "Kiln & Söhne"}, {ID: "paper-press", Name: "Paper Press"}}, f.export().Vendors)

		const kiln, press = "kiln-söhne", "paper-press"
		tags := []string{"linen", "studio"}
		assert.Equal(t, map[string]ports.Variant{
			"smock:dark-blue:m": {
				ID: "smock:dark-blue:m", ProductID: "smock", Slug: "smock", VendorID: kiln, SKU: "SMOCK", Name: "Potter's Smock - Dark Blue / M",
				Image: "/smock.jpg", Tags: tags, Price: 7500, SpecialPrice: new(int64(5900)), Stock: new(int64(4)),
			},
			"smock:dark-blue:l": {
				ID: "smock:dark-blue:l", ProductID: "smock", Slug: "smock", VendorID: kiln, SKU: "SMOCK", Name: "Potter's Smock - Dark Blue / L",
				Image: "/smock-l.jpg", Tags: tags, Price: 5900, Stock: new(int64(-2)), Backorder: true,
			},
			"wheel": {ID: "wheel", ProductID: "wheel", Slug: "wheel", VendorID: kiln, SKU: "00420", Name: "Kick Wheel", Price: 125000},
			"glaze-guide:glaze-guide": {
				ID: "glaze-guide:glaze-guide", ProductID: "glaze-guide", Slug: "glaze-guide", VendorID: press,
				SKU: "glaze-guide:glaze-guide", Name: "Glaze Guide", Digital: true,
			},
			"raku-tongs": {
				ID: "raku-tongs", ProductID: "raku-tongs", Slug: "raku-tongs", VendorID: press, SKU: "raku-tongs", Name: "Raku Tongs",
				Price: 1850, Stock: new(int64(0)), Inactive: true,
			},
			"bat": {ID: "bat", ProductID: "bat", Slug: "bat", VendorID: press, SKU: "bat", Name: "Throwing Bat", Price: 995, Inactive: true},
		}, csvVariants(f))

		assert.Equal(t, [3]int{0, 0, 6}, reportCounts(f.load(file)))
		assert.Equal(t, int64(5900+5900+125000), csvBuy(t, f, "smock:dark-blue:m", "smock:dark-blue:l", "wheel", "glaze-guide:glaze-guide"))
	})
}

func TestImportCSVWithShopifysCurrentHeadings(t *testing.T) {
	old := csvFixture(t, "shopify")
	f := sqliteFixture(t, old)
	_, rows, _ := strings.Cut(old, "\n")
	current := "URL handle,Title,Description,Vendor,Tags,Published on online store,Option1 name,Option1 value,Option2 name,Option2 value," +
		"SKU,Inventory tracker,Inventory quantity,Continue selling when out of stock,Price,Compare-at price,Requires shipping," +
		"Product image URL,Variant image URL,Status\n" + strings.NewReplacer("deny", "FALSE", "continue", "TRUE").Replace(rows)
	assert.Equal(t, f.export().Variants, csvShop(t, f, "current", []byte(current), ports.ImportOptions{}).Variants)
}

func TestImportCSVAgainAfterEdits(t *testing.T) {
	file := csvFixture(t, "shopify")
	f := sqliteFixture(t, file)
	edited := strings.NewReplacer("M,SMOCK,shopify,4,deny,59.00,75.00", "M,SMOCK-M,,4,deny,75.00,", "Kick Wheel", "Treadle Wheel").Replace(file)
	assert.Equal(t, [3]int{0, 2, 4}, reportCounts(f.load(edited)), "a new SKU or title makes no new variant")

	smock := f.variant("smock:dark-blue:m")
	assert.Equal(t, "SMOCK-M", smock.SKU)
	assert.Equal(t, int64(7500), smock.Price)
	assert.Nil(t, smock.SpecialPrice, "the sale has ended")
	assert.Nil(t, smock.Stock, "stock is no longer tracked")
}

func TestImportCSVFromWooCommerce(t *testing.T) {
	eachShop(t, func(t *testing.T, f *fixture) {
		file := csvFixture(t, "woocommerce")
		report := f.load(file)
		assert.Equal(t, "woocommerce", report.Format)
		assert.Equal(t, map[string]int{
			"variable product, not sold itself": 2, "grouped product, not sold itself": 1, "external product, not sold itself": 1, "no price": 1,
		}, report.Skipped)

		tags, june := []string{"iron", "hot, heavy", "Kitchen", "Tea"}, time.Date(2030, time.June, 1, 0, 0, 0, 0, time.UTC)
		assert.Equal(t, map[string]ports.Variant{
			"11": {
				ID: "11", ProductID: "10", VendorID: "default", SKU: "teapot-s", Name: "Théière - Small", Image: "/teapot.jpg", Tags: tags,
				Price: 3400, SpecialPrice: new(int64(2950)), SpecialFrom: june, SpecialUntil: june.AddDate(0, 1, 0),
				Stock: new(int64(3)), Backorder: true, MaxQuantityPerCart: 1, TaxClass: "reduced-rate",
			},
			"12": {
				ID: "12", ProductID: "10", VendorID: "default", SKU: "12", Name: "Théière - Large", Image: "/teapot-l.jpg", Tags: tags,
				Price: 104990, Stock: new(int64(0)), MaxQuantityPerCart: 1,
			},
			"20": {ID: "20", ProductID: "20", VendorID: "default", SKU: "007", Name: "Brewing Notes", Tags: []string{"Books"}, Price: 500, Digital: true},
			"21": {ID: "21", ProductID: "21", VendorID: "default", SKU: "scoop", Name: "Scoop", Price: 80, Inactive: true},
			"31": {ID: "31", ProductID: "30", VendorID: "default", SKU: "caddy-tin", Name: "Caddy - Tin", Price: 1200, Inactive: true},
		}, csvVariants(f))

		assert.Equal(t, [3]int{0, 0, 5}, reportCounts(f.load(file)))
		assert.Equal(t, int64(2950+500), csvBuy(t, f, "11", "20"))
	})
}

func TestImportCSVOfStockChangesOnlyStock(t *testing.T) {
	f := sqliteFixture(t, csvFixture(t, "woocommerce"))
	want := csvVariants(f)
	for id, stock := range map[string]int64{"11": 1200, "20": 0} {
		variant := want[id]
		variant.Stock = &stock
		want[id] = variant
	}
	f.load("SKU;Stock\r\nteapot-s;1.200\r\n007;0\r\nscoop;\r\n")
	assert.Equal(t, want, csvVariants(f))
}

func TestImportCSVPricesByTheCurrencysDigits(t *testing.T) {
	f := sqliteFixture(t, "{}")
	for _, c := range []struct {
		currency, decimal, price string
		want                     int64
	}{
		{"KWD", "", "1.250", 1250}, {"JPY", "", "500", 500}, {"USD", "", "19.99", 1999},
		{"GBP", "point", "1,250", 125000}, {"EUR", "comma", "1,250", 125},
	} {
		shop := csvShop(t, f, c.currency, []byte("sku\tprice\na\t"+c.price), ports.ImportOptions{Currency: c.currency, Decimal: c.decimal})
		assert.Equal(t, c.want, shop.Variants[0].Price, c.currency)
	}
}

func TestImportCSVWithAFaultImportsNothing(t *testing.T) {
	eachShop(t, func(t *testing.T, f *fixture) {
		for _, c := range []struct{ currency, file, path, problem string }{
			{"JPY", "sku,price\ngood,1\nbad,500.50", `row 3, column "price"`, `"500.50" has more decimals than the 0 of JPY`},
			{"USD", "sku,price\ngood,1\nbad,\"1,250\"", `row 3, column "price"`, "--decimal=point or --decimal=comma"},
			{"USD", "PK\x03\x04xl/workbook.xml", "file", `save it as "CSV UTF-8"`},
			{"USD", "sku,name,price\ngood,\xca\xf0\xf3\xe6\xea\xe0,1", "file", "--encoding="},
		} {
			_, err := f.Import(t.Context(), strings.NewReader(c.file), ports.ImportOptions{Currency: c.currency})
			assert.Contains(t, faultPaths(t, err)[c.path], c.problem)
		}
		assert.Empty(t, f.export().Variants)
		assert.Equal(t, "USD", f.export().Currency)
	})
}
