package ports

import (
	"cmp"
	"context"
	"crypto/rand"
	"slices"
	"strings"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/ports/internal/record"
)

// draft is a change to a shop, worked out against one snapshot and not yet written.
type draft struct {
	faults
	tenant   string
	base     *snapshot
	settings Settings
	report   ImportReport

	// rows are the entities whose documents change.
	rows []ShopRow
	// stock is what the input says of stock, until settleStock cuts it down to what must be written.
	stock []stockEdit
	// rules are the changed entities that can refer to others.
	rules []placedEntity
	// valueless are the new discounts that give no value or shipping, and so need a gift rule to mean anything.
	valueless []placedEntity
	// staged holds the ids that the input has given so far.
	staged [collectionCount]map[string]struct{}
	buffer []byte
}

type placedEntity struct {
	entity
	at place
}

type stockEdit struct {
	StockChange
	// isNew, unchanged and backorderChanged describe the variant's document.
	isNew, unchanged, backorderChanged bool
}

// load returns the stored entity to merge an input into, or a blank one.
func (d *draft) load(c collection, id string) (e entity, isNew bool, err error) {
	e, document := c.blank(id), d.base.documents[c].Get(id)
	if document != "" {
		err = decode(e, document)
	}
	return e, document == "", err
}

// expect makes room for a number of entities, within reason: the count may be that of a list of rubbish.
func (d *draft) expect(c collection, count int) {
	if d.staged[c] != nil {
		return
	}
	count = min(count, 1<<18)
	d.staged[c], d.rows = make(map[string]struct{}, count), slices.Grow(d.rows, count+1)
	if c == variants {
		d.stock = slices.Grow(d.stock, count)
	}
}

// admit reports whether id is a valid one that the input has not given before.
func (d *draft) admit(c collection, id string, at place) bool {
	if problem := idProblem(id); problem != "" {
		d.add(at, "id", "%s", problem)
		return false
	}
	if _, repeated := d.staged[c][id]; repeated {
		d.add(at, "id", "repeats the %s %s", c.noun(), quote(id))
		return false
	}
	d.expect(c, 1)
	d.staged[c][id] = struct{}{}
	return true
}

// stage makes e the entity with its id. A variant's nil Stock keeps what is on hand, unless untrack is set.
func (d *draft) stage(e entity, at place, untrack bool) {
	before := len(d.found)
	e.check(&checker{faults: &d.faults, at: at})
	if len(d.found) > before || d.full() {
		return
	}
	variant, isVariant := e.(*Variant)
	var onHand *int64
	if isVariant {
		onHand, variant.Stock = variant.Stock, nil
	}
	c, id := e.identity()
	old := d.base.documents[c].Get(id)
	changed := d.stageDocument(e, old)
	if isVariant {
		d.stageStock(StockChange{id, onHand, variant.Backorder, untrack}, old, changed)
	} else if changed {
		d.rules = append(d.rules, placedEntity{e, at})
	}
}

func (d *draft) stageDocument(e entity, old string) (changed bool) {
	d.buffer = record.Append(d.buffer[:0], e, record.Compact)
	switch old {
	case string(d.buffer):
		d.report.Unchanged++
		return false
	case "":
		d.report.New++
	default:
		d.report.Changed++
	}
	c, id := e.identity()
	d.rows = append(d.rows, ShopRow{c.key(), id, string(d.buffer)})
	return true
}

// stageSettings checks the settings once the input's have been merged in. The option is the caller's currency.
func (d *draft) stageSettings(fileNamesCurrency bool, option string) {
	if option = normalCurrency(option); option != "" {
		if named := normalCurrency(cmp.Or(d.settings.Currency, defaultCurrency)); fileNamesCurrency && named != option {
			d.add(place{}, "currency", "is %s in the file, but the import asks for %s", quote(named), quote(option))
			return
		}
		d.settings.Currency = option
	}
	before := len(d.found)
	d.settings.check(&checker{faults: &d.faults})
	if len(d.found) == before && d.settings.Currency != d.base.Currency && d.base.documents[variants].Len() > 0 {
		d.add(place{}, "currency", "cannot change from %s to %s once the shop has variants", d.base.Currency, d.settings.Currency)
	}
	d.report.Currency = d.settings.Currency
	d.report.SettingsChanged = compact(&d.settings) != compact(&d.base.Settings)
}

func (s Settings) clone() Settings {
	s.TaxInclusive, s.GiftWrapCost = new(*s.TaxInclusive), new(*s.GiftWrapCost)
	return s
}

func compact(value any) string { return string(record.Append(nil, value, record.Compact)) }

// plan is a draft that is valid.
type plan struct {
	base, next *snapshot
	rows       []ShopRow
	stock      []StockChange
	report     ImportReport
}

// changes reports whether the plan has anything to write.
func (p *plan) changes() bool { return p.next != p.base }

// finish checks what depends on the whole input, and returns the plan or the faults.
func (s *Shop) finish(ctx context.Context, d *draft) (*plan, error) {
	if d.full() {
		return nil, d.err()
	}
	stock, err := d.settleStock(ctx, s.store)
	if err != nil {
		return nil, err
	}
	p := &plan{base: d.base, next: d.base, stock: stock, report: d.report}
	if len(d.rows) == 0 && len(stock) == 0 && !d.report.SettingsChanged && !d.createsTenant() {
		return p, d.err()
	}
	// In key order, the database fills its index page by page.
	slices.SortFunc(d.rows, func(a, b ShopRow) int {
		return cmp.Or(strings.Compare(a.Collection, b.Collection), strings.Compare(a.ID, b.ID))
	})
	latest := head{Revision: d.base.Revision + 1, Stamp: rand.Text(), Settings: d.settings}
	if len(d.found) > 0 {
		latest.Settings = d.base.Settings
	}
	d.rows = append(d.rows, ShopRow{Collection: headCollection, Document: compact(&latest)})
	p.rows = d.rows
	if p.next, err = d.base.with(p.rows); err != nil {
		return nil, err
	}
	if err := s.checkReferences(ctx, d, p.next); err != nil {
		return nil, err
	}
	return p, d.err()
}

func (d *draft) createsTenant() bool { return d.base.Revision == 0 && d.tenant != cart.DefaultTenant }
