-- The log. Readers move committed events here from the queue, and give each the next position.
CREATE TABLE cart_events (
    position    integer PRIMARY KEY,
    id          text NOT NULL,
    tenant      text NOT NULL,
    cart_id     text NOT NULL,
    customer_id text NOT NULL,
    email       text NOT NULL,
    type        text NOT NULL,
    at          integer NOT NULL,
    data        text NOT NULL
);
CREATE INDEX cart_events_by_tenant ON cart_events (tenant, position);
CREATE INDEX cart_events_by_cart ON cart_events (cart_id, position);
CREATE INDEX cart_events_by_customer ON cart_events (customer_id, at) WHERE customer_id <> '';
CREATE INDEX cart_events_by_time ON cart_events (at);

-- 'published' is the last position given, 'rolled_up' the last that the rollups count, and 'kept_from' the
-- time before which events have been dropped.
CREATE TABLE cart_event_marks (
    name  text PRIMARY KEY,
    value integer NOT NULL
);
INSERT INTO cart_event_marks VALUES ('published', 0), ('rolled_up', 0), ('kept_from', 0);

-- Counts of events for each bucket of 1 or 24 hours. The vendor_id '' is the whole tenant.
CREATE TABLE cart_rollup_counts (
    tenant     text NOT NULL,
    vendor_id  text NOT NULL,
    measure    text NOT NULL,
    hours      integer NOT NULL,
    bucket     integer NOT NULL,
    key        text NOT NULL,
    key_vendor text NOT NULL,
    total      integer NOT NULL,
    PRIMARY KEY (tenant, vendor_id, measure, hours, bucket, key, key_vendor)
) WITHOUT ROWID;

-- Counts of a bucket's active carts, by the bucket in which they were last active before it.
CREATE TABLE cart_rollup_visits (
    tenant    text NOT NULL,
    vendor_id text NOT NULL,
    hours     integer NOT NULL,
    bucket    integer NOT NULL,
    previous  integer NOT NULL,
    total     integer NOT NULL,
    PRIMARY KEY (tenant, vendor_id, hours, bucket, previous)
) WITHOUT ROWID;
CREATE INDEX cart_rollup_visits_by_previous ON cart_rollup_visits (tenant, vendor_id, previous, bucket) WHERE hours = 1;

-- The hours in which each cart was active, as far as the rollups know.
CREATE TABLE cart_rollup_activity (
    cart_id   text NOT NULL,
    tenant    text NOT NULL,
    vendor_id text NOT NULL,
    hour      integer NOT NULL,
    PRIMARY KEY (cart_id, tenant, vendor_id, hour)
) WITHOUT ROWID;
CREATE INDEX cart_rollup_activity_by_hour ON cart_rollup_activity (hour);

-- One row for each subscriber and job. expires_at is by the database's clock.
CREATE TABLE cart_leases (
    kind       text NOT NULL,
    name       text NOT NULL,
    owner      text NOT NULL,
    expires_at integer NOT NULL,
    seen_at    integer NOT NULL,
    position   integer NOT NULL,
    since      integer NOT NULL,
    PRIMARY KEY (kind, name)
) WITHOUT ROWID;
