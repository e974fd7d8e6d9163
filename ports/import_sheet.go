package ports

import (
	"bytes"
	"maps"
	"slices"
	"strings"

	"github.com/bojanz/currency"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/ports/internal/sheet"
)

// sheetMerger merges the rows of a CSV file into a draft.
type sheetMerger struct {
	*draft
	// vendorIDs holds the shop's vendors by name in lower case.
	vendorIDs map[string]string
	// stillOnSale are the variants that got a new price, and keep a lower one that the sheet says nothing of.
	stillOnSale []string
}

func (d *draft) mergeSheet(text []byte, opts ImportOptions) error {
	if d.stageSettings(false, opts.Currency); len(d.found) > 0 {
		return d.err()
	}
	digits, _ := currency.GetDigits(d.settings.Currency)
	options := sheet.Options{Currency: d.settings.Currency, Digits: int(digits), Decimal: opts.Decimal}
	if opts.Progress != nil {
		options.Progress = func(done, total int) { opts.Progress(ImportProgress{StageReading, done, total}) }
	}
	result, err := sheet.Read(text, options)
	if err != nil {
		return err
	}
	if len(result.Rows) == 0 && !bytes.ContainsAny(text, "\r\n") {
		return cart.Invalid("file", "is one line, with no rows: curl -d drops line breaks, and --data-binary keeps them")
	}
	d.report.Format, d.report.Skipped, d.report.Notes = string(result.Format), result.Skipped, result.Notes
	m := sheetMerger{draft: d, vendorIDs: map[string]string{}}
	for _, vendor := range inOrder(d.base.vendors, func(*Vendor) bool { return true }) {
		m.noteVendor(vendor.ID, vendor.Name)
	}
	d.expect(variants, len(result.Rows))
	for i := range result.Rows {
		if err := m.mergeRow(&result.Rows[i]); err != nil || d.full() {
			return err
		}
		opts.checked(i+1, len(result.Rows))
	}
	m.completeReport()
	return nil
}

func (m *sheetMerger) completeReport() {
	note := func(text string, ids []string) {
		if len(ids) > 0 {
			m.report.Notes = append(m.report.Notes, text+": "+quoteSome(ids)+".")
		}
	}
	// Vendors are no rows. Leaving them out makes the counts add up to the same on every import.
	m.report.New -= len(m.staged[vendors])
	note("New vendors, with no shipping or tax yet", slices.Sorted(maps.Keys(m.staged[vendors])))
	note("These variants keep a sale price below their new price, which a blank specialPrice column would end", m.stillOnSale)
}

func (m *sheetMerger) mergeRow(row *sheet.Row) error {
	at := place{row: row.Number}
	id, found := m.identify(row, at)
	if at.id = id; !found || !m.admit(variants, id, at) {
		return nil
	}
	e, isNew, err := m.load(variants, id)
	if err != nil {
		return err
	}
	if isNew && row.Price.State != sheet.Set && row.ID == "" {
		m.add(place{row: row.Number}, "sku", "%s is not in the shop, and a new variant needs a price", quote(id))
		return nil
	}
	if isNew && row.Price.State != sheet.Set || row.Price.State == sheet.Cleared {
		m.add(at, "price", "is required")
		return nil
	}
	if row.VendorID.State == sheet.Set {
		row.VendorID.Value = m.vendor(row, at)
	}
	if keepsSale(e.(*Variant), row) {
		m.stillOnSale = append(m.stillOnSale, id)
	}
	applyRow(e.(*Variant), row)
	m.stage(e, at, row.Stock.State == sheet.Cleared)
	return nil
}

func keepsSale(v *Variant, row *sheet.Row) bool {
	repriced := row.Price.State == sheet.Set && row.Price.Value != v.Price
	return repriced && row.SpecialPrice.State == sheet.Absent && v.SpecialPrice != nil && *v.SpecialPrice < row.Price.Value
}

// identify returns the id of the variant that a row stands for.
func (m *sheetMerger) identify(row *sheet.Row, at place) (id string, found bool) {
	if row.ID != "" {
		return row.ID, true
	}
	switch ids := m.base.withSKU(row.SKU.Value); len(ids) {
	case 0:
		if m.base.has(variants, row.SKU.Value) {
			m.add(at, "sku", "%s is no variant's SKU, but is the id of a variant with another: use an id column", quote(row.SKU.Value))
			return "", false
		}
		return row.SKU.Value, true
	case 1:
		return ids[0], true
	default:
		m.add(at, "sku", "%s belongs to %d variants (%s): add an id column to say which", quote(row.SKU.Value), len(ids), quoteSome(ids))
		return "", false
	}
}

// vendor returns the id of the vendor that a row names by id or by name, and describes a new one.
func (m *sheetMerger) vendor(row *sheet.Row, at place) string {
	id := row.VendorID.Value
	if _, added := m.staged[vendors][id]; added || m.base.has(vendors, id) {
		return id
	}
	if named, found := m.vendorIDs[strings.ToLower(row.VendorName)]; found {
		return named
	}
	if problem := idProblem(id); problem != "" {
		m.add(at, "vendor", "%s", problem)
		return ""
	}
	if m.admit(vendors, id, at) {
		m.stage(&Vendor{ID: id, Name: row.VendorName}, at, false)
		m.noteVendor(id, row.VendorName)
	}
	return id
}

func (m *sheetMerger) noteVendor(id, name string) {
	if name = strings.ToLower(name); m.vendorIDs[name] == "" {
		m.vendorIDs[name] = id
	}
}

func applyRow(v *Variant, row *sheet.Row) {
	assign(&v.SKU, row.SKU)
	assign(&v.ProductID, row.ProductID)
	assign(&v.VendorID, row.VendorID)
	assign(&v.Name, row.Name)
	assign(&v.Slug, row.Slug)
	assign(&v.Image, row.Image)
	assign(&v.TaxClass, row.TaxClass)
	assign(&v.WarehouseID, row.WarehouseID)
	assign(&v.Price, row.Price)
	assignOptional(&v.SpecialPrice, row.SpecialPrice)
	assign(&v.SpecialFrom, row.SpecialFrom)
	assign(&v.SpecialUntil, row.SpecialUntil)
	assignOptional(&v.Stock, row.Stock)
	assign(&v.Backorder, row.Backorder)
	assign(&v.MinQuantityPerCart, row.MinQuantity)
	assign(&v.MaxQuantityPerCart, row.MaxQuantity)
	assign(&v.Tags, row.Tags)
	assign(&v.Digital, row.Digital)
	if row.Active.State != sheet.Absent {
		v.Inactive = row.Active.State == sheet.Set && !row.Active.Value
	}
}

func assign[T any](to *T, field sheet.Field[T]) {
	if field.State != sheet.Absent {
		*to = field.Value
	}
}

func assignOptional(to **int64, field sheet.Field[int64]) {
	switch field.State {
	case sheet.Set:
		*to = new(field.Value)
	case sheet.Cleared:
		*to = nil
	}
}
