package ports

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/ports/internal/table"
)

// headCollection holds one row for each tenant, which every change rewrites.
const headCollection = "shop"

type head struct {
	// Revision counts the changes. It is 0 for a tenant that has had none.
	Revision int64 `shop:"revision"`
	// Stamp is random, and so tells apart two changes that had one revision because the first was rolled back.
	Stamp string `shop:"stamp"`
	Settings
}

// snapshot is one tenant's shop at one revision, without its stock. It never changes, and shares what it can
// with the snapshot that it was made from.
type snapshot struct {
	head
	// documents holds each collection's stored form by id. Variants stay in it, and are decoded when asked for.
	documents [collectionCount]table.Table
	// skus has the key "SKU\x00id" for each variant whose SKU is not its id.
	skus table.Table

	vendors    map[string]*Vendor
	discounts  map[string]*Discount
	giftRules  map[string]*GiftRule
	offers     map[string]*Offer
	priceLists map[string]*PriceList
	indexes
}

func emptySnapshot() *snapshot {
	return &snapshot{head: head{Settings: Settings{Currency: defaultCurrency, TaxInclusive: new(true), GiftWrapCost: new(int64)}}}
}

// with returns the snapshot that the rows make of this one.
func (s *snapshot) with(rows []ShopRow) (*snapshot, error) {
	next := *s
	var changes [collectionCount][]table.Entry
	for _, row := range rows {
		if c, known := collectionNamed(row.Collection); known {
			changes[c] = append(changes[c], table.Entry{Key: row.ID, Value: row.Document})
		} else if row.Collection == headCollection {
			next.head = head{}
			if err := decode(&next.head, row.Document); err != nil {
				return nil, err
			}
		}
	}
	for c := range collectionCount {
		next.documents[c] = s.documents[c].With(changes[c])
	}
	next.skus = s.skus.With(s.skuChanges(changes[variants]))
	return &next, cmp.Or(
		reindex(&next.vendors, changes[vendors], func() {}),
		reindex(&next.discounts, changes[discounts], next.indexDiscounts),
		reindex(&next.giftRules, changes[giftRules], next.indexGiftRules),
		reindex(&next.offers, changes[offers], next.indexOffers),
		reindex(&next.priceLists, changes[priceLists], next.indexPriceLists),
	)
}

// reindex replaces a map of decoded entities with a changed copy, and then calls index.
func reindex[T Entity](byID *map[string]*T, changes []table.Entry, index func()) error {
	if len(changes) == 0 {
		return nil
	}
	next := make(map[string]*T, len(*byID)+len(changes))
	maps.Copy(next, *byID)
	for _, change := range changes {
		delete(next, change.Key)
		if change.Value == "" {
			continue
		}
		decoded, err := decodeEntity[T](change.Value)
		if err != nil {
			return err
		}
		if searched, ok := any(decoded).(interface{ sortLists() }); ok {
			searched.sortLists()
		}
		// The change's own key may be a part of a whole imported file, which it would keep in memory.
		next[strings.Clone(change.Key)] = decoded
	}
	*byID = next
	index()
	return nil
}

func decodeEntity[T Entity](document string) (*T, error) {
	decoded := new(T)
	err := decode(decoded, document)
	any(decoded).(entity).fillDefaults()
	return decoded, err
}

func (s *snapshot) skuChanges(changed []table.Entry) []table.Entry {
	changes := make([]table.Entry, 0, len(changed))
	for _, variant := range changed {
		before, after := gjson.Get(s.documents[variants].Get(variant.Key), "sku").Str, gjson.Get(variant.Value, "sku").Str
		if before != after && before != "" {
			changes = append(changes, table.Entry{Key: before + "\x00" + variant.Key})
		}
		if before != after && after != "" {
			changes = append(changes, table.Entry{Key: after + "\x00" + variant.Key, Value: "+"})
		}
	}
	return changes
}

// withSKU returns the sorted ids of the variants that have a SKU, active or not.
func (s *snapshot) withSKU(sku string) []string {
	if !cart.ValidText(sku) {
		return nil
	}
	var ids []string
	for key := range s.skus.Scan(sku + "\x00") {
		ids = append(ids, key[len(sku)+1:])
	}
	if document := s.documents[variants].Get(sku); document != "" && !gjson.Get(document, "sku").Exists() {
		ids = append(ids, sku)
		slices.Sort(ids)
	}
	return ids
}

func (s *snapshot) has(c collection, id string) bool { return s.documents[c].Get(id) != "" }
