package cartservice

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi/compat/internal/translate"
	"github.com/cartwright/cartwright/httpapi/internal/edge"
)

type upsertBody struct {
	GUID  string     `json:"guid"`
	Items []itemBody `json:"items"`
}

type itemBody struct {
	SKU      string `json:"sku"`
	Quantity *int64 `json:"quantity"`
}

func (item itemBody) removes() bool { return *item.Quantity <= 0 }

// upsert sets quantities by SKU in one batch, or deletes the cart if the list is empty.
func upsert(c *edge.Call) (*cart.View, error) {
	var body upsertBody
	opts, err := translate.ReadChange(c, &body)
	if err != nil {
		return nil, err
	}
	token, err := ownToken(body.GUID)
	if err != nil {
		return nil, err
	}
	if err := checkItems(body.Items); err != nil {
		return nil, err
	}
	shopper, opts := shopperWith(c, token), append(opts, cart.ByToken())
	if len(body.Items) == 0 {
		return c.Service.Delete(c.Context(), shopper, opts...)
	}
	opts = append(opts, cart.KeepToken())
	edits, err := planEdits(c, shopper, body.Items)
	if err != nil {
		return nil, err
	}
	if len(edits.operations) == 0 {
		return c.Service.Current(c.Context(), shopper, opts...)
	}
	view, err := c.Service.Batch(c.Context(), shopper, edits.operations, opts...)
	if err != nil {
		return nil, translate.Rename(err, edits.itemPath)
	}
	return view, nil
}

func checkItems(items []itemBody) error {
	if items == nil {
		return cart.Invalid("items", "is required")
	}
	for i, item := range items {
		switch {
		case item.SKU == "":
			return cart.Invalid(fmt.Sprintf("items[%d].sku", i), "is required")
		case item.Quantity == nil:
			return cart.Invalid(fmt.Sprintf("items[%d].quantity", i), "is required")
		}
	}
	return nil
}

// edits are the operations that a list of items comes to, and the index of the item behind each.
type edits struct {
	operations []cart.Operation
	items      []int
}

// planEdits lets the last item for a SKU win.
func planEdits(c *edge.Call, shopper cart.Shopper, items []itemBody) (*edits, error) {
	skus, last := make([]string, len(items)), make(map[string]int, len(items))
	for i, item := range items {
		skus[i], last[item.SKU] = item.SKU, i
	}
	forSale, err := c.Service.FindSKUs(c.Context(), skus)
	if err != nil {
		return nil, translate.Rename(err, strings.NewReplacer("skus", "items").Replace)
	}
	var held map[string][]cart.Line
	if slices.ContainsFunc(items, itemBody.removes) {
		if held, err = linesBySKU(c, shopper); err != nil {
			return nil, err
		}
	}
	planned := &edits{}
	for i, item := range items {
		if last[item.SKU] != i {
			continue
		}
		if err := planned.add(i, item, forSale[item.SKU], held[item.SKU]); err != nil {
			return nil, err
		}
	}
	return planned, nil
}

// linesBySKU finds the lines that the catalog cannot name: those with options, and those no longer for sale.
func linesBySKU(c *edge.Call, shopper cart.Shopper) (map[string][]cart.Line, error) {
	lines := map[string][]cart.Line{}
	view, err := c.Service.Preview(c.Context(), shopper, cart.DetailsInput{}, cart.Revive(), cart.ByToken())
	if errors.Is(err, cart.ErrNotFound) {
		return lines, nil
	}
	if err != nil {
		return nil, err
	}
	for _, line := range view.Lines() {
		if line.Type == cart.LineProduct {
			lines[skuOf(&line)] = append(lines[skuOf(&line)], line)
		}
	}
	return lines, nil
}

// add plans one item, given the variants for sale and the cart's lines that have its SKU.
func (e *edits) add(index int, item itemBody, variantIDs []string, lines []cart.Line) error {
	set := func(op cart.Operation) {
		op.Op = cart.OpSet
		e.operations, e.items = append(e.operations, op), append(e.items, index)
	}
	var plain string // the variant whose line without options is planned
	switch path := fmt.Sprintf("items[%d].sku", index); {
	case len(variantIDs) == 1:
		plain = variantIDs[0]
		set(cart.Operation{VariantID: plain, Quantity: max(0, *item.Quantity)})
	case item.removes() && (len(variantIDs) == 0 || len(lines) > 0):
	case len(variantIDs) > 1:
		return cart.Invalid(path, "is ambiguous: %d variants have the SKU %q", len(variantIDs), item.SKU)
	default:
		refusal := cart.Invalid(path, "names nothing for sale: no active variant has the SKU %q", item.SKU)
		refusal.Code = cart.ErrNotFound
		return refusal
	}
	for _, line := range lines {
		if item.removes() && (line.VariantID != plain || translate.OptionsOrNull(&line) != nil) {
			set(cart.Operation{VariantID: line.VariantID, Options: line.Options})
		}
	}
	return nil
}

// itemPath turns the path of an operation into that of its item.
func (e *edits) itemPath(path string) string {
	var op int
	if _, err := fmt.Sscanf(path, "operations[%d]", &op); err != nil {
		return strings.Replace(path, "operations", "items", 1)
	}
	_, field, _ := strings.Cut(path, "]")
	return fmt.Sprintf("items[%d]%s", e.items[op], field)
}
