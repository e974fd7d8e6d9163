package cart

import (
	"context"
	"slices"
)

// ListVendorCarts returns a page of the carts that have a line of the vendor, with that vendor's figures only.
// It ignores the filter's CustomerID and VendorID.
func (s *Service) ListVendorCarts(ctx context.Context, vendorID string, filter Filter) (Page[VendorSummary], error) {
	if err := checkID("vendorId", vendorID); err != nil {
		return Page[VendorSummary]{}, err
	}
	filter.VendorID, filter.CustomerID = vendorID, ""
	return listCarts(ctx, s, filter, func(t *turn, carts []*state) ([]VendorSummary, error) {
		values, err := t.appraise(ctx, t.scope, t.tenant.Currency, carts)
		if err != nil {
			return nil, err
		}
		summaries := []VendorSummary{}
		for i, c := range carts {
			summary := VendorSummary{CartID: c.ID, Status: c.Status, Platform: c.Platform, LastActivityAt: c.LastActivityAt, CreatedAt: c.CreatedAt}
			for _, l := range values[i].Lines {
				if l.VendorID == vendorID {
					summary.VendorLineCount++
					summary.VendorSubtotal += l.UnitPrice * l.Quantity
				}
			}
			if summary.VendorLineCount > 0 { // Its variants may have moved to another vendor since it was saved.
				summaries = append(summaries, summary)
			}
		}
		return summaries, nil
	})
}

// GetVendorCart returns a vendor's part of a cart. A cart with no line of theirs is [ErrNotFound].
func (s *Service) GetVendorCart(ctx context.Context, vendorID, cartID string) (*VendorView, error) {
	if err := checkID("vendorId", vendorID); err != nil {
		return nil, err
	}
	view, err := s.GetCart(ctx, cartID)
	if err != nil {
		return nil, err
	}
	at := slices.IndexFunc(view.Bags, func(bag Bag) bool { return bag.VendorID == vendorID })
	if at < 0 || view.Kind != KindCart {
		return nil, cartNotFound()
	}
	part := &VendorView{
		CartID: view.CartID, Status: view.Status, Platform: view.Platform, Currency: view.Currency, VendorBag: view.Bags[at],
		AppliedCouponAllocations: []CouponAllocation{}, LastActivityAt: view.LastActivityAt, CreatedAt: view.CreatedAt,
	}
	lines := part.VendorBag.Lines
	own := make(map[string]bool, len(lines))
	for i := range lines {
		// Products come first, so a gift's source has been seen unless it is another vendor's.
		if own[lines[i].ID] = true; !own[lines[i].SourceLineID] {
			lines[i].SourceLineID = ""
		}
	}
	for _, coupon := range view.AppliedCoupons {
		for _, share := range coupon.Allocations {
			if share.VendorID == vendorID {
				part.AppliedCouponAllocations = append(part.AppliedCouponAllocations, CouponAllocation{coupon.Code, share.Amount})
			}
		}
	}
	return part, nil
}
