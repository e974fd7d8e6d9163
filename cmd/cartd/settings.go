package main

// common is the settings of every command.
type common struct {
	DatabaseURL string    `var:"DATABASE_URL" name:"database-url" default:"sqlite:cart.db" help:"sqlite:PATH, or PostgreSQL as psql takes it."`
	PoolSize    count     `var:"CART_POOL_SIZE" default:"20" help:"Most connections to the database."`
	LogLevel    logLevel  `var:"CART_LOG_LEVEL" default:"info" help:"debug, info, warn or error."`
	LogFormat   logFormat `var:"CART_LOG_FORMAT" default:"text" help:"text or json."`
}

type httpSettings struct {
	Addr                  address        `var:"CART_ADDR" default:"127.0.0.1:8080" help:"Where to listen."`
	MetricsAddr           address        `var:"CART_METRICS_ADDR" placeholder:"ADDR" help:"Where to serve Prometheus /metrics."`
	CORSOrigins           list           `var:"CART_CORS_ORIGINS" name:"cors-origins" placeholder:"LIST" help:"Origins whose pages may call the API."`
	TrustedProxies        networks       `var:"CART_TRUSTED_PROXIES" placeholder:"LIST" help:"Addresses or prefixes whose X-Forwarded-For is believed."`
	RateLimit             countOrZero    `var:"CART_RATE_LIMIT" default:"1200" help:"Storefront requests a minute per client address. 0 turns all rate limits off."`
	CouponGuessLimit      count          `var:"CART_COUPON_GUESS_LIMIT" default:"30" help:"Unknown coupon codes a minute per client address."`
	CheckoutRequiresLogin bool           `var:"CART_CHECKOUT_REQUIRES_LOGIN" help:"Refuse a guest's prepare-checkout, so that guests cannot tie up stock."`
	MaxInFlight           count          `var:"CART_MAX_IN_FLIGHT" default:"1024" help:"Requests served at once. Any more get 503."`
	RequestTimeout        duration       `var:"CART_REQUEST_TIMEOUT" default:"15s" help:"Time allowed for a request."`
	ImportTimeout         duration       `var:"CART_IMPORT_TIMEOUT" default:"10m" help:"Time allowed for an import or export over HTTP."`
	DrainDelay            durationOrZero `var:"CART_DRAIN_DELAY" default:"0s" help:"How long to keep serving after SIGTERM, with /readyz failing."`
	ShutdownTimeout       duration       `var:"CART_SHUTDOWN_TIMEOUT" default:"20s" help:"How long to wait after that for requests to finish."`
}

// jwtSettings is what both signs and verifies a token.
type jwtSettings struct {
	Secret   string `var:"CART_JWT_SECRET" name:"jwt-secret" placeholder:"SECRET" help:"Secret of HS256 tokens, at least 32 bytes."`
	Issuer   string `var:"CART_JWT_ISSUER" name:"jwt-issuer" placeholder:"ISS" help:"The iss that a token must have."`
	Audience string `var:"CART_JWT_AUDIENCE" name:"jwt-audience" placeholder:"AUD" help:"The aud that a token must have."`
}

type authSettings struct {
	JWT             jwtSettings `embed:""`
	JWKSURL         string      `var:"CART_JWKS_URL" name:"jwks-url" placeholder:"URL" help:"Keys of RS256, ES256 and EdDSA tokens."`
	BetterAuthURL   string      `var:"CART_BETTER_AUTH_URL" name:"better-auth-url" placeholder:"URL" help:"Better Auth server that checks session tokens."`
	SessionCacheTTL duration    `var:"CART_SESSION_CACHE_TTL" name:"session-cache-ttl" default:"30s" help:"How long Better Auth's answer is trusted."`
}

type cartSettings struct {
	ReservationTTL  duration `var:"CART_RESERVATION_TTL" name:"reservation-ttl" default:"15m" help:"How long a checkout holds stock and coupon uses."`
	ReviveAbandoned bool     `var:"CART_REVIVE_ABANDONED" help:"Give a returning shopper the abandoned cart back."`
}

type limitSettings struct {
	MaxLines            count `var:"CART_MAX_LINES" default:"1000" help:"Lines in a cart."`
	MaxLineQuantity     count `var:"CART_MAX_LINE_QUANTITY" default:"1000000" help:"Units on a line."`
	MaxCoupons          count `var:"CART_MAX_COUPONS" default:"20" help:"Coupons on a cart."`
	MaxBatchOperations  count `var:"CART_MAX_BATCH_OPERATIONS" default:"1000" help:"Operations in a batch."`
	MaxOptionsBytes     count `var:"CART_MAX_OPTIONS_BYTES" default:"4096" help:"Size of a line's options, and of a cart's metadata."`
	MaxOptionsDepth     count `var:"CART_MAX_OPTIONS_DEPTH" default:"8" help:"Nesting of a line's options."`
	MaxNotesLength      count `var:"CART_MAX_NOTES_LENGTH" default:"4000" help:"Characters in a cart's notes."`
	MaxBodyBytes        count `var:"CART_MAX_BODY_BYTES" default:"1048576" help:"Size of a request's body."`
	MaxImportBytes      count `var:"CART_MAX_IMPORT_BYTES" default:"268435456" help:"Size of an import over HTTP."`
	MaxAnalyticsBuckets count `var:"CART_MAX_ANALYTICS_BUCKETS" default:"10000" help:"Hours or days in a funnel."`
}

type jobSettings struct {
	AbandonAfter        minutes `var:"CART_ABANDON_AFTER_MINUTES" name:"abandon-after-minutes" default:"1440" help:"Idle time after which a cart is abandoned."`
	SweepInterval       millis  `var:"CART_ABANDON_SWEEP_INTERVAL_MS" name:"abandon-sweep-interval-ms" default:"900000" help:"Time between sweeps for idle carts."`
	PurgeDiscardedAfter days    `var:"CART_PURGE_DISCARDED_AFTER_DAYS" name:"purge-discarded-after-days" default:"90" help:"How long a discarded cart is kept."`
	PurgeDiscardedCron  string  `var:"CART_PURGE_DISCARDED_CRON" default:"0 3 * * 0" help:"When discarded carts are purged, in UTC."`
	PurgeEmptyAfter     days    `var:"CART_PURGE_EMPTY_AFTER_DAYS" name:"purge-empty-after-days" default:"7" help:"How long an idle, empty guest cart is kept."`
	RawRetentionMonths  count   `var:"CART_ANALYTICS_RAW_RETENTION_MONTHS" name:"analytics-raw-retention-months" default:"3" help:"Whole months of raw events to keep."`
}

type webhookSettings struct {
	URL    string `var:"CART_WEBHOOK_URL" name:"webhook-url" placeholder:"URL" help:"Where to post events."`
	Secret string `var:"CART_WEBHOOK_SECRET" name:"webhook-secret" placeholder:"SECRET" help:"Standard Webhooks secret: whsec_ and at least 16 bytes in base64."`
	Events list   `var:"CART_WEBHOOK_EVENTS" name:"webhook-events" placeholder:"LIST" help:"Event types to post. Without it, all."`
}
