package cartservice

import (
	"cmp"
	"encoding/json"
	"strings"

	"golang.org/x/text/language"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi/compat/internal/translate"
	"github.com/cartwright/cartwright/httpapi/internal/edge"
)

const (
	shippingPath = "shippingAddressSnapshots"
	billingPath  = "billingAddressSnapshots"
)

// snapshot is an address. The zero value is none.
type snapshot struct {
	Name        nullable `json:"name"`
	Line1       nullable `json:"line1"`
	Line2       nullable `json:"line2"`
	City        nullable `json:"city"`
	StateRegion nullable `json:"stateRegion"`
	PostalCode  nullable `json:"postalCode"`
	CountryCode nullable `json:"countryCode"`
	Phone       nullable `json:"phone"`
	Email       nullable `json:"email"`
}

// nullable is text that is sent as null when it is empty.
type nullable string

func (n nullable) MarshalJSON() ([]byte, error) { return json.Marshal(translate.OrNull(string(n))) }

// address returns nil for no address. One without a country is in the shop's own.
func (s snapshot) address(c *edge.Call) (*cart.Address, error) {
	if s == (snapshot{}) {
		return nil, nil
	}
	address := &cart.Address{
		Company: string(s.Name), FullAddress: string(s.Line1), Line2: string(s.Line2), City: string(s.City), State: string(s.StateRegion),
		Pincode: string(s.PostalCode), Country: string(s.CountryCode), Phone: string(s.Phone), Email: string(s.Email),
	}
	if region, err := language.ParseRegion(address.Country); err == nil { // ISO 3166 has three-letter codes too.
		address.Country = region.String()
	}
	if address.Country != "" {
		return address, nil
	}
	tenant, err := c.Service.Tenant(c.Context())
	address.Country = tenant.Country
	return address, err
}

func snapshotOf(a *cart.Address) *snapshot {
	if a == nil {
		return nil
	}
	return &snapshot{
		Name:  nullable(cmp.Or(a.Company, strings.TrimSpace(a.FirstName+" "+a.LastName))),
		Line1: nullable(a.FullAddress), Line2: nullable(a.Line2), City: nullable(a.City), StateRegion: nullable(a.State),
		PostalCode: nullable(a.Pincode), CountryCode: nullable(a.Country), Phone: nullable(a.Phone), Email: nullable(a.Email),
	}
}

// snapshotPath turns the path of a field of a native address into that of a snapshot.
func snapshotPath(path string) string {
	return strings.NewReplacer(
		"deliveryAddress.", shippingPath+".", "billingAddress.", billingPath+".", "company", "name", "fullAddress", "line1",
		"state", "stateRegion", "pincode", "postalCode", "country", "countryCode", "kind", "guid",
	).Replace(path)
}
