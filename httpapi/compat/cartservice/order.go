package cartservice

import (
	"cmp"
	"crypto/rand"
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"errors"
	"maps"
	"net/http"
	"strconv"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi/compat/internal/translate"
	"github.com/cartwright/cartwright/httpapi/internal/edge"
	"github.com/cartwright/cartwright/pricing"
)

// orderBody is the body of convert, and of preview, which is its dry run.
type orderBody struct {
	EntityID                json.RawMessage `json:"entityId"`
	UserID                  json.RawMessage `json:"userId"`
	PriceListID             json.RawMessage `json:"priceListId"`
	Billing                 snapshot        `json:"billingAddressSnapshots"`
	Shipping                snapshot        `json:"shippingAddressSnapshots"`
	Notes                   *string         `json:"notes"`
	PurchaseOrderRef        string          `json:"purchaseOrderRef"`
	IsBillingSameAsShipping bool            `json:"isBillingSameAsShipping"`
}

// order is a request to preview or convert, in the service's terms.
type order struct {
	shopper cart.Shopper
	details cart.DetailsInput
	opts    []cart.Option
}

func preview(c *edge.Call) (edge.Reply, error) {
	o, err := readOrder(c)
	if err != nil {
		return edge.Reply{}, err
	}
	view, err := c.Service.Preview(c.Context(), o.shopper, o.details, o.opts...)
	return withDocument(http.StatusOK, view, err)
}

func convert(c *edge.Call) (edge.Reply, error) {
	o, err := readOrder(c)
	if err != nil {
		return edge.Reply{}, err
	}
	if o.details.DeliveryAddress == nil {
		return edge.Reply{}, cart.Invalid(shippingPath, "is required")
	}
	in := cart.OrderInput{OrderID: orderID(o.shopper.Token, c.Request.Header.Get(edge.HeaderIdempotencyKey)), Details: o.details}
	view, err := c.Service.PlaceOrder(c.Context(), o.shopper, in, o.opts...)
	return withDocument(http.StatusCreated, view, err)
}

func withDocument(status int, view *cart.View, err error) (edge.Reply, error) {
	if err != nil {
		return edge.Reply{}, translate.Rename(err, snapshotPath)
	}
	return edge.Reply{Status: status, Body: wireDocument(view)}, nil
}

// orderID is a number above 0 that a JSON client can hold. A retry with the same idempotency key gets the same
// one, and so the same document.
func orderID(token, idempotencyKey string) string {
	sum := sha256.Sum256([]byte(token + cmp.Or(idempotencyKey, rand.Text())))
	return strconv.FormatUint(binary.BigEndian.Uint64(sum[:])%pricing.MaxAmount+1, 10)
}

func readOrder(c *edge.Call) (o order, err error) {
	var body orderBody
	if o.opts, err = translate.ReadChange(c, &body); err != nil {
		return o, err
	}
	o.opts, o.details.Notes = append(o.opts, cart.ByToken()), body.Notes
	if o.details.AddMetadata, err = body.metadata(); err != nil {
		return o, err
	}
	token, err := existingToken("guid", c.Param("guid"))
	if err != nil {
		return o, err
	}
	o.shopper = shopperWith(c, token)
	o.shopper.RequestedPriceList = cmp.Or(o.details.AddMetadata[keyPriceListID], o.shopper.RequestedPriceList)

	if o.details.DeliveryAddress, err = body.Shipping.address(c); err != nil {
		return o, err
	}
	if o.details.BillingAddress = o.details.DeliveryAddress; !body.IsBillingSameAsShipping {
		o.details.BillingAddress, err = body.Billing.address(c)
	}
	return o, err
}

func (b *orderBody) metadata() (map[string]string, error) {
	entityID, entityErr := translate.RequiredID(keyEntityID, b.EntityID)
	userID, userErr := translate.ReadID(keyUserID, b.UserID)
	priceListID, priceListErr := translate.ReadID(keyPriceListID, b.PriceListID)
	metadata := map[string]string{keyEntityID: entityID, keyUserID: userID, keyPriceListID: priceListID, keyPurchaseOrderRef: b.PurchaseOrderRef}
	maps.DeleteFunc(metadata, func(_, value string) bool { return value == "" })
	return metadata, errors.Join(entityErr, userErr, priceListErr)
}
