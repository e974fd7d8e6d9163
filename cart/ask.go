package cart

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
)

// ask calls a port. The port's error passes through if it is [ErrRetry] or the one refusal that the caller
// expects; any other failure, a panic or a late answer is [ErrUnavailable].
func ask[Req, Res any](ctx context.Context, port string, expected Code, call func(context.Context, Req) (Res, error), req Req) (res Res, err error) {
	defer func() {
		if recovered := recover(); recovered != nil {
			err = badAnswer(port, "panic: %v\n%s", recovered, debug.Stack())
		}
	}()
	if err = ctx.Err(); err == nil {
		res, err = call(ctx, req)
	}
	if ended := ctx.Err(); ended != nil {
		return res, badAnswer(port, "%w", ended)
	}
	if err == nil || errors.Is(err, ErrRetry) || errors.Is(err, expected) {
		return res, err
	}
	_, isError := errors.AsType[*Error](err)
	if _, isCode := errors.AsType[Code](err); isError || isCode {
		// Left in the chain, the port's code would make an outage read as "not found".
		return res, badAnswer(port, "%v", err)
	}
	return res, badAnswer(port, "%w", err)
}

// tell is ask for a call with no result.
func tell(ctx context.Context, port string, expected Code, call func(context.Context, Hold) error, hold Hold) error {
	_, err := ask(ctx, port, expected, func(ctx context.Context, hold Hold) (struct{}, error) {
		return struct{}{}, call(ctx, hold)
	}, hold)
	return err
}

func badAnswer(port, format string, args ...any) *Error {
	return unavailable(fmt.Errorf(port+" port: "+format, args...))
}

// Tenant returns the settings of the service's tenant, or [ErrTenantNotFound].
func (s *Service) Tenant(ctx context.Context) (tenant Tenant, err error) {
	err = s.takeTurns(ctx, turnRules{}, func(t *turn) error {
		tenant = t.tenant
		tenant.PublicPriceLists = slices.Clone(tenant.PublicPriceLists) // The port may keep its own.
		return nil
	})
	return tenant, err
}

func (e *engine) askTenant(ctx context.Context, scope Scope) (tenant Tenant, err error) {
	err = ErrTenantNotFound
	if checkID("tenant", scope.Tenant) == nil {
		tenant, err = ask(ctx, "Tenants", ErrTenantNotFound, e.config.Tenants.Tenant, scope)
	}
	switch {
	case errors.Is(err, ErrTenantNotFound) && scope.Tenant == DefaultTenant:
		tenant = Tenant{}
	case errors.Is(err, ErrTenantNotFound):
		return Tenant{}, refuse(ErrTenantNotFound, "The tenant does not exist.")
	case err != nil:
		return Tenant{}, err
	case !validAmount(tenant.GiftWrapCost) || !ValidText(tenant.Currency):
		return Tenant{}, badAnswer("Tenants", "impossible currency %q or gift wrap cost %d", tenant.Currency, tenant.GiftWrapCost)
	}
	tenant.Currency = cmp.Or(tenant.Currency, "USD")
	return tenant, nil
}

// FindSKUs returns the ids of the active variants that have each SKU. The catalog must be a [SKUFinder].
func (s *Service) FindSKUs(ctx context.Context, skus []string) (found map[string][]string, err error) {
	if limit := s.config.Limits.BatchOperations; len(skus) > limit {
		return nil, overLimit("skus", int64(limit), "SKUs")
	}
	for _, sku := range skus {
		if err := checkID("sku", sku); err != nil {
			return nil, err
		}
	}
	finder, able := s.config.Catalog.(SKUFinder)
	if !able {
		return nil, badAnswer("Catalog", "%T is no SKUFinder", s.config.Catalog)
	}
	err = s.takeTurns(ctx, turnRules{}, func(t *turn) error {
		found, err = ask(ctx, "Catalog", "", finder.FindSKUs, SKURequest{Scope: t.scope, SKUs: skus})
		return err
	})
	return found, err
}
