-- The queue is emptied as fast as it fills, so it needs vacuuming by count rather than by share.
ALTER TABLE cart_event_queue SET (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 5000, vacuum_truncate = false);

-- The log. Readers move committed events here from the queue, and give each the next position.
CREATE TABLE cart_events (
    position    bigint NOT NULL,
    id          text COLLATE "C" NOT NULL,
    tenant      text COLLATE "C" NOT NULL,
    cart_id     text COLLATE "C" NOT NULL,
    customer_id text COLLATE "C" NOT NULL,
    email       text NOT NULL,
    type        text COLLATE "C" NOT NULL,
    at          bigint NOT NULL,
    data        text NOT NULL,
    PRIMARY KEY (position, at)
) PARTITION BY RANGE (at);
CREATE TABLE cart_events_default PARTITION OF cart_events DEFAULT;
CREATE INDEX cart_events_by_tenant ON cart_events (tenant, position);
CREATE INDEX cart_events_by_cart ON cart_events (cart_id, position);
CREATE INDEX cart_events_by_customer ON cart_events (customer_id, at) WHERE customer_id <> '';
CREATE INDEX cart_events_by_time ON cart_events (at);

-- 'published' is the last position given, 'rolled_up' the last that the rollups count, and 'kept_from' the
-- time before which events have been dropped. Each row is also the lock of the work that moves it.
CREATE TABLE cart_event_marks (
    name  text COLLATE "C" PRIMARY KEY,
    value bigint NOT NULL
);
INSERT INTO cart_event_marks VALUES ('published', 0), ('rolled_up', 0), ('kept_from', 0);

-- Counts of events for each bucket of 1 or 24 hours. The vendor_id '' is the whole tenant.
CREATE TABLE cart_rollup_counts (
    tenant     text COLLATE "C" NOT NULL,
    vendor_id  text COLLATE "C" NOT NULL,
    measure    text COLLATE "C" NOT NULL,
    hours      integer NOT NULL,
    bucket     bigint NOT NULL,
    key        text COLLATE "C" NOT NULL,
    key_vendor text COLLATE "C" NOT NULL,
    total      bigint NOT NULL,
    PRIMARY KEY (tenant, vendor_id, measure, hours, bucket, key, key_vendor)
);

-- Counts of a bucket's active carts, by the bucket in which they were last active before it.
CREATE TABLE cart_rollup_visits (
    tenant    text COLLATE "C" NOT NULL,
    vendor_id text COLLATE "C" NOT NULL,
    hours     integer NOT NULL,
    bucket    bigint NOT NULL,
    previous  bigint NOT NULL,
    total     bigint NOT NULL,
    PRIMARY KEY (tenant, vendor_id, hours, bucket, previous)
);
CREATE INDEX cart_rollup_visits_by_previous ON cart_rollup_visits (tenant, vendor_id, previous, bucket) WHERE hours = 1;

-- The hours in which each cart was active, as far as the rollups know.
CREATE TABLE cart_rollup_activity (
    cart_id   text COLLATE "C" NOT NULL,
    tenant    text COLLATE "C" NOT NULL,
    vendor_id text COLLATE "C" NOT NULL,
    hour      bigint NOT NULL,
    PRIMARY KEY (cart_id, tenant, vendor_id, hour)
);
CREATE INDEX cart_rollup_activity_by_hour ON cart_rollup_activity (hour);

-- One row for each subscriber and job. expires_at is by the database's clock.
CREATE TABLE cart_leases (
    kind       text COLLATE "C" NOT NULL,
    name       text COLLATE "C" NOT NULL,
    owner      text COLLATE "C" NOT NULL,
    expires_at bigint NOT NULL,
    seen_at    bigint NOT NULL,
    position   bigint NOT NULL,
    since      bigint NOT NULL,
    PRIMARY KEY (kind, name)
);
