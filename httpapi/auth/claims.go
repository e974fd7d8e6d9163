package auth

import (
	"bytes"
	"cmp"
	"encoding/json"
	"slices"
	"strings"
	"unicode"

	"github.com/golang-jwt/jwt/v5"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi"
)

// Claims is what [Authenticator.Sign] puts in a token. Each field is optional.
type Claims struct {
	// Subject is the customer's id.
	Subject string
	// Name, Tenant, PriceList, TaxExempt, Permissions and VendorID are as in [httpapi.Identity].
	Name, Tenant, PriceList, VendorID string
	TaxExempt                         bool
	Permissions                       []httpapi.Permission
	// Role is a comma-separated list. The roles "admin" and "superAdmin" hold every permission.
	Role string
}

func (c Claims) payload() payload {
	p := payload{
		Subject: id(c.Subject),
		profile: profile{Name: c.Name, Tenant: id(c.Tenant), PriceList: id(c.PriceList), TaxExempt: c.TaxExempt, Role: names(c.Role)},
		vendor:  vendor{ActiveVendorID: id(c.VendorID)},
	}
	for _, permission := range c.Permissions {
		p.Permissions = append(p.Permissions, string(permission))
	}
	return p
}

// payload is a JWT's claims.
type payload struct {
	jwt.RegisteredClaims
	Subject id `json:"sub,omitempty"`
	profile
	vendor
}

// profile is the claims that Better Auth keeps on the user.
type profile struct {
	Name        string           `json:"name,omitempty"`
	Tenant      id               `json:"tenant,omitempty"`
	PriceList   id               `json:"priceList,omitempty"`
	TaxExempt   bool             `json:"taxExempt,omitempty"`
	Role        names            `json:"role,omitempty"`
	Permissions jwt.ClaimStrings `json:"permissions,omitempty"`
}

// vendor is the claims that Better Auth keeps on the session.
type vendor struct {
	ActiveOrganizationID id `json:"activeOrganizationId,omitempty"`
	ActiveVendorID       id `json:"activeVendorId,omitempty"`
}

// id is text, which providers with numbered rows also send as a whole number.
type id string

func (i *id) UnmarshalJSON(data []byte) error {
	if len(bytes.TrimLeft(data, "0123456789")) == 0 {
		*i = id(data)
		return nil
	}
	return json.Unmarshal(data, (*string)(i))
}

// names is a comma-separated list, which providers also send as an array.
type names string

func (n *names) UnmarshalJSON(data []byte) error {
	var list jwt.ClaimStrings
	err := json.Unmarshal(data, &list)
	*n = names(strings.Join(list, ","))
	return err
}

func (p payload) checkParties(issuer, audience string) error {
	if issuer != "" && p.Issuer != issuer {
		return unauthorized("The bearer token is from another issuer.")
	}
	if audience != "" && !slices.Contains(p.Audience, audience) {
		return unauthorized("The bearer token is for another audience.")
	}
	return nil
}

func (p payload) identity() (*httpapi.Identity, error) {
	who := &httpapi.Identity{
		CustomerID: string(p.Subject), Name: p.Name, Tenant: string(p.Tenant), PriceList: string(p.PriceList), TaxExempt: p.TaxExempt,
		VendorID: string(cmp.Or(p.ActiveVendorID, p.ActiveOrganizationID)), Permissions: p.permissions(),
	}
	for _, key := range []string{who.CustomerID, who.Tenant, who.PriceList, who.VendorID} {
		// Decoding turns all invalid text into one replacement character, which would make two ids the same.
		if !cart.ValidText(key) || strings.ContainsRune(key, unicode.ReplacementChar) {
			return nil, errInvalid()
		}
	}
	return who, nil
}

func (p profile) permissions() []httpapi.Permission {
	roles := splitList(string(p.Role))
	if slices.Contains(roles, "admin") || slices.Contains(roles, "superAdmin") {
		return httpapi.AllPermissions()
	}
	var granted []httpapi.Permission
	claimed := splitList(strings.Join(p.Permissions, ","))
	for _, permission := range httpapi.AllPermissions() {
		if slices.Contains(claimed, string(permission)) {
			granted = append(granted, permission)
		}
	}
	return granted
}

// splitList splits at commas only, so that the role "shop admin" is not the role "admin".
func splitList(list string) []string {
	items := strings.Split(list, ",")
	for i, item := range items {
		items[i] = strings.TrimSpace(item)
	}
	return items
}
