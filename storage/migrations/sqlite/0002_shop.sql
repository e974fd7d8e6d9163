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
