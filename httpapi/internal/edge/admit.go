package edge

import (
	"cmp"
	"errors"
	"net/url"
	"strings"

	"github.com/cartwright/cartwright/cart"
)

// admit checks the request's text, and settles who is calling and in which tenant.
func (c *Call) admit() error {
	if err := c.checkText(); err != nil {
		return err
	}
	if err := c.authenticate(); err != nil {
		return err
	}
	if err := c.chooseTenant(); err != nil {
		return err
	}
	if c.route.Guard != nil {
		return c.route.Guard(c.Caller)
	}
	return nil
}

func (c *Call) checkText() error {
	for _, name := range [...]string{HeaderCartToken, HeaderIdempotencyKey, HeaderPlatform, HeaderPriceList, HeaderTenant} {
		if !cart.ValidText(c.header(name)) {
			return invalidText(strings.ToLower(name))
		}
	}
	for i, param := range c.params {
		var err error
		if c.Request.URL.RawPath != "" { // as in routingPath
			c.params[i].Value, err = url.PathUnescape(param.Value)
		}
		if err != nil || !cart.ValidText(c.params[i].Value) {
			return invalidText(param.Key)
		}
	}
	return nil
}

func invalidText(path string) *cart.Error {
	return cart.Invalid(path, "must be valid UTF-8 with no NUL character")
}

func (c *Call) authenticate() error {
	caller, err := c.server.Authenticate(c.Request)
	if err == nil {
		c.Caller = caller
		return nil
	}
	if !errors.Is(err, cart.ErrUnauthorized) && !errors.Is(err, cart.ErrForbidden) {
		return &cart.Error{Code: cart.ErrUnavailable, Message: "The credentials could not be checked. Try again shortly.", Cause: err}
	}
	return err
}

func (c *Call) chooseTenant() error {
	c.Tenant = c.header(HeaderTenant)
	if c.Tenant == "" && c.route.AnyTenant && c.Caller != nil {
		c.Tenant = c.Caller.Tenant
	}
	c.Tenant = cmp.Or(c.Tenant, cart.DefaultTenant)
	c.Service = c.server.Service
	if c.Tenant != cart.DefaultTenant {
		c.Service = c.Service.ForTenant(c.Tenant)
	}
	if c.Caller == nil || cmp.Or(c.Caller.Tenant, cart.DefaultTenant) == c.Tenant {
		return nil
	}
	if _, err := c.Service.Tenant(c.Context()); err != nil {
		return err
	}
	return Errorf(cart.ErrForbidden, "These credentials are for another tenant. Name it in x-tenant.")
}
