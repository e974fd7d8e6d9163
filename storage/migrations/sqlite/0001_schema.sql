-- Times are Unix milliseconds, with 0 for none. Text that is absent is ''.

CREATE TABLE cart_carts (
    tenant           text NOT NULL,
    id               text NOT NULL,
    token            text NOT NULL,
    customer_id      text NOT NULL,
    kind             text NOT NULL,
    status           text NOT NULL,
    revision         integer NOT NULL,
    created_at       integer NOT NULL,
    last_activity_at integer NOT NULL,
    -- The ten minutes in which last_activity_at falls. Indexes use it, so that most updates touch no index.
    activity_slot    integer NOT NULL,
    held_until       integer NOT NULL,
    discarded_at     integer NOT NULL,
    variant_ids      text NOT NULL,
    vendor_ids       text NOT NULL,
    document         text NOT NULL,
    PRIMARY KEY (id, tenant),
    UNIQUE (token, tenant)
);

CREATE UNIQUE INDEX cart_carts_one_active ON cart_carts (customer_id, tenant, kind) WHERE customer_id <> '' AND status = 'active';
CREATE INDEX cart_carts_by_customer ON cart_carts (customer_id, tenant) WHERE customer_id <> '';
CREATE INDEX cart_carts_by_activity ON cart_carts (kind, tenant, activity_slot, status);
CREATE INDEX cart_carts_held ON cart_carts (held_until) WHERE held_until > 0;
CREATE INDEX cart_carts_idle ON cart_carts (activity_slot) WHERE kind = 'cart' AND status = 'active';
CREATE INDEX cart_carts_discarded ON cart_carts (discarded_at) WHERE status = 'discarded';
CREATE INDEX cart_carts_empty ON cart_carts (activity_slot) WHERE customer_id = '' AND vendor_ids = '[]';

-- An index of carts by vendor that can be counted without reading a cart. Triggers keep it.
CREATE TABLE cart_vendor_carts (
    tenant    text NOT NULL,
    vendor_id text NOT NULL,
    cart_id   text NOT NULL,
    status    text NOT NULL,
    PRIMARY KEY (tenant, vendor_id, cart_id, status)
) WITHOUT ROWID;

CREATE TRIGGER cart_vendors_inserted AFTER INSERT ON cart_carts WHEN NEW.kind = 'cart' BEGIN
    INSERT INTO cart_vendor_carts SELECT NEW.tenant, value, NEW.id, NEW.status FROM json_each(NEW.vendor_ids);
END;
CREATE TRIGGER cart_vendors_updated AFTER UPDATE ON cart_carts WHEN NEW.kind = 'cart' AND (NEW.vendor_ids <> OLD.vendor_ids OR NEW.status <> OLD.status) BEGIN
    DELETE FROM cart_vendor_carts
    WHERE tenant = OLD.tenant AND vendor_id IN (SELECT value FROM json_each(OLD.vendor_ids)) AND cart_id = OLD.id;
    INSERT INTO cart_vendor_carts SELECT NEW.tenant, value, NEW.id, NEW.status FROM json_each(NEW.vendor_ids);
END;
CREATE TRIGGER cart_vendors_deleted AFTER DELETE ON cart_carts WHEN OLD.kind = 'cart' BEGIN
    DELETE FROM cart_vendor_carts
    WHERE tenant = OLD.tenant AND vendor_id IN (SELECT value FROM json_each(OLD.vendor_ids)) AND cart_id = OLD.id;
END;

-- For reporting. No request reads it.
CREATE VIEW cart_lines AS
SELECT c.tenant, c.id AS cart_id, c.kind, c.status, nullif(c.customer_id, '') AS customer_id,
       l.value ->> 'id' AS line_id,
       CASE WHEN l.value ->> 'rule' IS NULL THEN 'PRODUCT' ELSE 'GIFT' END AS type,
       l.value ->> 'variant' AS variant_id,
       coalesce(l.value ->> 'product', l.value ->> 'variant') AS product_id,
       l.value ->> 'vendor' AS vendor_id,
       coalesce(l.value ->> 'name', l.value ->> 'variant') AS name,
       l.value ->> 'quantity' AS quantity,
       l.value ->> 'price' AS list_price_at_add,
       l.value ->> 'options' AS options,
       strftime('%Y-%m-%dT%H:%M:%fZ', (l.value ->> 'at') / 1000.0, 'unixepoch') AS added_at
FROM cart_carts c, json_each(c.document, '$.lines') AS l;

-- Each change appends its events here, in its own transaction.
CREATE TABLE cart_event_queue (
    seq         integer PRIMARY KEY,
    id          text NOT NULL,
    tenant      text NOT NULL,
    cart_id     text NOT NULL,
    customer_id text NOT NULL,
    email       text NOT NULL,
    type        text NOT NULL,
    at          integer NOT NULL,
    data        text NOT NULL
);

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

-- The entities of each tenant's shop. A deleted one keeps its row, with an empty document, so that a server
-- can catch up by reading the rows above the revision that it has. Stock is in cart_stock.
CREATE TABLE cart_shop_entities (
    tenant     text NOT NULL,
    collection text NOT NULL,
    id         text NOT NULL,
    revision   integer NOT NULL,
    document   text NOT NULL,
    PRIMARY KEY (tenant, collection, id)
);
-- The condition always holds. It keeps queries that name no revision from choosing this index.
CREATE INDEX cart_shop_entities_by_revision ON cart_shop_entities (tenant, revision) WHERE revision > 0;

-- A variant with no row is untracked.
CREATE TABLE cart_stock (
    tenant     text NOT NULL,
    variant_id text NOT NULL,
    on_hand    integer NOT NULL,
    backorder  boolean NOT NULL,
    PRIMARY KEY (tenant, variant_id)
) WITHOUT ROWID;

CREATE TABLE cart_stock_holds (
    tenant     text NOT NULL,
    hold_id    text NOT NULL,
    variant_id text NOT NULL,
    cart_id    text NOT NULL,
    quantity   integer NOT NULL,
    expires_at integer NOT NULL,
    PRIMARY KEY (hold_id, tenant, variant_id)
) WITHOUT ROWID;
CREATE INDEX cart_stock_holds_live ON cart_stock_holds (variant_id, tenant, expires_at, quantity, cart_id);

-- The holds whose stock was taken, so that a repeated commit takes none.
CREATE TABLE cart_stock_sales (
    tenant  text NOT NULL,
    hold_id text NOT NULL,
    PRIMARY KEY (hold_id, tenant)
) WITHOUT ROWID;

-- One row for each coupon: its lock, and the number of its rows in cart_coupon_uses.
CREATE TABLE cart_coupon_counts (
    tenant      text NOT NULL,
    discount_id text NOT NULL,
    spent       integer NOT NULL,
    PRIMARY KEY (tenant, discount_id)
) WITHOUT ROWID;

CREATE TABLE cart_coupon_holds (
    tenant      text NOT NULL,
    hold_id     text NOT NULL,
    discount_id text NOT NULL,
    cart_id     text NOT NULL,
    customer_id text NOT NULL,
    expires_at  integer NOT NULL,
    PRIMARY KEY (hold_id, tenant, discount_id)
) WITHOUT ROWID;
CREATE INDEX cart_coupon_holds_live ON cart_coupon_holds (discount_id, tenant, expires_at);

CREATE TABLE cart_coupon_uses (
    tenant      text NOT NULL,
    hold_id     text NOT NULL,
    discount_id text NOT NULL,
    customer_id text NOT NULL,
    PRIMARY KEY (hold_id, tenant, discount_id)
) WITHOUT ROWID;
CREATE INDEX cart_coupon_uses_by_customer ON cart_coupon_uses (customer_id, tenant, discount_id);
