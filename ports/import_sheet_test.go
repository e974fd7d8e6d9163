package ports_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/cartwright/cartwright/ports"
)

const sharedSKUs = `{"vendors": [{"id": "k", "name": "Kiln"}], "variants": [
	{"id": "a", "sku": "007", "name": "A", "price": 100, "stock": 1}, {"id": "plain", "price": 200},
	{"id": "b", "sku": "TWIN", "price": 1}, {"id": "c", "sku": "TWIN", "price": 1, "active": false}]}`

func TestImportSheetBySKU(t *testing.T) {
	eachShop(t, func(t *testing.T, f *fixture) {
		f.load(sharedSKUs)
		want := f.export()
		assert.Equal(t, [3]int{0, 2, 0}, reportCounts(f.load("sku,stock\n007,5\nplain,6\n")))
		want.Variants[0].Stock, want.Variants[3].Stock = new(int64(5)), new(int64(6))
		assert.Equal(t, want, f.export())

		_, err := f.try("sku,stock\n007,9\nTWIN,1\nghost,1\nb,1\n")
		assert.Equal(t, map[string]string{
			"row 3, sku": `"TWIN" belongs to 2 variants ("b", "c"): add an id column to say which`,
			"row 4, sku": `"ghost" is not in the shop, and a new variant needs a price`,
			"row 5, sku": `"b" is no variant's SKU, but is the id of a variant with another: use an id column`,
		}, faultPaths(t, err))
		_, err = f.try("id,sku,stock\na,007,8\n,007,9\n")
		assert.Contains(t, faultPaths(t, err)["row 3, id"], `repeats the variant "a"`)
		assert.Equal(t, want, f.export())
	})
}

func TestImportSheetDescribesVendors(t *testing.T) {
	f := sqliteFixture(t, sharedSKUs)
	const file = "id,price,vendor\nw,1,k\nx,1,KILN\ny,1,Loom Co\nz,1,loom co\n"
	report := f.load(file)
	assert.Equal(t, [3]int{4, 0, 0}, reportCounts(report), "a vendor is no row")
	assert.Equal(t, []string{`New vendors, with no shipping or tax yet: "Loom Co".`}, report.Notes)
	assert.Equal(t, []ports.Vendor{{ID: "Loom Co", Name: "Loom Co"}, {ID: "k", Name: "Kiln"}}, f.export().Vendors)
	for id, vendor := range map[string]string{"w": "k", "x": "k", "y": "Loom Co", "z": "Loom Co"} {
		assert.Equal(t, vendor, f.variant(id).VendorID)
	}
	assert.Equal(t, [3]int{0, 0, 4}, reportCounts(f.load(file)))
}

func TestImportRefusesASheetThatLostItsLineBreaks(t *testing.T) {
	f := sqliteFixture(t, sharedSKUs)
	_, err := f.try("sku,price,stock007,1.00,4")
	assert.Contains(t, faultPaths(t, err)["file"], "--data-binary")
	assert.Equal(t, [3]int{}, reportCounts(f.load("sku,price,stock\n")), "a header alone is an empty catalog")
}

func TestImportNotesASaleThatOutlivesANewPrice(t *testing.T) {
	f := sqliteFixture(t, `{"variants": [{"id": "a", "price": 1000, "specialPrice": 900},
		{"id": "b", "price": 1000, "specialPrice": 900}, {"id": "c", "price": 1000, "specialPrice": 900}, {"id": "d", "price": 1000}]}`)
	notes := f.load("id,price\na,20\nb,10\nc,8\nd,20\n").Notes
	assert.Equal(t, []string{`These variants keep a sale price below their new price, which a blank specialPrice column would end: "a".`}, notes)
	assert.Empty(t, f.load("id,price,specialPrice\na,30,\n").Notes)
	assert.Nil(t, f.variant("a").SpecialPrice)
}
