package metrics_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promhttp"
	"github.com/stretchr/testify/assert"

	"github.com/cartwright/cartwright/cart/jobs"
	"github.com/cartwright/cartwright/httpapi"
	"github.com/cartwright/cartwright/httpapi/metrics"
)

func scrape(collector *metrics.Collector) []string {
	registry := prometheus.NewPedanticRegistry()
	registry.MustRegister(collector)
	page := httptest.NewRecorder()
	promhttp.HandlerFor(registry, promhttp.HandlerOpts{}).ServeHTTP(page, httptest.NewRequest(http.MethodGet, "/metrics", nil))
	return strings.Split(strings.TrimSpace(page.Body.String()), "\n")
}

func TestRequestsAreCountedAndTimedByRoute(t *testing.T) {
	collector := metrics.New()
	const route = "/store/cart/lines/:lineId"
	collector.Observe(httpapi.Observation{Method: "PATCH", Route: route, Status: 200, Duration: 250 * time.Millisecond})
	collector.Observe(httpapi.Observation{Method: "PATCH", Route: route, Status: 200, Duration: time.Second})
	collector.Observe(httpapi.Observation{Method: "PATCH", Route: route, Status: 409, Duration: 2 * time.Second})
	collector.Observe(httpapi.Observation{Method: "GET", Status: 404})

	assert.Subset(t, scrape(collector), []string{
		`cart_http_requests_total{method="PATCH",route="/store/cart/lines/:lineId",status="200"} 2`,
		`cart_http_requests_total{method="PATCH",route="/store/cart/lines/:lineId",status="409"} 1`,
		`cart_http_requests_total{method="GET",route="unmatched",status="404"} 1`,
		`cart_http_request_duration_seconds_bucket{method="PATCH",route="/store/cart/lines/:lineId",le="1"} 2`,
		`cart_http_request_duration_seconds_sum{method="PATCH",route="/store/cart/lines/:lineId"} 3.25`,
	})
}

func TestJobRunsAreCountedByResult(t *testing.T) {
	collector := metrics.New()
	collector.ObserveJob(jobs.Result{Name: jobs.AbandonSweep})
	collector.ObserveJob(jobs.Result{Name: jobs.PurgeEmpty, Err: assert.AnError})

	assert.Subset(t, scrape(collector), []string{
		`cart_job_runs_total{job_name="cart-abandon-sweep",result="ok"} 1`,
		`cart_job_runs_total{job_name="cart-purge-empty",result="error"} 1`,
	})
}

func Example() {
	collector := metrics.New()
	config := httpapi.Config{Observe: collector.Observe}

	// The handler calls Observe after each request.
	config.Observe(httpapi.Observation{Method: "GET", Route: "/store/cart", Status: 200})
	lines := scrape(collector)
	fmt.Println(lines[len(lines)-1])
	// Output: cart_http_requests_total{method="GET",route="/store/cart",status="200"} 1
}
