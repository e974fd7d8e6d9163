package cart_test

import (
	"context"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/pricing"
)

// faultPorts stands between a service and its real store and ports, and lets a test take over any one call.
type faultPorts struct {
	cart.Store
	real cart.Config
	// intercept is nil while every port behaves.
	intercept func(faultCall) error
}

// faultCall is a call on its way to a port.
type faultCall struct {
	ctx  context.Context
	name string
	// proceed makes the real call, and answer points at what it returned.
	proceed func() error
	answer  any
}

func (p *faultPorts) config() cart.Config {
	return cart.Config{
		Store: p, Tenants: p, Catalog: p, Discount: p, FreeGift: p, Shipping: p, Tax: p, Addresses: p,
		// A type of its own, or the service would expect the store to read stock along with carts.
		Inventory: struct{ cart.Inventory }{p}, CouponUses: p,
		Now: p.real.Now, Logger: p.real.Logger,
	}
}

func faultAsk[Req, Res any](ctx context.Context, p *faultPorts, name string, port func(context.Context, Req) (Res, error), req Req) (res Res, err error) {
	if p.intercept == nil {
		return port(ctx, req)
	}
	err = p.intercept(faultCall{ctx: ctx, name: name, answer: &res, proceed: func() (err error) {
		res, err = port(ctx, req)
		return err
	}})
	return res, err
}

func faultTell[Req any](ctx context.Context, p *faultPorts, name string, port func(context.Context, Req) error, req Req) error {
	_, err := faultAsk(ctx, p, name, func(ctx context.Context, req Req) (struct{}, error) { return struct{}{}, port(ctx, req) }, req)
	return err
}

func (p *faultPorts) Load(ctx context.Context, req cart.LoadRequest) (cart.Loaded, error) {
	return faultAsk(ctx, p, "Store.Load", p.Store.Load, req)
}

func (p *faultPorts) Save(ctx context.Context, req cart.SaveRequest) error {
	return faultTell(ctx, p, "Store.Save", p.Store.Save, req)
}

func (p *faultPorts) List(ctx context.Context, req cart.ListRequest) (cart.Page[cart.Record], error) {
	return faultAsk(ctx, p, "Store.List", p.Store.List, req)
}

func (p *faultPorts) Forget(ctx context.Context, req cart.ForgetRequest) error {
	return faultTell(ctx, p, "Store.Forget", p.Store.Forget, req)
}

func (p *faultPorts) Tenant(ctx context.Context, scope cart.Scope) (cart.Tenant, error) {
	return faultAsk(ctx, p, "Tenant", p.real.Tenants.Tenant, scope)
}

func (p *faultPorts) Variants(ctx context.Context, req cart.CatalogRequest) ([]cart.Variant, error) {
	return faultAsk(ctx, p, "Variants", p.real.Catalog.Variants, req)
}

func (p *faultPorts) Discounts(ctx context.Context, req cart.DiscountRequest) (cart.Discounts, error) {
	return faultAsk(ctx, p, "Discounts", p.real.Discount.Discounts, req)
}

func (p *faultPorts) Gifts(ctx context.Context, req cart.GiftRequest) ([]cart.Gift, error) {
	return faultAsk(ctx, p, "Gifts", p.real.FreeGift.Gifts, req)
}

func (p *faultPorts) ShippingRates(ctx context.Context, req cart.ShippingRequest) (map[string]pricing.ShippingRate, error) {
	return faultAsk(ctx, p, "ShippingRates", p.real.Shipping.ShippingRates, req)
}

func (p *faultPorts) TaxRates(ctx context.Context, req cart.TaxRequest) (pricing.Taxes, error) {
	return faultAsk(ctx, p, "TaxRates", p.real.Tax.TaxRates, req)
}

func (p *faultPorts) Address(ctx context.Context, req cart.AddressRequest) (cart.Address, error) {
	return faultAsk(ctx, p, "Address", func(context.Context, cart.AddressRequest) (cart.Address, error) {
		return cart.Address{Country: "GB"}, nil
	}, req)
}

func (p *faultPorts) Stock(ctx context.Context, req cart.StockRequest) (map[string]int64, error) {
	return faultAsk(ctx, p, "Stock", p.real.Inventory.Stock, req)
}

func (p *faultPorts) HoldStock(ctx context.Context, hold cart.Hold) error {
	return faultTell(ctx, p, "HoldStock", p.real.Inventory.HoldStock, hold)
}

func (p *faultPorts) ReleaseStock(ctx context.Context, hold cart.Hold) error {
	return faultTell(ctx, p, "ReleaseStock", p.real.Inventory.ReleaseStock, hold)
}

func (p *faultPorts) CommitStock(ctx context.Context, hold cart.Hold) error {
	return faultTell(ctx, p, "CommitStock", p.real.Inventory.CommitStock, hold)
}

func (p *faultPorts) HoldCoupons(ctx context.Context, hold cart.Hold) error {
	return faultTell(ctx, p, "HoldCoupons", p.real.CouponUses.HoldCoupons, hold)
}

func (p *faultPorts) ReleaseCoupons(ctx context.Context, hold cart.Hold) error {
	return faultTell(ctx, p, "ReleaseCoupons", p.real.CouponUses.ReleaseCoupons, hold)
}

func (p *faultPorts) CommitCoupons(ctx context.Context, hold cart.Hold) error {
	return faultTell(ctx, p, "CommitCoupons", p.real.CouponUses.CommitCoupons, hold)
}
