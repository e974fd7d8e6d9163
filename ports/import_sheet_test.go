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
	f.load(file)
	assert.Equal(t, []ports.Vendor{{ID: "Loom Co", Name: "Loom Co"}, {ID: "k", Name: "Kiln"}}, f.export().Vendors)
	for id, vendor := range map[string]string{"w": "k", "x": "k", "y": "Loom Co", "z": "Loom Co"} {
		assert.Equal(t, vendor, f.variant(id).VendorID)
	}
	assert.Equal(t, [3]int{0, 0, 4}, reportCounts(f.load(file)))
}
