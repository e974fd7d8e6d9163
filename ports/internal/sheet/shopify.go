package sheet

import (
	"cmp"
	"slices"
	"strings"
)

func shopifyLayout() layout {
	return layout{
		format: Shopify,
		names: [columnCount]string{
			colProduct:      "handle urlhandle",
			colName:         "title",
			colVendor:       "vendor",
			colTags:         "tags",
			colPublished:    "published publishedononlinestore",
			colStatus:       "status",
			colOption1:      "option1value",
			colOption2:      "option2value",
			colOption3:      "option3value",
			colSKU:          "variantsku sku",
			colPrice:        "variantprice price",
			colCompareAt:    "variantcompareatprice compareatprice",
			colTracker:      "variantinventorytracker inventorytracker",
			colStock:        "variantinventoryqty inventoryquantity",
			colBackorder:    "variantinventorypolicy continuesellingwhenoutofstock",
			colShipped:      "variantrequiresshipping requiresshipping",
			colTaxable:      "varianttaxable chargetax",
			colImage:        "variantimage variantimageurl",
			colProductImage: "imagesrc productimageurl",
		},
		matches: func(h *header) bool {
			return h.has(colProduct) && h.hasHeading("urlhandle", "option1value", "variantprice", "variantsku", "variantinventoryqty")
		},
		read: readShopify,
	}
}

// shopifyProduct holds what an export says only once for each handle.
type shopifyProduct struct {
	title, vendor, image Field[string]
	tags                 Field[[]string]
	active               Field[bool]
}

func readShopify(r *reader) {
	if !r.has(colPrice) && !r.has(colStock) {
		noteUnusedColumns(r)
	}
	products := shopifyProducts(r)
	for rec := range r.each() {
		switch {
		case rec.raw(colPrice) == "" && rec.raw(colOption1) == "" && rec.raw(colSKU) == "" && rec.raw(colStock) == "":
			r.skip("only an image or a note")
		case rec.raw(colPrice) == "" && r.has(colPrice):
			r.skip("no price")
		default:
			if handle := shopifyHandle(rec); handle != "" {
				r.add(rec, shopifyRow(rec, handle, products[handle]), colProduct, "the variants of a product need different option values")
			}
		}
	}
}

// shopifyHandle returns "" for a handle that it has refused.
func shopifyHandle(rec record) string {
	handle := rec.code(colProduct)
	if handle.State == Cleared {
		rec.refuse(colProduct, "is blank: every row needs its product's handle")
	}
	return handle.Value
}

// shopifyProducts looks at every row of a handle, since sorting a sheet can move the first one anywhere.
func shopifyProducts(r *reader) map[string]*shopifyProduct {
	products := map[string]*shopifyProduct{}
	for _, rec := range r.records {
		handle := rec.code(colProduct).Value
		p := products[handle]
		if p == nil {
			p = &shopifyProduct{}
			products[handle] = p
		}
		image := rec.text(colProductImage)
		if p.title.State != Set && rec.raw(colName) != "" {
			p.image = image.or(p.image)
		}
		p.image = p.image.or(image)
		p.title = p.title.or(rec.text(colName))
		p.vendor = p.vendor.or(rec.text(colVendor))
		p.tags = p.tags.or(rec.list(colTags))
		p.active = p.active.or(both(rec.flag(colPublished), rec.status(colStatus)))
	}
	return products
}

func shopifyOptions(rec record) []string {
	var values []string
	for _, col := range []column{colOption1, colOption2, colOption3} {
		if value := rec.text(col).Value; value != "" && !rec.is(col, "Default Title") {
			values = append(values, unguard(value))
		}
	}
	return values
}

func shopifyRow(rec record, handle string, p *shopifyProduct) Row {
	options := shopifyOptions(rec)
	row := Row{
		ID:        derivedID(handle, options),
		ProductID: set(handle),
		Slug:      set(handle),
		SKU:       rec.code(colSKU),
		Stock:     shopifyStock(rec),
		Backorder: rec.flagOr(colBackorder, []string{"continue"}, []string{"deny"}).ifSet(),
		Digital:   not(rec.flag(colShipped)),
	}
	if !rec.file.has(colOption1) && row.SKU.State == Set {
		// With the options cut from the sheet, only the SKU tells a product's variants apart.
		row.ID = ""
	}
	row.sellAt(rec.price(colPrice), rec.price(colCompareAt))
	noteUntaxed(rec, rec.flag(colTaxable))

	// A sheet that lacks the product's first row says nothing of what stands only there.
	if p.title.State == Cleared && p.vendor.State != Set && p.active.State != Set {
		row.Image = rec.text(colImage).ifSet()
		return row
	}
	row.Image, row.Tags, row.Active = rec.text(colImage).or(p.image), p.tags, p.active
	if p.title.State == Set && (row.ID != "" || rec.raw(colName) != "") {
		row.Name = set(variantName(p.title.Value, options))
	}
	if name := p.vendor.Value; name != "" {
		row.VendorID, row.VendorName = set(cmp.Or(slug(name), name)), name
	}
	return row
}

func shopifyStock(rec record) Field[int64] {
	if !rec.file.has(colTracker) {
		return rec.count(colStock).ifSet()
	}
	if rec.raw(colTracker) == "" {
		return cleared[int64]()
	}
	if !rec.file.has(colStock) {
		rec.file.note("The export has no quantities, as when a shop has several locations: import its inventory export next.")
		return Field[int64]{}
	}
	return rec.count(colStock).or(set[int64](0))
}

func variantName(title string, options []string) string {
	if len(options) == 0 || slices.Equal(options, []string{title}) {
		return title
	}
	return title + " - " + strings.Join(options, " / ")
}

// noteUntaxed warns of what the shop has no field for.
func noteUntaxed(rec record, taxable Field[bool]) {
	if taxable.State == Set && !taxable.Value {
		rec.file.note("Some products are marked as not taxable, which is not imported: tax follows taxClass and the vendor's rates.")
	}
}
