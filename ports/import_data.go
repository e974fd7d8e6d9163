package ports

import (
	"cmp"
	"context"
)

// ImportData is [Shop.Import] for Go values, with the same checks. Each entity replaces the one with its id
// whole, and the others stay. A setting that is empty or nil stays as it is, and so does the stock of a
// variant whose Stock is nil. The shop neither changes data nor keeps any of it.
func (s *Shop) ImportData(ctx context.Context, data Data, opts ImportOptions) (ImportReport, error) {
	return s.runImport(ctx, opts, func(d *draft) error {
		d.report.Format = "data"
		d.settings = Settings{
			Currency: cmp.Or(data.Currency, d.settings.Currency), Country: cmp.Or(data.Country, d.settings.Country),
			TaxInclusive: cmp.Or(data.TaxInclusive, d.settings.TaxInclusive), GiftWrapCost: cmp.Or(data.GiftWrapCost, d.settings.GiftWrapCost),
		}
		d.stageSettings(data.Currency != "", opts.Currency)
		done := 0
		total := len(data.Vendors) + len(data.Variants) + len(data.Discounts) + len(data.GiftRules) + len(data.Offers) + len(data.PriceLists)
		step := func() {
			done++
			opts.checked(done, total)
		}
		stageAll(d, data.Vendors, step)
		stageAll(d, data.Variants, step)
		stageAll(d, data.Discounts, step)
		stageAll(d, data.GiftRules, step)
		stageAll(d, data.Offers, step)
		stageAll(d, data.PriceLists, step)
		return nil
	})
}

func stageAll[T Entity](d *draft, list []T, step func()) {
	d.expect(collectionOf[T](), len(list))
	for i, item := range list {
		e := any(&item).(entity)
		c, id := e.identity()
		if at := (place{list: c.key(), index: i, id: id}); d.admit(c, id, at) {
			d.stage(e, at, false)
		}
		step()
	}
}
