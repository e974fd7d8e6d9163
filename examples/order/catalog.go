package main

import (
	"context"

	"github.com/uptrace/bun"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/storage"
)

type product struct {
	ID    string `bun:",pk"`
	Name  string
	Cents int64
}

// catalog is the host's products table as a cart.Catalog.
type catalog struct{ db *bun.DB }

func (c catalog) Variants(ctx context.Context, req cart.CatalogRequest) ([]cart.Variant, error) {
	// A conversion may ask while the order's transaction holds the last connection, so join that.
	db := storage.Conn(ctx, c.db)
	var products []product
	if err := db.NewSelect().Model(&products).Where("id IN (?)", bun.List(req.VariantIDs)).Scan(ctx); err != nil {
		return nil, err
	}
	variants := make([]cart.Variant, len(products))
	for i, p := range products {
		variants[i] = cart.Variant{ID: p.ID, Name: p.Name, Price: p.Cents}
	}
	return variants, nil
}
