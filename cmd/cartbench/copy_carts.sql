-- Copies one of the benchmark's carts until the table holds :carts of them, spread over the last 20 hours so
-- that the sweep leaves them alone. For a PostgreSQL database that holds nothing but the benchmark.
INSERT INTO cart_carts
SELECT tenant, gen_random_uuid()::text, 'ct_' || md5(gen_random_uuid()::text), customer_id, kind, status, revision,
       at, at, at / 600000, held_until, discarded_at, variant_ids, vendor_ids, document
FROM (SELECT * FROM cart_carts ORDER BY revision DESC LIMIT 1) AS model,
     generate_series(1, :carts - (SELECT count(*) FROM cart_carts)) AS n,
     LATERAL (SELECT last_activity_at - n * 72000000 / :carts AS at) AS spread;
VACUUM ANALYZE;
CHECKPOINT;
