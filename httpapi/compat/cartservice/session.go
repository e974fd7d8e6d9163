package cartservice

import (
	"net/url"
	"strings"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi/compat/internal/translate"
	"github.com/cartwright/cartwright/httpapi/internal/edge"
)

func get(c *edge.Call) (*cart.View, error) {
	query, keys := c.Query(), c.Request.URL.Query()
	guid, userGUID := query.Text(spelling(keys, "guid")), query.Text(spelling(keys, "userGuid"))
	switch {
	case query.Err() != nil:
		return nil, query.Err()
	case (guid == "") == (userGUID == ""):
		return nil, cart.Invalid("guid", "or userGuid is required, but not both")
	case userGUID != "":
		if err := checkUser(c, userGUID); err != nil {
			return nil, err
		}
		return c.Service.Current(c.Context(), shopperWith(c, ""), cart.Revive(), cart.MustExist())
	}
	token, err := existingToken("guid", guid)
	if err != nil {
		return nil, err
	}
	return c.Service.Current(c.Context(), shopperWith(c, token), cart.Revive(), cart.ByToken())
}

// spelling returns the key that is name in any letter case, and name itself before any other.
func spelling(keys url.Values, name string) string {
	if keys.Has(name) {
		return name
	}
	for key := range keys {
		if strings.EqualFold(key, name) {
			return key
		}
	}
	return name
}

type sessionBody struct {
	UserGUID      string `json:"userGuid"`
	CartTypeID    *int   `json:"cartTypeId"`
	MergeFromGUID string `json:"mergeFromGuid"`
	GUID          string `json:"guid"`
	DeviceID      string `json:"deviceId"`
}

// openSession creates, claims or merges a cart.
func openSession(c *edge.Call) (*cart.View, error) {
	var body sessionBody
	opts, err := translate.ReadChange(c, &body)
	if err != nil {
		return nil, err
	}
	kind, err := kindOf(body.CartTypeID)
	if err == nil && body.UserGUID != "" {
		err = checkUser(c, body.UserGUID)
	}
	switch {
	case err != nil:
		return nil, err
	case body.GUID != "" && (body.UserGUID != "" || kind != cart.KindCart):
		return nil, cart.Invalid("guid", "can be chosen only for a guest's cart")
	case body.MergeFromGUID != "":
		return body.merge(c, kind, opts)
	default:
		return body.create(c, kind, opts)
	}
}

func (b *sessionBody) merge(c *edge.Call, kind cart.Kind, opts []cart.Option) (*cart.View, error) {
	if b.UserGUID == "" || kind != cart.KindCart {
		return nil, cart.Invalid("mergeFromGuid", "needs a userGuid, and no cartTypeId but 1")
	}
	token, err := existingToken("mergeFromGuid", b.MergeFromGUID)
	if err != nil {
		return nil, err
	}
	merged, err := c.Service.Merge(c.Context(), c.Shopper(), cart.MergeInput{GuestCartToken: token}, append(opts, cart.KeepToken())...)
	if err != nil {
		return nil, err
	}
	return &merged.View, nil
}

// create returns the cart or list that the user has, if there is one.
func (b *sessionBody) create(c *edge.Call, kind cart.Kind, opts []cart.Option) (view *cart.View, err error) {
	shopper := shopperWith(c, "")
	switch {
	case kind != cart.KindCart:
		opts = append(opts, cart.InList(kind))
	case b.GUID != "":
		if shopper.Token, err = ownToken(b.GUID); err != nil {
			return nil, err
		}
		opts = append(opts, cart.ByToken(), cart.KeepToken())
	case b.UserGUID == "":
		shopper.CustomerID = ""
	}
	if b.DeviceID == "" {
		return c.Service.Current(c.Context(), shopper, opts...)
	}
	details := cart.DetailsInput{AddMetadata: map[string]string{keyDeviceID: b.DeviceID}}
	return c.Service.UpdateDetails(c.Context(), shopper, details, opts...)
}
