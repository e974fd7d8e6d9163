package edge

import (
	"math"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/hashicorp/golang-lru/v2/simplelru"
	"golang.org/x/time/rate"

	"github.com/cartwright/cartwright/cart"
)

// trackedClients bounds a limiter's memory. Past it, the client that was quiet the longest is forgotten.
const trackedClients = 1 << 16

// limiter gives each client a bucket that holds one minute's allowance and refills evenly.
type limiter struct {
	perMinute int
	mu        sync.Mutex
	buckets   *simplelru.LRU[netip.Addr, *bucket]
}

type bucket struct {
	tokens *rate.Limiter
	// promised counts the tokens that calls in flight may yet spend.
	promised int
}

func newLimiter(perMinute int) *limiter {
	if perMinute == 0 {
		return nil
	}
	buckets, _ := simplelru.NewLRU[netip.Addr, *bucket](trackedClients, nil) // fails only for a size below 1
	return &limiter{perMinute: perMinute, buckets: buckets}
}

// promise sets n tokens aside until they are settled. If it cannot, it returns nil and how long to wait.
func (l *limiter) promise(client netip.Addr, now time.Time, n int) (*bucket, time.Duration) {
	l.mu.Lock()
	defer l.mu.Unlock()
	b, known := l.buckets.Get(client)
	if !known {
		b = &bucket{tokens: rate.NewLimiter(rate.Limit(l.perMinute)/60, l.perMinute)}
		l.buckets.Add(client, b)
	}
	if short := float64(b.promised+n) - b.tokens.TokensAt(now); short > 0 {
		return nil, time.Duration(short / float64(l.perMinute) * float64(time.Minute))
	}
	b.promised += n
	return b, 0
}

func (l *limiter) settle(b *bucket, now time.Time, promised, spent int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	b.promised -= promised
	b.tokens.ReserveN(now, spent)
}

func (c *Call) limitRate() error {
	requests := c.server.requests
	if requests == nil || c.route.Class != Storefront {
		return nil
	}
	now := c.server.Now()
	b, wait := requests.promise(c.client(), now, 1)
	if b == nil {
		return c.tooMany(wait, requests.perMinute, "requests")
	}
	requests.settle(b, now, 1, 1)
	return nil
}

// TryCoupons runs a change that applies these codes, unless the client has guessed too many wrong. Each code
// counts while the change runs, so that neither a batch nor parallel requests get past the limit, and only
// the unknown ones count afterwards.
func (c *Call) TryCoupons(codes []string, change func() (*cart.View, error)) (view *cart.View, err error) {
	guesses := c.server.guesses
	if guesses == nil || len(codes) == 0 {
		return change()
	}
	tried := len(slices.Compact(slices.Sorted(slices.Values(codes))))
	if tried > guesses.perMinute {
		refusal := cart.Invalid("code", "must not pass the limit of %d different coupon codes in one request", guesses.perMinute)
		refusal.Details.Limit = int64(guesses.perMinute)
		return nil, refusal
	}
	b, wait := guesses.promise(c.client(), c.server.Now(), tried)
	if b == nil {
		return nil, c.tooMany(wait, guesses.perMinute, "unknown coupon codes")
	}
	defer func() { guesses.settle(b, c.server.Now(), tried, min(tried, unknownCoupons(err))) }()
	return change()
}

func unknownCoupons(err error) int {
	failure := cart.AsError(err)
	if failure == nil {
		return 0
	}
	count := 0
	for _, field := range failure.Fields {
		if field.Code == cart.ErrDiscountNotValid {
			count++
		}
	}
	if count == 0 && failure.Code == cart.ErrDiscountNotValid {
		return 1
	}
	return count
}

func (c *Call) tooMany(wait time.Duration, perMinute int, what string) error {
	c.ReplyHeader().Set("Retry-After", strconv.Itoa(max(1, int(math.Ceil(wait.Seconds())))))
	refusal := Errorf(ErrTooManyRequests, "Too many %s: the limit is %d a minute.", what, perMinute)
	refusal.Details.Limit = int64(perMinute)
	return refusal
}

// client returns the address to limit: the nearest hop that is no trusted proxy, or its /64 on IPv6, where
// one subscriber has them all. Whatever lies further left in X-Forwarded-For is the client's own claim.
func (c *Call) client() netip.Addr {
	addr := parseHop(c.Request.RemoteAddr)
	if c.server.trusts(addr) {
		hops := strings.Split(strings.Join(c.Request.Header["X-Forwarded-For"], ","), ",")
		for i := len(hops) - 1; i >= 0 && c.server.trusts(addr); i-- {
			hop := parseHop(hops[i])
			if !hop.IsValid() {
				break
			}
			addr = hop
		}
	}
	if addr.Is6() {
		return netip.PrefixFrom(addr, 64).Masked().Addr()
	}
	return addr
}

func (s *Server) trusts(addr netip.Addr) bool {
	return slices.ContainsFunc(s.TrustedProxies, func(proxies netip.Prefix) bool { return proxies.Contains(addr) })
}

// parseHop reads an address with or without a port. It returns the zero address for anything else.
func parseHop(hop string) netip.Addr {
	hop = strings.TrimSpace(hop)
	withPort, err := netip.ParseAddrPort(hop)
	addr := withPort.Addr()
	if err != nil {
		addr, _ = netip.ParseAddr(strings.Trim(hop, "[]"))
	}
	return addr.Unmap().WithZone("")
}
