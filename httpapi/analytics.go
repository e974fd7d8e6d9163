package httpapi

import (
	"context"
	"net/http"

	"github.com/cartwright/cartwright/cart/analytics"
	"github.com/cartwright/cartwright/httpapi/internal/edge"
)

func analyticsRoutes(reports *analytics.Reports) []edge.Route {
	if reports == nil {
		return nil
	}
	view := edge.Needs(PermissionCartView)
	routes := []edge.Route{
		backOffice(http.MethodGet, "/admin/cart-analytics/cohort/:customerId", view, withReport(wholeTenant, cohort(reports))),
	}
	for name, report := range map[string]report{
		"funnel":                 funnel(reports),
		"abandonment":            plainReport(reports.Abandonment),
		"coupon-usage":           plainReport(reports.CouponUsage),
		"gift-attach-rate":       plainReport(reports.GiftAttachRate),
		"top-abandoned-variants": topVariants(reports),
	} {
		routes = append(routes,
			backOffice(http.MethodGet, "/admin/cart-analytics/"+name, view, withReport(wholeTenant, report)),
			backOffice(http.MethodGet, "/vendor/cart-analytics/"+name, edge.Vendor, withReport(ownVendor, report)),
		)
	}
	return routes
}

// report answers a query whose tenant exists.
type report func(*edge.Call, analytics.Query) (edge.Reply, error)

func wholeTenant(*edge.Caller) string      { return "" }
func ownVendor(caller *edge.Caller) string { return caller.VendorID }

func withReport(vendorOf func(*edge.Caller) string, answer report) handler {
	return func(c *edge.Call) (edge.Reply, error) {
		values := c.Query()
		query := analytics.Query{
			Tenant:      c.Tenant,
			VendorID:    vendorOf(c.Caller),
			From:        values.Time("from"),
			To:          values.Time("to"),
			Granularity: analytics.Granularity(values.Text("granularity")),
		}
		if err := checkTenantQuery(c, values); err != nil {
			return edge.Reply{}, err
		}
		return answer(c, query)
	}
}

// checkTenantQuery is for the routes that read past the service, and so would find no data in a tenant that
// does not exist instead of refusing it.
func checkTenantQuery(c *edge.Call, query *edge.Values) error {
	if _, err := c.Service.Tenant(c.Context()); err != nil {
		return err
	}
	return query.Err()
}

func plainReport[T any](ask func(context.Context, analytics.Query) (T, error)) report {
	return func(c *edge.Call, query analytics.Query) (edge.Reply, error) { return ok(ask(c.Context(), query)) }
}

func funnel(reports *analytics.Reports) report {
	return func(c *edge.Call, query analytics.Query) (edge.Reply, error) {
		answer, err := reports.Funnel(c.Context(), query)
		return ok(funnelJSON{&answer, wireEach(answer.Buckets, wireBucket)}, err)
	}
}

func topVariants(reports *analytics.Reports) report {
	return func(c *edge.Call, query analytics.Query) (edge.Reply, error) {
		values := c.Query()
		limit := values.Int("limit", 1)
		if err := values.Err(); err != nil {
			return edge.Reply{}, err
		}
		return ok(reports.TopAbandonedVariants(c.Context(), query, limit))
	}
}

func cohort(reports *analytics.Reports) report {
	return func(c *edge.Call, query analytics.Query) (edge.Reply, error) {
		return ok(reports.Cohort(c.Context(), query, c.Param("customerId")))
	}
}
