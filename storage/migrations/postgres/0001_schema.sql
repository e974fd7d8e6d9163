-- Times are Unix milliseconds, with 0 for none. Text that is absent is ''.

CREATE TABLE cart_carts (
    tenant           text COLLATE "C" NOT NULL,
    id               text COLLATE "C" NOT NULL,
    token            text COLLATE "C" NOT NULL,
    customer_id      text COLLATE "C" NOT NULL,
    kind             text COLLATE "C" NOT NULL,
    status           text COLLATE "C" NOT NULL,
    revision         bigint NOT NULL,
    created_at       bigint NOT NULL,
    last_activity_at bigint NOT NULL,
    -- The ten minutes in which last_activity_at falls. Indexes use it, so that most updates touch no index.
    activity_slot    bigint NOT NULL,
    held_until       bigint NOT NULL,
    discarded_at     bigint NOT NULL,
    variant_ids      jsonb NOT NULL,
    vendor_ids       jsonb NOT NULL,
    document         text NOT NULL,
    PRIMARY KEY (id, tenant),
    UNIQUE (token, tenant)
) WITH (fillfactor = 70);

CREATE UNIQUE INDEX cart_carts_one_active ON cart_carts (customer_id, tenant, kind) WHERE customer_id <> '' AND status = 'active';
CREATE INDEX cart_carts_by_customer ON cart_carts (customer_id, tenant) WHERE customer_id <> '';
CREATE INDEX cart_carts_by_activity ON cart_carts (kind, tenant, activity_slot, status);
CREATE INDEX cart_carts_held ON cart_carts (held_until) WHERE held_until > 0;
CREATE INDEX cart_carts_idle ON cart_carts (activity_slot) WHERE kind = 'cart' AND status = 'active';
CREATE INDEX cart_carts_discarded ON cart_carts (discarded_at) WHERE status = 'discarded';
CREATE INDEX cart_carts_empty ON cart_carts (activity_slot) WHERE customer_id = '' AND vendor_ids = '[]';

-- An index of carts by vendor that can be counted without reading a cart. Triggers keep it.
CREATE TABLE cart_vendor_carts (
    tenant    text COLLATE "C" NOT NULL,
    vendor_id text COLLATE "C" NOT NULL,
    cart_id   text COLLATE "C" NOT NULL,
    status    text COLLATE "C" NOT NULL,
    PRIMARY KEY (tenant, vendor_id, cart_id, status)
);

CREATE FUNCTION cart_index_vendors() RETURNS trigger LANGUAGE plpgsql SET enable_seqscan = off AS $$
DECLARE
    vendor text;
BEGIN
    FOR vendor IN SELECT jsonb_array_elements_text(OLD.vendor_ids) LOOP
        IF (NEW.vendor_ids ? vendor AND NEW.status = OLD.status) IS NOT TRUE THEN
            DELETE FROM cart_vendor_carts WHERE tenant = OLD.tenant AND vendor_id = vendor AND cart_id = OLD.id;
        END IF;
    END LOOP;
    INSERT INTO cart_vendor_carts
    SELECT NEW.tenant, added, NEW.id, NEW.status FROM jsonb_array_elements_text(NEW.vendor_ids) AS added
    WHERE (OLD.vendor_ids ? added AND NEW.status = OLD.status) IS NOT TRUE;
    RETURN NULL;
END $$;

CREATE TRIGGER cart_vendors_inserted AFTER INSERT ON cart_carts FOR EACH ROW
    WHEN (NEW.kind = 'cart' AND NEW.vendor_ids <> '[]') EXECUTE FUNCTION cart_index_vendors();
CREATE TRIGGER cart_vendors_updated AFTER UPDATE ON cart_carts FOR EACH ROW
    WHEN (NEW.kind = 'cart' AND (NEW.vendor_ids <> OLD.vendor_ids OR NEW.status <> OLD.status)) EXECUTE FUNCTION cart_index_vendors();
CREATE TRIGGER cart_vendors_deleted AFTER DELETE ON cart_carts FOR EACH ROW
    WHEN (OLD.kind = 'cart' AND OLD.vendor_ids <> '[]') EXECUTE FUNCTION cart_index_vendors();

-- For reporting. No request reads it.
CREATE VIEW cart_lines AS
SELECT c.tenant, c.id AS cart_id, c.kind, c.status, nullif(c.customer_id, '') AS customer_id,
       l ->> 'id' AS line_id,
       CASE WHEN l ->> 'rule' IS NULL THEN 'PRODUCT' ELSE 'GIFT' END AS type,
       l ->> 'variant' AS variant_id,
       coalesce(l ->> 'product', l ->> 'variant') AS product_id,
       l ->> 'vendor' AS vendor_id,
       coalesce(l ->> 'name', l ->> 'variant') AS name,
       (l ->> 'quantity')::bigint AS quantity,
       (l ->> 'price')::bigint AS list_price_at_add,
       l ->> 'options' AS options,
       to_timestamp((l ->> 'at')::bigint / 1000.0) AS added_at
FROM cart_carts c, json_array_elements(c.document::json -> 'lines') AS l;

-- Each change appends its events here, in its own transaction. It is emptied as fast as it fills, so it is
-- vacuumed by count rather than by share.
CREATE TABLE cart_event_queue (
    seq         bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    id          text COLLATE "C" NOT NULL,
    tenant      text COLLATE "C" NOT NULL,
    cart_id     text COLLATE "C" NOT NULL,
    customer_id text COLLATE "C" NOT NULL,
    email       text NOT NULL,
    type        text COLLATE "C" NOT NULL,
    at          bigint NOT NULL,
    data        text NOT NULL
) WITH (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 5000, vacuum_truncate = false);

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

-- The entities of each tenant's shop. A deleted one keeps its row, with an empty document, so that a server
-- can catch up by reading the rows above the revision that it has. Stock is in cart_stock.
CREATE TABLE cart_shop_entities (
    tenant     text COLLATE "C" NOT NULL,
    collection text COLLATE "C" NOT NULL,
    id         text COLLATE "C" NOT NULL,
    revision   bigint NOT NULL,
    document   text NOT NULL,
    PRIMARY KEY (tenant, collection, id)
);
-- The condition always holds. It keeps queries that name no revision from choosing this index.
CREATE INDEX cart_shop_entities_by_revision ON cart_shop_entities (tenant, revision) WHERE revision > 0;

-- A variant with no row is untracked.
CREATE TABLE cart_stock (
    tenant     text COLLATE "C" NOT NULL,
    variant_id text COLLATE "C" NOT NULL,
    on_hand    bigint NOT NULL,
    backorder  boolean NOT NULL,
    PRIMARY KEY (tenant, variant_id)
);

CREATE TABLE cart_stock_holds (
    tenant     text COLLATE "C" NOT NULL,
    hold_id    text COLLATE "C" NOT NULL,
    variant_id text COLLATE "C" NOT NULL,
    cart_id    text COLLATE "C" NOT NULL,
    quantity   bigint NOT NULL,
    expires_at bigint NOT NULL,
    PRIMARY KEY (hold_id, tenant, variant_id)
);
CREATE INDEX cart_stock_holds_live ON cart_stock_holds (variant_id, tenant, expires_at) INCLUDE (quantity, cart_id, hold_id);

-- The holds whose stock was taken, so that a repeated commit takes none.
CREATE TABLE cart_stock_sales (
    tenant  text COLLATE "C" NOT NULL,
    hold_id text COLLATE "C" NOT NULL,
    PRIMARY KEY (hold_id, tenant)
);

-- One row for each coupon: its lock, and the number of its rows in cart_coupon_uses.
CREATE TABLE cart_coupon_counts (
    tenant      text COLLATE "C" NOT NULL,
    discount_id text COLLATE "C" NOT NULL,
    spent       bigint NOT NULL,
    PRIMARY KEY (tenant, discount_id)
);

CREATE TABLE cart_coupon_holds (
    tenant      text COLLATE "C" NOT NULL,
    hold_id     text COLLATE "C" NOT NULL,
    discount_id text COLLATE "C" NOT NULL,
    cart_id     text COLLATE "C" NOT NULL,
    customer_id text COLLATE "C" NOT NULL,
    expires_at  bigint NOT NULL,
    PRIMARY KEY (hold_id, tenant, discount_id)
);
CREATE INDEX cart_coupon_holds_live ON cart_coupon_holds (discount_id, tenant, expires_at);

CREATE TABLE cart_coupon_uses (
    tenant      text COLLATE "C" NOT NULL,
    hold_id     text COLLATE "C" NOT NULL,
    discount_id text COLLATE "C" NOT NULL,
    customer_id text COLLATE "C" NOT NULL,
    PRIMARY KEY (hold_id, tenant, discount_id)
);
CREATE INDEX cart_coupon_uses_by_customer ON cart_coupon_uses (customer_id, tenant, discount_id);

-- The two hottest statements are functions, because PostgreSQL keeps a function's plans, also behind a pooler
-- that cannot keep prepared statements. Their settings stop a plan made for an empty table from being kept.

CREATE TYPE cart_lookup AS (tenant text, token text, customer_id text, stock_at bigint, variant_ids jsonb);

-- Returns, for the nth lookup, the cart with its token and its customer's active cart, each with the stock of
-- its own and then the lookup's variants, between commas, unless stock_at is 0.
CREATE FUNCTION cart_load(lookups cart_lookup[])
RETURNS TABLE (n bigint, stock text, tenant text, id text, token text, customer_id text, kind text, status text,
               revision bigint, created_at bigint, last_activity_at bigint, held_until bigint, discarded_at bigint,
               variant_ids jsonb, vendor_ids jsonb, document text)
LANGUAGE plpgsql STABLE SET enable_seqscan = off SET enable_bitmapscan = off SET plan_cache_mode = force_generic_plan SET jit = off AS $$
BEGIN
    RETURN QUERY
    SELECT q.ordinality,
           array_to_string(ARRAY(SELECT (
                       SELECT s.on_hand - coalesce((
                                  SELECT sum(h.quantity) FROM cart_stock_holds h
                                  WHERE h.variant_id = s.variant_id AND h.tenant = s.tenant AND h.expires_at > q.stock_at), 0)
                       FROM cart_stock s WHERE s.tenant = c.tenant AND s.variant_id = v AND NOT s.backorder)
                 FROM jsonb_array_elements_text(c.variant_ids || q.variant_ids) AS v WHERE q.stock_at <> 0), ',', ''),
           c.tenant, c.id, c.token, c.customer_id, c.kind, c.status, c.revision, c.created_at, c.last_activity_at,
           c.held_until, c.discarded_at, c.variant_ids, c.vendor_ids, c.document
    FROM unnest(lookups) WITH ORDINALITY AS q,
    LATERAL (
        (SELECT t.* FROM cart_carts t WHERE q.token <> '' AND t.token = q.token AND t.tenant = q.tenant LIMIT 1)
        UNION ALL
        (SELECT t.* FROM cart_carts t
         WHERE q.customer_id <> '' AND t.customer_id = q.customer_id AND t.tenant = q.tenant AND t.kind = 'cart'
           AND t.customer_id <> '' AND t.status = 'active' AND t.token <> q.token LIMIT 1)
    ) AS c;
END $$;

CREATE TYPE cart_write AS (
    tenant text, id text, token text, customer_id text, kind text, status text, revision bigint, created_at bigint,
    last_activity_at bigint, activity_slot bigint, held_until bigint, discarded_at bigint, variant_ids jsonb,
    vendor_ids jsonb, document text);

CREATE TYPE cart_event_write AS (
    cart integer, id text, tenant text, cart_id text, customer_id text, email text, type text, at bigint, data text);

-- Writes each cart whose stored revision is the one before its own, with the events that name it by its place
-- from 1, and returns a 't' or an 'f' for each. Unless patient, it fails rather than wait long for a row.
CREATE FUNCTION cart_save(carts cart_write[], events cart_event_write[], patient boolean) RETURNS text
LANGUAGE plpgsql SET enable_seqscan = off SET enable_bitmapscan = off SET plan_cache_mode = force_generic_plan SET jit = off AS $$
DECLARE
    w cart_write;
    saved text := '';
BEGIN
    IF NOT patient THEN
        PERFORM set_config('lock_timeout', '50ms', true);
    END IF;
    FOREACH w IN ARRAY carts LOOP
        IF w.revision = 1 THEN
            INSERT INTO cart_carts (tenant, id, token, customer_id, kind, status, revision, created_at,
                last_activity_at, activity_slot, held_until, discarded_at, variant_ids, vendor_ids, document)
            VALUES (w.*) ON CONFLICT DO NOTHING;
        ELSE
            UPDATE cart_carts SET customer_id = w.customer_id, status = w.status, revision = w.revision,
                last_activity_at = w.last_activity_at, activity_slot = w.activity_slot, held_until = w.held_until,
                discarded_at = w.discarded_at, variant_ids = w.variant_ids, vendor_ids = w.vendor_ids, document = w.document
            WHERE id = w.id AND tenant = w.tenant AND revision = w.revision - 1;
        END IF;
        saved := saved || CASE WHEN FOUND THEN 't' ELSE 'f' END;
    END LOOP;
    INSERT INTO cart_event_queue (id, tenant, cart_id, customer_id, email, type, at, data)
    SELECT e.id, e.tenant, e.cart_id, e.customer_id, e.email, e.type, e.at, e.data
    FROM unnest(events) WITH ORDINALITY AS e WHERE substr(saved, e.cart, 1) = 't' ORDER BY e.ordinality;
    RETURN saved;
END $$;
