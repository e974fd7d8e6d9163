// Package metrics counts and times the requests of package httpapi, and the runs of package jobs, for
// Prometheus. Start with [New].
package metrics

import (
	"cmp"
	"strconv"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/cartwright/cartwright/cart/jobs"
	"github.com/cartwright/cartwright/httpapi"
)

// Collector is a [prometheus.Collector] of these metrics, labelled by route pattern and never by a cart's id:
//
//	cart_http_requests_total{method, route, status}
//	cart_http_request_duration_seconds{method, route}
//	cart_job_runs_total{job_name, result}
//
// The route is "unmatched" for a path that the API does not have. The result is "ok" or "error".
type Collector struct {
	requests  *prometheus.CounterVec
	durations *prometheus.HistogramVec
	jobRuns   *prometheus.CounterVec
}

// New returns a collector. Register it, and give its Observe to [httpapi.Config] and its ObserveJob to [jobs.Config].
func New() *Collector {
	return &Collector{
		requests: prometheus.NewCounterVec(prometheus.CounterOpts{
			Name: "cart_http_requests_total", Help: "Requests answered.",
		}, []string{"method", "route", "status"}),
		durations: prometheus.NewHistogramVec(prometheus.HistogramOpts{
			Name: "cart_http_request_duration_seconds", Help: "Time taken to answer a request.",
			Buckets: append([]float64{.001, .0025}, prometheus.DefBuckets...),
		}, []string{"method", "route"}),
		// Prometheus itself sets the label "job".
		jobRuns: prometheus.NewCounterVec(prometheus.CounterOpts{
			Name: "cart_job_runs_total", Help: "Runs of a job.",
		}, []string{"job_name", "result"}),
	}
}

// Observe records one request. It is safe for concurrent use.
func (c *Collector) Observe(request httpapi.Observation) {
	route := cmp.Or(request.Route, "unmatched")
	c.requests.WithLabelValues(request.Method, route, strconv.Itoa(request.Status)).Inc()
	c.durations.WithLabelValues(request.Method, route).Observe(request.Duration.Seconds())
}

// ObserveJob records one run of a job. It is safe for concurrent use.
func (c *Collector) ObserveJob(run jobs.Result) {
	result := "ok"
	if run.Err != nil {
		result = "error"
	}
	c.jobRuns.WithLabelValues(string(run.Name), result).Inc()
}

// Describe implements [prometheus.Collector].
func (c *Collector) Describe(to chan<- *prometheus.Desc) {
	c.requests.Describe(to)
	c.durations.Describe(to)
	c.jobRuns.Describe(to)
}

// Collect implements [prometheus.Collector].
func (c *Collector) Collect(to chan<- prometheus.Metric) {
	c.requests.Collect(to)
	c.durations.Collect(to)
	c.jobRuns.Collect(to)
}
