package ecommercen

import (
	"encoding/json"
	"net/http"
	"slices"
	"strings"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi/compat/internal/translate"
	"github.com/cartwright/cartwright/httpapi/internal/edge"
)

type updateBody struct {
	ProductCodeID      json.RawMessage `json:"productCodeId"`
	Quantity           *int64          `json:"quantity"`
	Customizations     json.RawMessage `json:"cartProductCustomizations"`
	RecommendationID   json.RawMessage `json:"recommendationId"`
	RecommendationType string          `json:"recommendationType"`
}

func (b *updateBody) operation() (op cart.Operation, err error) {
	op = cart.Operation{Op: cart.OpSet, Options: lineOptions(b.Customizations), Attribution: &cart.Attribution{Type: b.RecommendationType}}
	if op.VariantID, err = translate.RequiredID("productCodeId", b.ProductCodeID); err != nil {
		return op, err
	}
	if b.Quantity == nil {
		return op, cart.Invalid("quantity", "is required")
	}
	op.Quantity = *b.Quantity
	op.Attribution.ID, err = translate.ReadID("recommendationId", b.RecommendationID)
	return op, err
}

// change is a request to set quantities, all or nothing.
type change struct {
	items     []updateBody
	opts      []cart.Option
	recommend bool
}

func (d dialect) update(c *edge.Call, shopper cart.Shopper) (edge.Reply, error) {
	query := c.Query()
	asked := change{items: make([]updateBody, 1), recommend: query.Bool("aatcr")}
	err := query.Err()
	if err == nil {
		asked.opts, err = translate.ReadChange(c, &asked.items[0])
	}
	if err != nil {
		return edge.Reply{}, err
	}
	return d.setQuantities(c, shopper, asked)
}

func (d dialect) massUpdate(c *edge.Call, shopper cart.Shopper) (reply edge.Reply, err error) {
	asked := change{recommend: true}
	if asked.opts, err = translate.ReadChange(c, &asked.items); err != nil {
		return edge.Reply{}, err
	}
	return d.setQuantities(c, shopper, asked)
}

func (d dialect) setQuantities(c *edge.Call, shopper cart.Shopper, asked change) (edge.Reply, error) {
	ops, refused := operations(asked.items)
	if len(refused) > 0 {
		return unchanged(c, shopper, refused)
	}
	view, err := c.Service.Batch(c.Context(), shopper, ops, asked.opts...)
	if failure := cart.AsError(err); failure != nil {
		if refused = refusedItems(failure, ops); len(refused) == 0 {
			return edge.Reply{}, translate.Rename(err, strings.NewReplacer("operations", "body").Replace)
		}
		if failure.CartToken != "" {
			setCookie(c, failure.CartToken)
		}
		return unchanged(c, shopper, refused)
	}
	setCookie(c, view.CartToken)
	body := wireLegacy(view)
	if added := addedVariants(ops); asked.recommend && d.config.Recommend != nil && len(added) > 0 {
		body.Recommendation = d.config.Recommend(c.Context(), RecommendRequest{Tenant: c.Tenant, Cart: view, VariantIDs: added})
	}
	return edge.Reply{Status: http.StatusOK, Body: body}, nil
}

func operations(items []updateBody) (ops []cart.Operation, refused []cartErrorJSON) {
	for i := range items {
		op, err := items[i].operation()
		if failure := cart.AsError(err); failure != nil {
			refused = append(refused, cartErrorJSON{string(failure.Code), failure.Message, translate.ID(op.VariantID), &i})
		}
		ops = append(ops, op)
	}
	return ops, refused
}

// refusedItems returns the failures of a batch that are an item's own.
func refusedItems(failure *cart.Error, ops []cart.Operation) (refused []cartErrorJSON) {
	names := strings.NewReplacer("variantId", "productCodeId", "options", "cartProductCustomizations",
		"attribution.id", "recommendationId", "attribution.type", "recommendationType")
	for _, field := range failure.Fields {
		if field.Index == nil {
			continue
		}
		if _, name, named := strings.Cut(field.Path, "]."); named {
			field.Message = names.Replace(name) + " " + field.Message
		}
		refused = append(refused, cartErrorJSON{string(field.Code), field.Message, translate.ID(ops[*field.Index].VariantID), field.Index})
	}
	return refused
}

// unchanged answers refused items with the cart as it is. The status is 200, at which these clients read
// cartErrors, unless an item could never be accepted.
func unchanged(c *edge.Call, shopper cart.Shopper, refused []cartErrorJSON) (edge.Reply, error) {
	view, err := c.Service.Preview(c.Context(), shopper, cart.DetailsInput{}, cart.Revive())
	if err != nil {
		return edge.Reply{}, err
	}
	body, status := wireLegacy(view), http.StatusOK
	body.Errors = slices.Concat(refused, body.Errors)
	if slices.ContainsFunc(refused, func(e cartErrorJSON) bool { return e.Code == string(cart.ErrValidation) }) {
		status = http.StatusBadRequest
	}
	return edge.Reply{Status: status, Body: body}, nil
}

func addedVariants(ops []cart.Operation) (ids []string) {
	for _, op := range ops {
		if op.Quantity > 0 && !slices.Contains(ids, op.VariantID) {
			ids = append(ids, op.VariantID)
		}
	}
	return ids
}
