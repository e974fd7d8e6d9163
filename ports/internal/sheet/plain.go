package sheet

import (
	"slices"
	"strings"
)

func plainLayout() layout {
	return layout{
		format: Plain,
		names: [columnCount]string{
			colID:        "id variantid",
			colSKU:       "sku variantsku productsku itemsku skucode productcode itemcode itemnumber itemno articlenumber",
			colProduct:   "productid",
			colName:      "name productname itemname title producttitle product",
			colSlug:      "slug",
			colVendor:    "vendor vendorid vendorname seller",
			colImage:     "image imageurl",
			colTags:      "tags",
			colPrice:     "price regularprice unitprice sellingprice retailprice listprice variantprice",
			colSalePrice: "specialprice saleprice",
			colCompareAt: "compareatprice",
			colSaleFrom:  "specialfrom",
			colSaleUntil: "specialuntil",
			colStock:     "stock stockquantity stockqty stocklevel quantity qty inventory inventoryquantity onhand variantinventoryqty",
			colBackorder: "backorder",
			colMinimum:   "minquantitypercart",
			colMaximum:   "maxquantitypercart",
			colPublished: "active published",
			colDigital:   "digital",
			colTaxClass:  "taxclass",
			colWarehouse: "warehouseid",
		},
		matches: func(h *header) bool { return h.has(colID) || h.has(colSKU) },
		read:    readPlain,
	}
}

func readPlain(r *reader) {
	noteUnusedColumns(r)
	for rec := range r.each() {
		key := colSKU
		if rec.raw(colID) != "" || !r.has(colSKU) {
			key = colID
		}
		switch {
		case isRemark(rec, key):
			r.skip("nothing but a heading, a note or a key")
		case rec.raw(key) == "":
			rec.refuse(key, "is blank: a row needs an id or a SKU")
		default:
			if row := plainRow(rec); row.ID != "" || key == colSKU && row.SKU.State == Set {
				r.add(rec, row, key, "remove one, or give each an id of its own")
			}
		}
	}
}

// isRemark reports whether a row holds no data for a variant: it has a key alone, or no key and no figures.
func isRemark(rec record, key column) bool {
	if rec.raw(key) == "" {
		return rec.raw(colPrice) == "" && rec.raw(colSalePrice) == "" && rec.raw(colStock) == ""
	}
	return filled(rec.cells) == 1 && !rec.file.has(colSalePrice) && !rec.file.has(colTags)
}

// plainRow leaves a field alone where its cell is blank, except for sales and tags, which a blank cell ends.
func plainRow(rec record) Row {
	row := Row{
		ID:          rec.code(colID).Value,
		SKU:         rec.code(colSKU).ifSet(),
		ProductID:   rec.code(colProduct).ifSet(),
		Name:        rec.text(colName).ifSet(),
		Slug:        rec.text(colSlug).ifSet(),
		VendorID:    rec.text(colVendor).ifSet(),
		Image:       rec.text(colImage).ifSet(),
		TaxClass:    rec.text(colTaxClass).ifSet(),
		WarehouseID: rec.code(colWarehouse).ifSet(),
		Tags:        rec.list(colTags),
		Stock:       rec.limit(colStock),
		MinQuantity: rec.limit(colMinimum),
		MaxQuantity: rec.limit(colMaximum),
		Backorder:   rec.flag(colBackorder).ifSet(),
		Digital:     rec.flag(colDigital).ifSet(),
		Active:      rec.status(colPublished).ifSet(),
	}
	row.VendorName = row.VendorID.Value
	row.Price = rec.price(colPrice).ifSet()
	row.readSale(rec)
	if row.SpecialPrice.State != Set {
		row.sellAt(row.Price, rec.price(colCompareAt))
	}
	return row
}

// limit reads a count that a word can lift.
func (rec record) limit(col column) Field[int64] {
	if rec.is(col, "unlimited") || rec.is(col, "untracked") {
		return cleared[int64]()
	}
	return rec.count(col).ifSet()
}

// noteUnusedColumns makes a misspelt heading visible.
func noteUnusedColumns(r *reader) {
	const limit = 20
	var unused []string
	for at, heading := range r.headings {
		if heading != "" && !slices.Contains(r.position[:], at) && len(unused) < limit {
			unused = append(unused, quote(heading))
		}
	}
	if len(unused) > 0 {
		r.note("These columns were not read: " + strings.Join(unused, ", ") + ".")
	}
}
