package ports

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/ports/internal/record"
)

const (
	defaultPageSize = 50
	maxPageSize     = 500
)

// ListOptions select a page of a collection.
type ListOptions struct {
	// Search selects the entities whose id, name, SKU or code contains it, in any case.
	Search string
	// Limit is from 1 to 500. Zero is 50.
	Limit, Offset int
}

// List returns a page of a tenant's entities of one type, in id order. Variants have their current stock.
func List[T Entity](ctx context.Context, s *Shop, tenant string, opts ListOptions) (cart.Page[T], error) {
	page := cart.Page[T]{Items: []T{}, Limit: cmp.Or(opts.Limit, defaultPageSize), Offset: opts.Offset}
	if err := opts.check(); err != nil {
		return cart.Page[T]{}, err
	}
	shop, err := s.cache.existing(ctx, rightNow(tenant))
	if err != nil {
		return cart.Page[T]{}, err
	}
	search := strings.ToLower(strings.TrimSpace(opts.Search))
	for _, document := range shop.documents[collectionOf[T]()].Scan("") {
		if search != "" && !mentions(document, search) {
			continue
		}
		if page.Total++; page.Total > page.Offset && len(page.Items) < page.Limit {
			item, err := decodeEntity[T](document)
			if err != nil {
				return cart.Page[T]{}, err
			}
			page.Items = append(page.Items, *item)
		}
	}
	return page, withStock(ctx, s, tenant, page.Items)
}

func (o ListOptions) check() error {
	var found faults
	c := checker{faults: &found}
	c.text("search", o.Search, maxNameLength)
	if o.Limit != 0 {
		c.between("limit", int64(o.Limit), 1, maxPageSize)
	}
	if o.Offset < 0 {
		c.fail("offset", "must not be negative")
	}
	return found.err()
}

func mentions(document, lowerCase string) bool {
	return slices.ContainsFunc([]string{"id", "name", "sku", "code"}, func(key string) bool {
		return strings.Contains(strings.ToLower(gjson.Get(document, key).Str), lowerCase)
	})
}

// Get returns one entity, or [cart.ErrNotFound]. A variant has its current stock.
func Get[T Entity](ctx context.Context, s *Shop, tenant, id string) (T, error) {
	shop, err := s.cache.existing(ctx, rightNow(tenant))
	if err != nil {
		return *new(T), err
	}
	return findWithStock[T](ctx, s, tenant, shop, id)
}

// Put creates or changes one entity and returns it. The fields are a JSON object as in a shop file, and are
// merged and checked as on import; the id may be left out. For Go values, use [Shop.ImportData].
func Put[T Entity](ctx context.Context, s *Shop, tenant, id string, fields []byte) (entity T, created bool, err error) {
	var found faults
	object, ok := parseJSON(fields, "body", &found)
	if ok {
		object = withID(object, id, &found)
	}
	if err := found.err(); err != nil {
		return entity, false, err
	}
	p, err := s.apply(ctx, change{tenant: tenant, edit: func(d *draft) error {
		if c := collectionOf[T](); d.admit(c, id, place{}) {
			return d.mergeObject(c, id, object, place{})
		}
		return nil
	}})
	if err != nil {
		return entity, false, err
	}
	entity, err = findWithStock[T](ctx, s, tenant, p.next, id)
	return entity, p.report.New > 0, err
}

// withID returns the object with the id in it, or adds a fault if it has another.
func withID(object gjson.Result, id string, found *faults) gjson.Result {
	switch given := object.Get("id"); {
	case !object.IsObject():
		found.add(place{}, "body", "must be a JSON object")
	case !given.Exists():
		idOnly, members := compact(&Vendor{ID: id}), strings.TrimSpace(object.Raw[1:])
		if members[0] == '}' {
			return gjson.Parse(idOnly)
		}
		return gjson.Parse(strings.TrimSuffix(idOnly, "}") + "," + members)
	case given.Type != gjson.String || given.Str != id:
		found.add(place{}, "id", "must be %s or be left out, not %s", quote(id), record.Excerpt(given.Raw))
	}
	return object
}

// Delete removes one entity, and a variant's stock with it. It refuses with [cart.ErrConflict] while another
// entity refers to it.
func Delete[T Entity](ctx context.Context, s *Shop, tenant, id string) error {
	c := collectionOf[T]()
	_, err := s.apply(ctx, change{tenant: tenant, edit: func(d *draft) error {
		if !d.base.has(c, id) {
			return notFound(c, id)
		}
		if referrer, found := d.base.referrer(c, id); found {
			kind, referrerID := referrer.identity()
			return refuse(cart.ErrConflict, "The %s %s cannot be deleted while the %s %s refers to it.",
				c.noun(), quote(id), kind.noun(), quote(referrerID))
		}
		d.rows = append(d.rows, ShopRow{Collection: c.key(), ID: id})
		if c == variants {
			d.stock = append(d.stock, stockEdit{StockChange: StockChange{VariantID: id, Untrack: true}})
		}
		return nil
	}})
	return err
}

func notFound(c collection, id string) error {
	return refuse(cart.ErrNotFound, "There is no %s %s.", c.noun(), quote(id))
}

func find[T Entity](shop *snapshot, id string) (T, error) {
	c := collectionOf[T]()
	document := shop.documents[c].Get(id)
	if document == "" {
		return *new(T), notFound(c, id)
	}
	item, err := decodeEntity[T](document)
	return *item, err
}

func findWithStock[T Entity](ctx context.Context, s *Shop, tenant string, shop *snapshot, id string) (T, error) {
	item, err := find[T](shop, id)
	items := []T{item}
	if err == nil {
		err = withStock(ctx, s, tenant, items)
	}
	return items[0], err
}

func withStock[T Entity](ctx context.Context, s *Shop, tenant string, items []T) error {
	if list, stocked := any(items).([]Variant); stocked {
		return s.fillStock(ctx, tenant, list)
	}
	return nil
}
