package auth

import (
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
		RegisteredClaims: jwt.RegisteredClaims{Subject: c.Subject},
		profile:          profile{Name: c.Name, Tenant: c.Tenant, PriceList: c.PriceList, TaxExempt: c.TaxExempt, Role: names(c.Role)},
		vendor:           vendor{ActiveVendorID: c.VendorID},
	}
	for _, permission := range c.Permissions {
		p.Permissions = append(p.Permissions, string(permission))
	}
	return p
}

// payload is a JWT's claims.
type payload struct {
	jwt.RegisteredClaims
	profile
	vendor
}

// profile is the claims that Better Auth keeps on the user.
type profile struct {
	Name        string           `json:"name,omitempty"`
	Tenant      string           `json:"tenant,omitempty"`
	PriceList   string           `json:"priceList,omitempty"`
	TaxExempt   bool             `json:"taxExempt,omitempty"`
	Role        names            `json:"role,omitempty"`
	Permissions jwt.ClaimStrings `json:"permissions,omitempty"`
}

// vendor is the claims that Better Auth keeps on the session.
type vendor struct {
	ActiveOrganizationID string `json:"activeOrganizationId,omitempty"`
	ActiveVendorID       string `json:"activeVendorId,omitempty"`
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
	id := &httpapi.Identity{
		CustomerID: p.Subject, Name: p.Name, Tenant: p.Tenant, PriceList: p.PriceList, TaxExempt: p.TaxExempt,
		VendorID: cmp.Or(p.ActiveVendorID, p.ActiveOrganizationID), Permissions: p.permissions(),
	}
	for _, key := range []string{id.CustomerID, id.Tenant, id.PriceList, id.VendorID} {
		// Decoding turns all invalid text into one replacement character, which would make two ids the same.
		if !cart.ValidText(key) || strings.ContainsRune(key, unicode.ReplacementChar) {
			return nil, errInvalid()
		}
	}
	return id, nil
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
