package httpapi

import "time"

// Observation is one finished request, as [Config.Observe] gets it. Method and Route come from a fixed set,
// whatever clients send, so they can label a metric.
type Observation struct {
	// Method is "OTHER" for one that HTTP does not define.
	Method string
	// Route is the pattern, such as "/store/cart/lines/:lineId". It is empty if no route matched.
	Route string
	// Status is 499 if the client left before the request could finish.
	Status   int
	Duration time.Duration
}
