package sheet

import "fmt"

// shopifyInventoryLayout is the export in which a shop with several locations has its quantities: one row for
// each variant and location.
func shopifyInventoryLayout() layout {
	return layout{
		format: Shopify,
		names: [columnCount]string{
			colProduct:   "handle",
			colOption1:   "option1value",
			colOption2:   "option2value",
			colOption3:   "option3value",
			colWarehouse: "location",
			colStock:     "onhandcurrent onhand",
			colNewStock:  "onhandnew",
		},
		matches: func(h *header) bool {
			return h.has(colProduct) && h.has(colOption1) && h.has(colWarehouse) && (h.has(colStock) || h.has(colNewStock))
		},
		read: readShopifyInventory,
	}
}

// readShopifyInventory sets each variant's stock to its sum over the locations, and nothing else.
func readShopifyInventory(r *reader) {
	counted := map[[2]string]int{}
	for rec := range r.each() {
		col := colStock
		if rec.raw(colNewStock) != "" {
			col = colNewStock
		}
		if rec.raw(col) == "" || rec.is(col, "not stocked") {
			r.skip("not stocked at that location")
			continue
		}
		handle := shopifyHandle(rec)
		row := Row{ID: derivedID(handle, shopifyOptions(rec)), Stock: rec.count(col)}
		place := [2]string{row.ID, rec.raw(colWarehouse)}
		switch index, known := r.seen[rowKey{id: row.ID}]; {
		case handle == "":
		case counted[place] != 0:
			rec.refuse(colWarehouse, fmt.Sprintf("has a count of this variant in row %d too", counted[place]))
		case known:
			sum := &r.result.Rows[index].Stock.Value
			if *sum += row.Stock.Value; *sum > maxAmount || *sum < -maxAmount {
				rec.refuse(col, "makes the sum over the locations too large")
			}
		default:
			r.add(rec, row, colProduct, "")
		}
		counted[place] = rec.number
	}
}
