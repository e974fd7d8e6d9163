package analytics

import "context"

// Abandonment compares the carts that were abandoned or checked out with those that were created.
type Abandonment struct {
	VendorID          *string `json:"vendorId"`
	CartsCreated      int64   `json:"cartsCreated"`
	CartsAbandoned    int64   `json:"cartsAbandoned"`
	CheckoutsPrepared int64   `json:"checkoutsPrepared"`
	// AbandonmentRate and CheckoutRate are shares of CartsCreated, and 0 if that is 0. They stop at 1, which
	// carts from before the window could otherwise pass.
	AbandonmentRate float64 `json:"abandonmentRate"`
	CheckoutRate    float64 `json:"checkoutRate"`
}

// Abandonment returns the abandonment and checkout rates of the window.
func (r *Reports) Abandonment(ctx context.Context, query Query) (Abandonment, error) {
	totals, err := r.totals(ctx, query)
	if err != nil {
		return Abandonment{}, err
	}
	return Abandonment{
		VendorID:          query.vendor(),
		CartsCreated:      totals.CartsCreated,
		CartsAbandoned:    totals.CartsAbandoned,
		CheckoutsPrepared: totals.CheckoutsPrepared,
		AbandonmentRate:   min(1, totals.perCart(totals.CartsAbandoned)),
		CheckoutRate:      min(1, totals.perCart(totals.CheckoutsPrepared)),
	}, nil
}

// GiftAttachRate compares the gifts that were attached with the carts that were created.
type GiftAttachRate struct {
	VendorID      *string `json:"vendorId"`
	GiftsAttached int64   `json:"giftsAttached"`
	CartsCreated  int64   `json:"cartsCreated"`
	// Rate is gifts per cart, which may be above 1. It is 0 if no cart was created.
	Rate float64 `json:"giftAttachRate"`
}

// GiftAttachRate returns the gifts per cart of the window.
func (r *Reports) GiftAttachRate(ctx context.Context, query Query) (GiftAttachRate, error) {
	totals, err := r.totals(ctx, query)
	if err != nil {
		return GiftAttachRate{}, err
	}
	return GiftAttachRate{
		VendorID:      query.vendor(),
		GiftsAttached: totals.GiftsAttached,
		CartsCreated:  totals.CartsCreated,
		Rate:          totals.perCart(totals.GiftsAttached),
	}, nil
}

// totals returns the window's figures without the active carts.
func (r *Reports) totals(ctx context.Context, query Query) (Figures, error) {
	_, tally, err := r.tally(ctx, Request{Query: query, Measure: EventsByType})
	var totals Figures
	for _, count := range tally.Counts {
		totals.add(count)
	}
	return totals, err
}

func (f *Figures) perCart(count int64) float64 {
	if f.CartsCreated == 0 {
		return 0
	}
	return float64(count) / float64(f.CartsCreated)
}
