package ports_test

import (
	_ "embed"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/ports"
	"github.com/cartwright/cartwright/pricing"
)

//go:embed testdata/every-key.json
var everyKey string

func reportCounts(r ports.ImportReport) [3]int { return [3]int{r.New, r.Changed, r.Unchanged} }

func TestImportJSONKeepsEveryKey(t *testing.T) {
	eachShop(t, func(t *testing.T, f *fixture) {
		assert.Equal(t, ports.ImportReport{
			Format: "json", Currency: "EUR", New: 7, SettingsChanged: true, Skipped: map[string]int{}, Notes: []string{},
		}, f.load(everyKey))
		assert.JSONEq(t, everyKey, asJSON(t, f.export()))
		assert.JSONEq(t, everyKey, asJSON(t, f.replica().export()))

		var decoded ports.Data
		require.NoError(t, json.Unmarshal([]byte(everyKey), &decoded))
		assert.Equal(t, f.export(), decoded)
	})
}

func TestImportJSONAgainWritesNothing(t *testing.T) {
	eachShop(t, func(t *testing.T, f *fixture) {
		const short = `{"variants": [{"id": "a", "price": 1, "stock": 2}], "discounts": [{"id": "d", "code": "x", "value": 0}],
			"giftRules": [{"id": "g", "type": "AUTOMATIC", "variantIds": ["a"]}], "vendors": [{"id": "v"}]}`
		f.load(everyKey)
		f.load(short)
		for _, file := range []string{everyKey, short, asJSON(t, f.export())} {
			f.sql.take()
			report := f.load(file)
			assert.Zero(t, report.New+report.Changed)
			assert.False(t, report.SettingsChanged)
			for _, statement := range f.sql.take() {
				assert.Regexp(t, "^SELECT (collection|variant_id)", statement)
			}
		}
	})
}

func TestImportJSONMergesByID(t *testing.T) {
	eachShop(t, func(t *testing.T, f *fixture) {
		f.load(everyKey)
		want := f.export()
		report := f.load(`{"country": null, "taxInclusive": null, "offers": null,
			"vendors": [{"id": "kiln", "shipping": {"flatRate": 600}, "taxes": null}],
			"variants": [{"id": "bowl", "name": null, "specialPrice": null, "active": null, "tags": ["red"]}, {"id": "cup"}],
			"discounts": [{"id": "spring", "include": {"tags": null}, "exclude": null, "value": 1.5e1}]}`)
		assert.Equal(t, [3]int{0, 3, 1}, reportCounts(report))

		want.Country, want.TaxInclusive = "", new(true)
		want.Vendors[0].Shipping.FlatRate, want.Vendors[0].Taxes = 600, nil
		bowl, spring := &want.Variants[0], &want.Discounts[0]
		bowl.Name, bowl.SpecialPrice, bowl.Inactive, bowl.Tags = "bowl", nil, false, []string{"red"}
		spring.Include.Tags, spring.Exclude, spring.Value = nil, ports.Selector{}, decimal.NewFromInt(15)
		assert.JSONEq(t, asJSON(t, want), asJSON(t, f.export()))

		f.load(everyKey)
		assert.JSONEq(t, everyKey, asJSON(t, f.export()), "an export restores what was changed since")
	})
}

func TestImportJSONNormalises(t *testing.T) {
	f := sqliteFixture(t, `{"currency": " gbp", "country": "gb",
		"variants": [{"id": "a", "price": 1.2e3, "specialFrom": "2030-06-01T14:00:00+02:00", "name": "\ud83d\ude00 \\u0000"}],
		"discounts": [{"id": "d", "code": " gru\u0308n10 ", "freeShipping": true}, {"id": "auto", "autoApply": true, "value": 0}]}`)
	data := f.export()
	assert.Equal(t, []string{"GBP", "GB"}, []string{data.Currency, data.Country})
	assert.Equal(t, ports.Variant{
		ID: "a", ProductID: "a", SKU: "a", VendorID: "default", Name: `😀 \u0000`, Price: 1200, SpecialFrom: noon,
	}, data.Variants[0])
	assert.Equal(t, []string{"AUTO", "GRÜN10"}, []string{data.Discounts[0].Code, data.Discounts[1].Code})
}

func TestImportJSONInOtherEncodings(t *testing.T) {
	f := sqliteFixture(t, everyKey)
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(everyKey)
	require.NoError(t, err)
	for _, file := range []string{"\uFEFF" + everyKey, wide} {
		assert.Equal(t, [3]int{0, 0, 7}, reportCounts(f.load(file)))
	}
}

func TestImportJSONDryRun(t *testing.T) {
	eachShop(t, func(t *testing.T, f *fixture) {
		report, err := f.Import(t.Context(), strings.NewReader(everyKey), ports.ImportOptions{Tenant: "new", DryRun: true})
		require.NoError(t, err)
		assert.True(t, report.DryRun)
		assert.Equal(t, 7, report.New)
		_, err = f.Export(t.Context(), "new")
		assert.ErrorIs(t, err, cart.ErrTenantNotFound)
	})
}

func TestImportJSONCurrency(t *testing.T) {
	f := sqliteFixture(t, `{"currency": "EUR"}`)
	withOption := func(file, currency string) error {
		_, err := f.Import(t.Context(), strings.NewReader(file), ports.ImportOptions{Currency: currency})
		return err
	}
	assert.Contains(t, faultPaths(t, withOption(`{"currency": "EUR"}`, "JPY"))["currency"], `is "EUR" in the file`)
	assert.Contains(t, faultPaths(t, withOption(`{}`, "yen"))["currency"], `not "YEN"`)
	require.NoError(t, withOption(`{"variants": [{"id": "a", "price": 1}]}`, "jpy"))
	require.NoError(t, withOption(`{"currency": "JPY"}`, "JPY"))
	for _, err := range []error{withOption(`{"currency": "EUR"}`, ""), withOption(`{"currency": null}`, ""), withOption("id,price\nb,1", "EUR")} {
		assert.Contains(t, faultPaths(t, err)["currency"], "cannot change from JPY")
	}
}

func TestImportJSONKeepsTenantsApart(t *testing.T) {
	eachShop(t, func(t *testing.T, f *fixture) {
		for i, tenant := range []string{"", "o'hara", "empty"} {
			file := fmt.Sprintf(`{"variants": [{"id": "a", "price": %d, "stock": %[1]d}]}`, i)
			if tenant == "empty" {
				file = "{}"
			}
			_, err := f.Import(t.Context(), strings.NewReader(file), ports.ImportOptions{Tenant: tenant})
			require.NoError(t, err)
		}
		other := f.replica()
		assert.EqualValues(t, 0, other.price(t.Context(), cart.Scope{Tenant: "default"}, "a"))
		assert.EqualValues(t, 1, other.price(t.Context(), cart.Scope{Tenant: "o'hara"}, "a"))
		assert.EqualValues(t, -1, other.price(t.Context(), cart.Scope{Tenant: "empty"}, "a"))
		require.NoError(t, ports.Delete[ports.Variant](t.Context(), other.Shop, "o'hara", "a"))
		assert.Equal(t, new(int64(0)), f.variant("a").Stock)

		for _, tenant := range []string{"ghost", "a\x00b", "\xff"} {
			_, err := other.Tenant(t.Context(), cart.Scope{Tenant: tenant})
			assert.ErrorIs(t, err, cart.ErrTenantNotFound)
		}
		_, err := f.Import(t.Context(), strings.NewReader("{}"), ports.ImportOptions{Tenant: "a\x00b"})
		assert.Contains(t, faultPaths(t, err), "tenant")
	})
}

func TestImportJSONProgress(t *testing.T) {
	f := sqliteFixture(t, "{}")
	var seen []ports.ImportProgress
	_, err := f.Import(t.Context(), strings.NewReader(manyVariants(1500)), ports.ImportOptions{
		Progress: func(p ports.ImportProgress) { seen = append(seen, p) },
	})
	require.NoError(t, err)
	assert.Equal(t, []ports.ImportProgress{{Stage: "checking", Done: 1000, Total: 1500}, {Stage: "checking", Done: 1500, Total: 1500}}, seen[:2])
	last := seen[len(seen)-1]
	assert.Equal(t, ports.StageWriting, last.Stage)
	assert.Equal(t, last.Total, last.Done)
}

// endless reads as whatever its buffer holds, for ever.
type endless struct{}

func (endless) Read(p []byte) (int, error) { return len(p), nil }

func TestImportJSONFromABadReader(t *testing.T) {
	f := sqliteFixture(t, "{}")
	_, err := f.Import(t.Context(), endless{}, ports.ImportOptions{})
	assert.Contains(t, faultPaths(t, err)["file"], "256 MiB")

	cut := io.ErrUnexpectedEOF
	_, err = f.Import(t.Context(), io.MultiReader(strings.NewReader("id,price\na,1\n"), iotest.ErrReader(cut)), ports.ImportOptions{})
	assert.ErrorIs(t, err, cut)
	assert.Empty(t, f.export().Variants)
}

func TestImportData(t *testing.T) {
	eachShop(t, func(t *testing.T, f *fixture) {
		var data ports.Data
		require.NoError(t, json.Unmarshal([]byte(everyKey), &data))
		_, err := f.ImportData(t.Context(), data, ports.ImportOptions{})
		require.NoError(t, err)
		assert.JSONEq(t, everyKey, asJSON(t, data), "the caller's values are untouched")
		data.Discounts[0].CustomerIDs[0], *data.GiftWrapCost = "changed", 1
		assert.JSONEq(t, everyKey, asJSON(t, f.export()))

		_, err = f.ImportData(t.Context(), ports.Data{Variants: []ports.Variant{{ID: "bowl", Price: 5}}}, ports.ImportOptions{})
		require.NoError(t, err)
		assert.Equal(t, ports.Variant{
			ID: "bowl", ProductID: "bowl", SKU: "bowl", Name: "bowl", VendorID: "default", Price: 5, Stock: new(int64(-3)),
		}, f.variant("bowl"))
		assert.Equal(t, "DE", f.export().Country)

		_, err = f.ImportData(t.Context(), ports.Data{
			Variants:  []ports.Variant{{ID: "x", Name: "a\x00", Tags: []string{"\xff"}, SpecialFrom: noon.AddDate(9000, 0, 0)}, {}},
			Discounts: []ports.Discount{{ID: "d", Code: "D", Type: pricing.Fixed, Value: decimal.New(1, 1e9)}},
		}, ports.ImportOptions{})
		problems := faultPaths(t, err)
		for _, path := range []string{"variants[0].name", "variants[0].tags[0]", "variants[0].specialFrom", "variants[1].id", "discounts[0].value"} {
			assert.Contains(t, problems, path)
		}
	})
}

func TestImportDataKeepsAwkwardText(t *testing.T) {
	eachShop(t, func(t *testing.T, f *fixture) {
		var variants []ports.Variant
		for _, id := range []string{" a ", `"`, "$1", "'); --", ",", "?", "?0", "NULL", `\`, `\'`, "a\tb\r\n", "{x}", "\uFFFD"} {
			variants = append(variants, ports.Variant{ID: id, ProductID: id, SKU: id, Name: id, VendorID: id, Stock: new(int64(len(id)))})
		}
		for _, backorder := range []bool{false, true} {
			for i := range variants {
				variants[i].Backorder = backorder
			}
			_, err := f.ImportData(t.Context(), ports.Data{Variants: variants}, ports.ImportOptions{})
			require.NoError(t, err)
			assert.Equal(t, variants, f.replica().export().Variants)
		}
	})
}

func TestARuleNeedsOnlyTheKeysThatGiveItMeaning(t *testing.T) {
	f := sqliteFixture(t, `{
		"vendors": [{"id": "default", "taxes": [{"rate": 25}]}],
		"variants": [{"id": "mug", "price": 1000}, {"id": "pin", "price": 100}],
		"discounts": [{"id": "d", "code": "pin"}],
		"giftRules": [{"id": "g", "type": "COUPON_BASED", "couponCode": "PIN", "variantIds": ["pin"]}]}`)
	view, err := f.service().Batch(t.Context(), cart.Shopper{}, []cart.Operation{
		{Op: cart.OpAdd, VariantID: "mug"}, {Op: cart.OpApplyCoupon, Code: "PIN"},
	})
	require.NoError(t, err)
	assert.Equal(t, pricing.Totals{Subtotal: 1000, Tax: 200, Total: 1000}, view.Totals)
	assert.Equal(t, "TAX", view.Bags[0].Tax.Breakdown[0].Type)
	assert.Equal(t, "pin", view.Bags[0].Lines[1].VariantID)
}
