package sheet_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/ports/internal/sheet"
)

func ids(result *sheet.Result) []string {
	var all []string
	for _, row := range result.Rows {
		all = append(all, row.ID)
	}
	return all
}

// Carts and rules store these ids, so they must never change. The digests are the first four bytes of the
// SHA-256 of the handle and the lower-cased values, joined by NUL.
func TestShopifyIDs(t *testing.T) {
	result := read(t, "Handle,Option1 Value,Option2 Value,Variant Price",
		"mug,Default Title,,1", "tee,Dark  Blue,XL,1", "shoe,10.5,,1", "tee,Gru\u0308n,S,1", "pipe,1/2,,1", "pipe,1-2,,1", "pipe,1 2,,1")
	assert.Equal(t, []string{"mug", "tee:dark-blue:xl", "shoe:10.5", "tee:grün:s", "pipe:1-2~5e9f81f6", "pipe:1-2~41256f10", "pipe:1-2"}, ids(result))

	long := strings.Repeat("é", 255)
	got := ids(read(t, "Handle,Option1 Value,Variant Price", long+",S,1", long+",M,1"))
	assert.NotEqual(t, got[0], got[1])
	assert.LessOrEqual(t, len(got[0]), 255)
}

func TestShopifyFaults(t *testing.T) {
	assert.Equal(t, []string{
		`row 2, column "Published": "maybe" must be true or false`,
		`row 3, column "Handle": "tee" is also in row 2, with other values: the variants of a product need different option values`,
		`row 4, column "Handle": "" is blank: every row needs its product's handle`,
	}, refusal(t, "Handle,Published,Option1 Value,Variant Price", "tee,maybe,S,1", "tee,,S,2", ",,M,1"))
}

func TestShopifySheetCutDownToSomeColumns(t *testing.T) {
	result := read(t, "Handle,Variant SKU,Variant Inventory Qty", "tee,TEE-S,4", "tee,TEE-M,5")
	require.Len(t, result.Rows, 2)
	assert.Equal(t, sheet.Row{Number: 3, SKU: set("TEE-M"), ProductID: set("tee"), Slug: set("tee"), Stock: set[int64](5)}, result.Rows[1])
}

func TestShopifySheetWithoutAProductsFirstRow(t *testing.T) {
	result := read(t, "Handle,Title,Vendor,Tags,Published,Image Src,Option1 Value,Variant Price", "tee,,,,,,M,5")
	assert.Equal(t, []sheet.Row{{Number: 2, ID: "tee:m", ProductID: set("tee"), Slug: set("tee"), Price: set[int64](500)}}, result.Rows)
}

func TestShopifyExportWithoutQuantities(t *testing.T) {
	result := read(t, "Handle,Option1 Value,Variant Inventory Tracker,Variant Price", "tee,M,shopify,5")
	assert.Equal(t, sheet.Absent, result.Rows[0].Stock.State)
	require.Len(t, result.Notes, 1)
	assert.Contains(t, result.Notes[0], "no quantities")
}

func TestWooStockOfAParentIsDivided(t *testing.T) {
	result := read(t, "ID,Type,SKU,In stock?,Stock,Backorders allowed?,Regular price,Parent",
		"13,variation,,1,parent,0,5,cap", "1,variable,cap,1,7,notify,,", "12,variation,,1,,0,5,id:1",
		"14,variation,,1,2,0,5,cap", "15,variation,,0,,0,5,cap")
	stock, backorder := map[string]int64{}, map[string]bool{}
	for _, row := range result.Rows {
		require.Equal(t, sheet.Set, row.Stock.State)
		stock[row.ID], backorder[row.ID] = row.Stock.Value, row.Backorder.Value
	}
	assert.Equal(t, map[string]int64{"12": 3, "13": 4, "14": 2, "15": 0}, stock)
	assert.Equal(t, map[string]bool{"12": true, "13": true, "14": false, "15": false}, backorder)
	assert.Len(t, result.Notes, 1)
}

func TestWooRowsWithoutAnID(t *testing.T) {
	result := read(t, "Type,SKU,Name,Regular price,Parent,Attribute 1 value(s)",
		"simple,MUG,Mug,5,,", "simple,,Tea Towel,5,,", `variable,cap,Cap,,,"Red, Blue"`, "variation,,Cap,5,cap,Red", "variation,,Cap,5,cap,Blue")
	assert.Equal(t, []string{"", "product:tea-towel", "cap:cap:red", "cap:cap:blue"}, ids(result))
}

func TestWooVariationWithoutItsParent(t *testing.T) {
	result := read(t, "ID,Type,Tags,Tax class,Regular price,Parent", "12,variation,,parent,5,cap")
	assert.Equal(t, []sheet.Row{{Number: 2, ID: "12", Price: set[int64](500), Digital: set(false)}}, result.Rows)
	assert.Len(t, result.Notes, 1)
}

func TestPlainSheetsAreNotTakenForExports(t *testing.T) {
	for _, header := range []string{"sku,handle,title,price", "sku,type,name,price", "id,name,regular price,sale price", "sku,price,In stock?"} {
		assert.Equal(t, sheet.Plain, read(t, header).Format, header)
	}
}

func TestShopifyInventoryIsSummedOverLocations(t *testing.T) {
	const header = "Handle,Title,Option1 Name,Option1 Value,SKU,Location,On hand (current),On hand (new)"
	result := read(t, header, "tee,Tee,Size,M,T,Studio,3,", "mug,Mug,Title,Default Title,,Studio,not stocked,",
		"tee,Tee,Size,L,T,Studio,1,", "tee,Tee,Size,M,T,Barn,3,9")
	assert.Equal(t, []sheet.Row{{Number: 2, ID: "tee:m", Stock: set[int64](12)}, {Number: 4, ID: "tee:l", Stock: set[int64](1)}}, result.Rows)
	assert.Equal(t, map[string]int{"not stocked at that location": 1}, result.Skipped)

	assert.Equal(t, []string{`row 3, column "Location": "Barn" has a count of this variant in row 2 too`},
		refusal(t, header, "tee,Tee,Size,M,T,Barn,3,", "tee,Tee,Size,M,T,Barn,3,"))
}

func TestATotalIsNoProductInAnyLayout(t *testing.T) {
	for _, header := range []string{"sku,name,price", "Handle,Title,Variant Price", "SKU,Type,Regular price"} {
		result := read(t, header, "total,simple,5", "Total:,,$5.00")
		assert.Len(t, result.Rows, 1, header)
		assert.Equal(t, map[string]int{"a total": 1}, result.Skipped, header)
	}
}

func TestShopifyProductWithoutATitleStaysUnpublished(t *testing.T) {
	assert.Equal(t, set(false), read(t, "Handle,Title,Published,Variant Price", "mug,,false,5").Rows[0].Active)
}

func TestWooPublished(t *testing.T) {
	for cell, want := range map[string]bool{"1": true, "1.0": true, "0": false, "2": false, "'-1": false, "-1.0": false, "−1": false} {
		assert.Equal(t, set(want), read(t, "ID,Type,Published,Regular price", "1,simple,"+cell+",5").Rows[0].Active, cell)
	}
}

func TestWooIDsAreWholeNumbers(t *testing.T) {
	row := read(t, "ID,Type,Regular price,Parent", "10.0,variable,,", "11.0,variation,5,id:10").Rows[0]
	assert.Equal(t, "11", row.ID)
	assert.Equal(t, set("10"), row.ProductID)
}

func TestWooNamesTheTypesThatItSkips(t *testing.T) {
	result := read(t, "ID,Type,Regular price", `1,"subscription, virtual",5`)
	assert.Empty(t, result.Rows)
	require.Len(t, result.Notes, 1)
	assert.Contains(t, result.Notes[0], `"subscription"`)
}
