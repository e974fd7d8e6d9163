-- 200,000 carts of 20 vendors with 10 events each, over the 90 days before ?0 (Unix milliseconds).
-- A cart has one visit of seven minutes, and a second up to two days later. A third of the carts are active.
CREATE TEMPORARY TABLE seed ON COMMIT DROP AS
SELECT i, md5(i::text)::uuid::text AS id, CASE WHEN i % 2 = 0 THEN 'customer-' || i ELSE '' END AS customer,
       'vendor-' || i % 10 AS first_vendor, 'vendor-' || 10 + i / 10 % 10 AS second_vendor,
       'variant-' || i % 1000 AS first_variant, 'variant-' || 1000 + i / 10 % 1000 AS second_variant,
       created, created + 420000 + i * 7919 * 60000 % least(172800000, ?0 - created - 540000) AS returned
FROM generate_series(0::bigint, 199999) AS i, LATERAL (SELECT ?0 - 7776000000 + i * 38877 AS created) AS times;

INSERT INTO cart_carts (tenant, id, token, customer_id, kind, status, revision, created_at, last_activity_at,
    activity_slot, held_until, discarded_at, variant_ids, vendor_ids, document)
SELECT 'default', id, 'ct_' || md5(id), customer, 'cart', CASE WHEN i % 3 = 0 THEN 'active' ELSE 'abandoned' END, 10,
       created, returned, returned / 600000, 0, 0,
       jsonb_build_array(first_variant, second_variant), jsonb_build_array(first_vendor, second_vendor),
       format('{"format":1,"version":9,"platform":"WEB","vendors":["%2$s","%4$s"],"lines":['
           '{"id":"%5$s","variant":"%1$s","vendor":"%2$s","quantity":2,"price":1000,"at":%7$s},'
           '{"id":"%6$s","variant":"%3$s","vendor":"%4$s","quantity":1,"price":1000,"at":%7$s}]}',
           first_variant, first_vendor, second_variant, second_vendor, md5(id || 1)::uuid, md5(id || 2)::uuid, created)
FROM seed;

INSERT INTO cart_events (position, id, tenant, cart_id, customer_id, email, type, at, data)
SELECT row_number() OVER (ORDER BY at), md5(id || step)::uuid, 'default', id, customer, '', 'cart.' || type, at,
       CASE type
           WHEN 'created' THEN '{"version":0}'
           WHEN 'coupon.applied' THEN format('{"version":%s,"vendorIds":["%s","%s"],"coupon":{"code":"SAVE%s"}}', step, first_vendor, second_vendor, i % 7)
           ELSE format('{"version":%1$s,"vendorIds":["%2$s"],%3$s"line":{"id":"%4$s","type":"PRODUCT","variantId":"%5$s","vendorId":"%2$s","name":"%5$s","quantity":1}}',
               step, vendor, CASE WHEN step < 3 THEN format('"newVendorIds":["%s"],', vendor) END, id, variant)
       END
FROM seed, generate_series(0, 9) AS step, LATERAL (SELECT
    (ARRAY['created', 'item.added', 'item.added', 'item.quantity.changed', 'item.added', 'item.removed', 'coupon.applied',
        'item.quantity.changed', 'item.added', 'item.removed'])[step + 1] AS type,
    CASE WHEN step < 7 THEN created + step * 60000 ELSE returned + (step - 7) * 60000 END AS at,
    CASE WHEN step % 2 = 1 THEN first_vendor ELSE second_vendor END AS vendor,
    CASE WHEN step % 2 = 1 THEN first_variant ELSE second_variant END AS variant) AS e;

-- The events since the last hourly rollup, at ?1, wait for the next.
UPDATE cart_event_marks SET value = (SELECT max(position) FROM cart_events WHERE at < ?1) WHERE name = 'published';
