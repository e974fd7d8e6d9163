package sheet

import (
	"cmp"
	"slices"
	"strings"
)

func wooLayout() layout {
	return layout{
		format: WooCommerce,
		names: [columnCount]string{
			colID:         "id",
			colType:       "type",
			colSKU:        "sku",
			colName:       "name",
			colPublished:  "published",
			colSaleFrom:   "datesalepricestarts",
			colSaleUntil:  "datesalepriceends",
			colTaxable:    "taxstatus",
			colTaxClass:   "taxclass",
			colInStock:    "instock",
			colStock:      "stock",
			colBackorder:  "backordersallowed",
			colSoldAlone:  "soldindividually",
			colSalePrice:  "saleprice",
			colPrice:      "regularprice",
			colCategories: "categories",
			colTags:       "tags",
			colImage:      "images",
			colProduct:    "parent",
			colOption1:    "attribute1values",
			colOption2:    "attribute2values",
			colOption3:    "attribute3values",
		},
		matches: func(h *header) bool {
			own := h.hasHeading("datesalepricestarts", "backordersallowed", "soldindividually", "visibilityincatalog", "attribute1values") ||
				h.has(colPrice) && (h.has(colProduct) || h.has(colType) && !h.hasHeading("vendor")) ||
				slices.Contains(h.headings, "In stock?") && !h.hasHeading("price")
			return own && (h.has(colID) || h.has(colSKU) || h.has(colName))
		},
		read: readWoo,
	}
}

// wooParent is a variable product: not for sale itself, but the source of what its variations leave blank.
type wooParent struct {
	row Row
	// sharers are the indexes of the result's rows that draw on the parent's stock.
	sharers []int
}

func readWoo(r *reader) {
	parents := wooParents(r)
	for rec := range r.each() {
		switch kind := wooKind(rec); {
		case kind == "variable" || kind == "grouped" || kind == "external":
			r.skip(kind + " product, not sold itself")
		case kind != "simple" && kind != "variation":
			r.skip("unknown type of product")
			r.note("Products of the type " + quote(kind) + " were skipped: only simple ones and variations are sold.")
		case r.has(colPrice) && rec.raw(colPrice) == "" && rec.raw(colSalePrice) == "":
			r.skip("no price")
		default:
			addWooRow(rec, kind == "variation", parents[unguard(rec.raw(colProduct))])
		}
	}
	for _, parent := range parents {
		parent.shareStock(r)
	}
}

// wooKind returns the word of a row's Type that is not "downloadable" or "virtual".
func wooKind(rec record) string {
	for _, word := range rec.list(colType).Value {
		if word = strings.ToLower(word); word != "downloadable" && word != "virtual" {
			return word
		}
	}
	if rec.raw(colProduct) != "" {
		return "variation"
	}
	return "simple"
}

// wooParents indexes the variable products by both ways that a variation may name one: SKU, and "id:44".
func wooParents(r *reader) map[string]*wooParent {
	parents := map[string]*wooParent{}
	for _, rec := range r.records {
		if wooKind(rec) != "variable" {
			continue
		}
		parent := &wooParent{row: wooRow(rec)}
		if id := parent.row.ID; id != "" {
			parents["id:"+id] = parent
		}
		if sku := parent.row.SKU.Value; sku != "" {
			parents[sku] = parent
		}
	}
	return parents
}

func addWooRow(rec record, variation bool, parent *wooParent) {
	r, row := rec.file, wooRow(rec)
	row.Price = rec.price(colPrice)
	row.readSale(rec)
	if row.Price.State == Cleared {
		row.Price, row.SpecialPrice = row.SpecialPrice, cleared[int64]()
		row.SpecialFrom, row.SpecialUntil = clearedTime(), clearedTime()
	}
	if variation {
		row.inherit(rec, parent)
	}
	key, ok := row.identifyWoo(rec)
	if !ok {
		return
	}
	index := len(r.result.Rows)
	r.add(rec, row, key, "give each row an ID or SKU of its own")
	ownStock := rec.raw(colStock) != "" && !rec.is(colStock, "parent")
	if variation && parent != nil && parent.row.Stock.State == Set && !ownStock && row.Stock.State != Set && len(r.result.Rows) > index {
		parent.sharers = append(parent.sharers, index)
	}
}

// identifyWoo gives an id to a row with neither ID nor SKU, and returns the column that identifies the row.
func (row *Row) identifyWoo(rec record) (column, bool) {
	switch {
	case rec.raw(colID) != "":
		return colID, row.ID != ""
	case rec.raw(colSKU) != "":
		return colSKU, row.SKU.State == Set
	case rec.raw(colName) != "":
		values := []string{rec.text(colName).Value}
		for _, col := range []column{colOption1, colOption2, colOption3} {
			if rec.raw(colProduct) != "" && rec.raw(col) != "" {
				values = append(values, rec.text(col).Value)
			}
		}
		row.ID = derivedID(cmp.Or(row.ProductID.Value, "product"), values)
		return colName, true
	}
	for _, col := range []column{colID, colSKU, colName} {
		if rec.file.has(col) {
			rec.refuse(col, "is blank: a row needs an ID, a SKU or a name")
			break
		}
	}
	return 0, false
}

// wooRow reads what all types of product have in common.
func wooRow(rec record) Row {
	row := Row{
		ID:       wooID(rec),
		SKU:      rec.code(colSKU),
		Name:     rec.text(colName).ifSet(),
		Active:   rec.status(colPublished).ifSet(),
		TaxClass: rec.text(colTaxClass),
		Tags:     wooTags(rec),
	}
	images := rec.list(colImage)
	if row.Image.State = images.State; images.State == Set {
		row.Image.Value = images.Value[0]
	}
	if kinds := rec.list(colType); kinds.State == Set {
		row.Digital = set(slices.ContainsFunc(kinds.Value, func(word string) bool { return strings.EqualFold(word, "virtual") }))
	}
	if alone := rec.flag(colSoldAlone); alone.Value {
		row.MaxQuantity = set[int64](1)
	} else if alone.State == Set {
		row.MaxQuantity = cleared[int64]()
	}
	row.readWooStock(rec)
	noteUntaxed(rec, rec.flagOr(colTaxable, []string{"taxable"}, []string{"none", "shipping"}))
	return row
}

// wooID undoes a program's saving the whole number 11 as 11.0, which would otherwise make a second variant.
func wooID(rec record) string {
	id := rec.code(colID).Value
	if whole, found := strings.CutSuffix(id, ".0"); found && whole != "" && allDigits(whole) {
		return whole
	}
	return id
}

// wooTags returns the tags and every level of the categories, so that rules can name either.
func wooTags(rec record) Field[[]string] {
	tags, categories := rec.list(colTags), rec.list(colCategories)
	for _, path := range categories.Value {
		for level := range strings.SplitSeq(path, ">") {
			if level = strings.TrimSpace(level); level != "" {
				tags = set(append(tags.Value, level))
			}
		}
	}
	tags.Value = distinct(tags.Value)
	return tags
}

// readWooStock takes a count if there is one. A product without one is untracked, unless it is out of stock.
func (row *Row) readWooStock(rec record) {
	row.Backorder = rec.flagOr(colBackorder, []string{"notify"}, nil).ifSet()
	if !rec.is(colStock, "parent") {
		row.Stock = rec.count(colStock)
	}
	inStock := rec.flagOr(colInStock, []string{"backorder", "onbackorder", "instock"}, []string{"outofstock"})
	if row.Stock.State != Set && inStock.State == Set && !inStock.Value {
		row.Stock, row.Backorder = set[int64](0), set(false)
	}
}

// inherit fills in a variation from its parent, which may be missing from the file.
func (row *Row) inherit(rec record, parent *wooParent) {
	if rec.is(colTaxClass, "parent") {
		row.TaxClass = Field[string]{}
	}
	if parent == nil {
		if rec.raw(colProduct) != "" {
			rec.file.note("Some variations name a parent that is not in the file, so they took nothing from it.")
		}
		row.Tags, row.Image, row.MaxQuantity = row.Tags.ifSet(), row.Image.ifSet(), row.MaxQuantity.ifSet()
		return
	}
	from := parent.row
	row.ProductID = set(cmp.Or(from.ID, from.SKU.Value))
	row.Name, row.Image, row.Tags = row.Name.or(from.Name), row.Image.or(from.Image), row.Tags.or(from.Tags)
	row.MaxQuantity = row.MaxQuantity.or(from.MaxQuantity)
	row.Active = both(row.Active, from.Active)
	if rec.is(colTaxClass, "parent") {
		row.TaxClass = from.TaxClass
	}
	if rec.is(colStock, "parent") {
		row.Stock = row.Stock.or(cleared[int64]())
	}
}

// shareStock divides a parent's count among the variations that draw on it. Stock is kept by variant, and to
// give each of them the whole count would oversell.
func (p *wooParent) shareStock(r *reader) {
	if len(p.sharers) == 0 {
		return
	}
	rows := r.result.Rows
	slices.SortFunc(p.sharers, func(a, b int) int {
		return cmp.Or(cmp.Compare(rows[a].ID, rows[b].ID), cmp.Compare(rows[a].SKU.Value, rows[b].SKU.Value))
	})
	left := p.row.Stock.Value
	for i, index := range p.sharers {
		share := left / int64(len(p.sharers)-i)
		rows[index].Stock, rows[index].Backorder = set(share), p.row.Backorder
		left -= share
	}
	if len(p.sharers) > 1 {
		r.note("Stock that a variable product keeps for all its variations was divided evenly among them.")
	}
	p.sharers = nil
}
