package ecommercen

import (
	"cmp"
	"io"
	"math"
	"mime"
	"mime/multipart"
	"net/http"
	"net/url"
	"strings"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi/compat/internal/translate"
	"github.com/cartwright/cartwright/httpapi/internal/edge"
)

const defaultCountry = "GR"

// vatContext says where and how an order would be taxed.
type vatContext struct {
	Invoice         bool   `json:"invoice"`
	UseAddress      string `json:"useAddress"`
	BillingCountry  string `json:"billingCountry"`
	ShippingCountry string `json:"shippingCountry"`
}

// cartData writes nothing, and so sets no cookie.
func cartData(c *edge.Call, shopper cart.Shopper) (edge.Reply, error) {
	vat, err := readVATContext(c)
	if err != nil {
		return edge.Reply{}, err
	}
	details := cart.DetailsInput{Invoice: &vat.Invoice, DeliveryAddress: &cart.Address{}, BillingAddress: &cart.Address{}}
	switch vat.UseAddress {
	case "", "ORDER_ADDRESS_ESHOP":
	case "ORDER_ADDRESS_BILLING":
		details.BillingAddress.Country = cmp.Or(vat.BillingCountry, defaultCountry)
	case "ORDER_ADDRESS_SHIPPING":
		details.DeliveryAddress.Country = cmp.Or(vat.ShippingCountry, defaultCountry)
	default:
		return edge.Reply{}, cart.Invalid("useAddress", "must be ORDER_ADDRESS_ESHOP, ORDER_ADDRESS_BILLING or ORDER_ADDRESS_SHIPPING")
	}
	view, err := c.Service.Preview(c.Context(), shopper, details, cart.Revive())
	if err != nil {
		names := strings.NewReplacer("deliveryAddress.country", "shippingCountry", "billingAddress.country", "billingCountry")
		return edge.Reply{}, translate.Rename(err, names.Replace)
	}
	return edge.Reply{Status: http.StatusOK, Body: wireLegacy(view)}, nil
}

// readVATContext takes both encodings of a form, and JSON, as the other legacy routes do.
func readVATContext(c *edge.Call) (vat vatContext, err error) {
	switch mediaType, params, _ := mime.ParseMediaType(c.Request.Header.Get("Content-Type")); mediaType {
	case "application/json":
		err = c.Decode(&vat)
		return vat, err
	case "multipart/form-data":
		fields, err := readMultipart(c, params["boundary"])
		if err != nil {
			return vat, err
		}
		return vatContextOf(fields.Get)
	default:
		form := c.Form()
		vat, err = vatContextOf(form.Text)
		return vat, cmp.Or(form.Err(), err)
	}
}

func vatContextOf(field func(name string) string) (vatContext, error) {
	vat := vatContext{UseAddress: field("useAddress"), BillingCountry: field("billingCountry"), ShippingCountry: field("shippingCountry")}
	switch strings.ToLower(field("invoice")) {
	case "true", "1", "on":
		vat.Invoice = true
	case "false", "0", "":
	default:
		return vat, cart.Invalid("invoice", "must be true or false")
	}
	return vat, nil
}

func readMultipart(c *edge.Call, boundary string) (fields url.Values, err error) {
	err = c.Stream(func(body io.Reader) error {
		// The limit on a body bounds the memory, and no part is written to disk.
		form, err := multipart.NewReader(body, boundary).ReadForm(math.MaxInt64)
		if err != nil {
			return cart.Invalid("body", "is not a multipart form")
		}
		fields = form.Value
		return nil
	})
	return fields, err
}
