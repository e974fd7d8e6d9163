package cartservice

import (
	"cmp"
	"net/http"
	"slices"
	"time"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi/compat/internal/translate"
	"github.com/cartwright/cartwright/httpapi/internal/edge"
)

// The keys of a cart's metadata that hold the fields with no native twin.
const (
	keyDeviceID         = "deviceId"
	keyEntityID         = "entityId"
	keyUserID           = "userId"
	keyPriceListID      = "priceListId"
	keyPurchaseOrderRef = "purchaseOrderRef"
)

// cartTypes is in the order of cartTypeId, which starts at 1.
func cartTypes() []cart.Kind {
	return []cart.Kind{cart.KindCart, cart.KindWishlist, cart.KindSaved, cart.KindQuote}
}

func kindOf(cartTypeID *int) (cart.Kind, error) {
	switch kinds := cartTypes(); {
	case cartTypeID == nil:
		return cart.KindCart, nil
	case *cartTypeID < 1 || *cartTypeID > len(kinds):
		return "", cart.Invalid("cartTypeId", "must be from 1 to %d", len(kinds))
	default:
		return kinds[*cartTypeID-1], nil
	}
}

type cartModel struct {
	GUID            string      `json:"guid"`
	DateAdded       time.Time   `json:"dateAdded"`
	DeviceID        *string     `json:"deviceId"`
	UserID          *int64      `json:"userId"`
	UserGUID        *string     `json:"userGuid"`
	CartTypeID      int         `json:"cartTypeId"`
	DateLastUpdated time.Time   `json:"dateLastUpdated"`
	Items           []itemModel `json:"items"`
}

type itemModel struct {
	SKU      string `json:"sku"`
	Quantity int64  `json:"quantity"`
}

func withModel(call func(*edge.Call) (*cart.View, error)) func(*edge.Call) (edge.Reply, error) {
	return func(c *edge.Call) (edge.Reply, error) {
		view, err := call(c)
		if err != nil {
			return edge.Reply{}, err
		}
		return edge.Reply{Status: http.StatusOK, Body: wireModel(view)}, nil
	}
}

// wireModel leaves gifts out, so that a client which sends its items back does not buy them.
func wireModel(view *cart.View) cartModel {
	model := cartModel{
		GUID: guidOf(view), DateAdded: view.CreatedAt, DateLastUpdated: view.LastActivityAt,
		DeviceID: translate.OrNull(view.Metadata[keyDeviceID]),
		UserID:   translate.ID(view.CustomerID).Number(), UserGUID: translate.OrNull(view.CustomerID),
		CartTypeID: slices.Index(cartTypes(), view.Kind) + 1, Items: []itemModel{},
	}
	for _, line := range view.Lines() {
		if line.Type == cart.LineProduct && view.Status == cart.StatusActive {
			model.Items = append(model.Items, itemModel{skuOf(&line), line.Quantity})
		}
	}
	return model
}

func skuOf(line *cart.Line) string { return cmp.Or(line.SKU, line.VariantID) }
