package cart

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"net/mail"
	"reflect"
)

const (
	maxEmailLength        = 254
	maxAddressFieldLength = 500
)

// UpdateDetails sets or clears a cart's notes, email, metadata, gift wrap, invoice flag and addresses.
func (s *Service) UpdateDetails(ctx context.Context, shopper Shopper, in DetailsInput, opts ...Option) (*View, error) {
	if err := s.config.Limits.normalizeDetails(&in); err != nil {
		return nil, err
	}
	return s.serve(ctx, shopper, opts, request{name: "details", args: in, edit: in.apply})
}

// Preview prices the cart as if the details were set. It writes nothing, and starts no cart.
func (s *Service) Preview(ctx context.Context, shopper Shopper, in DetailsInput, opts ...Option) (*View, error) {
	if err := s.config.Limits.normalizeDetails(&in); err != nil {
		return nil, err
	}
	return s.serve(ctx, shopper, opts, request{preview: true, asCustomer: true, edit: in.apply})
}

// normalizeDetails checks the input, and replaces its addresses with copies in normal form.
func (l Limits) normalizeDetails(in *DetailsInput) *Error {
	var deliveryErr, billingErr *Error
	in.DeliveryAddress, deliveryErr = normalizeAddress("deliveryAddress", in.DeliveryAddress)
	in.BillingAddress, billingErr = normalizeAddress("billingAddress", in.BillingAddress)
	if valueOf(in.DeliveryAddressID) != "" && valueOf(in.DeliveryAddress) != (Address{}) {
		return Invalid("deliveryAddressId", "cannot be given together with deliveryAddress")
	}
	return cmp.Or(
		checkText("notes", valueOf(in.Notes), l.NotesLength),
		checkEmail("email", valueOf(in.Email)),
		l.checkMetadata(in.Metadata), l.checkMetadata(in.AddMetadata),
		checkText("deliveryAddressId", valueOf(in.DeliveryAddressID), maxIDLength),
		deliveryErr, billingErr,
	)
}

func checkEmail(path, email string) *Error {
	if err := checkText(path, email, maxEmailLength); err != nil || email == "" {
		return err
	}
	if parsed, err := mail.ParseAddress(email); err != nil || parsed.Address != email {
		return Invalid(path, "must be an email address")
	}
	return nil
}

func (l Limits) checkMetadata(metadata map[string]string) *Error {
	size := len("{")
	for key, value := range metadata {
		if !ValidText(key) || !ValidText(value) {
			return invalidText("metadata")
		}
		size += len(key) + len(value) + len(`"":"",`)
	}
	if size > l.OptionsBytes {
		return overLimit("metadata", int64(l.OptionsBytes), "bytes")
	}
	return nil
}

func normalizeAddress(path string, address *Address) (*Address, *Error) {
	if address == nil || *address == (Address{}) {
		return address, nil
	}
	a := *address
	for _, field := range []struct{ name, text string }{
		{"id", a.ID}, {"firstName", a.FirstName}, {"lastName", a.LastName}, {"company", a.Company},
		{"fullAddress", a.FullAddress}, {"line2", a.Line2}, {"city", a.City}, {"state", a.State},
		{"pincode", a.Pincode}, {"country", a.Country}, {"phone", a.Phone},
	} {
		if err := checkText(path+"."+field.name, field.text, maxAddressFieldLength); err != nil {
			return nil, err
		}
	}
	var known bool
	if a.Country, known = NormalizeCountry(a.Country); !known {
		return nil, Invalid(path+".country", "must be an ISO 3166 alpha-2 code, such as US or GB")
	}
	return &a, checkEmail(path+".email", a.Email)
}

func (in DetailsInput) apply(t *turn) error {
	d := t.cart.Details
	assign(&d.Notes, in.Notes)
	assign(&d.Email, in.Email)
	assign(&d.GiftWrap, in.GiftWrap)
	assign(&d.Invoice, in.Invoice)
	if in.Metadata != nil {
		d.Metadata = in.Metadata
	}
	d.Metadata = mergeMetadata(d.Metadata, in.AddMetadata)
	if in.BillingAddress != nil {
		d.BillingAddress = addressOrNil(*in.BillingAddress)
	}
	if in.DeliveryAddress != nil {
		d.DeliveryAddress, d.DeliveryAddressID = addressOrNil(*in.DeliveryAddress), ""
	}
	assign(&d.DeliveryAddressID, in.DeliveryAddressID)
	if valueOf(in.DeliveryAddressID) != "" {
		d.DeliveryAddress, t.edits.addressChosen = nil, true
	}
	t.cart.setDetails(d)
	return t.config.Limits.checkMetadata(d.Metadata).orNil()
}

func (c *state) setDetails(d Details) {
	if !reflect.DeepEqual(c.Details, d) {
		c.Details = d
		c.markEdited()
	}
}

// mergeMetadata returns a new map in which later maps win, or nil if it would be empty.
func mergeMetadata(first, second map[string]string) map[string]string {
	if len(first)+len(second) == 0 {
		return nil
	}
	merged := make(map[string]string, len(first)+len(second))
	maps.Copy(merged, first)
	maps.Copy(merged, second)
	return merged
}

func addressOrNil(address Address) *Address {
	if address == (Address{}) {
		return nil
	}
	return &address
}

// resolveAddress finds the delivery address. One that was deleted since it was chosen counts as none.
func (t *turn) resolveAddress(ctx context.Context, q *quote) error {
	c := t.cart
	id := c.Details.DeliveryAddressID
	if id == "" {
		q.delivery = c.Details.DeliveryAddress
		return nil
	}
	address, err := Address{}, error(ErrNotFound)
	if t.config.Addresses != nil && c.CustomerID != "" {
		address, err = ask(ctx, "Addresses", ErrNotFound, t.config.Addresses.Address, AddressRequest{t.scope, c.CustomerID, id})
	}
	switch {
	case errors.Is(err, ErrNotFound) && t.edits.addressChosen:
		return addressNotFound()
	case errors.Is(err, ErrNotFound):
		return nil
	case err != nil:
		return err
	}
	country, known := NormalizeCountry(address.Country)
	if !known {
		return badAnswer("Addresses", "address %q has the unknown country %q", id, address.Country)
	}
	address.ID, address.Country = id, country
	q.delivery = &address
	return nil
}

func addressNotFound() *Error {
	refusal := Invalid("deliveryAddressId", "names none of the customer's addresses")
	refusal.Code = ErrNotFound
	return refusal
}
