package cart

import "context"

// EraseCustomer deletes a customer's active and abandoned carts and their lists, and removes their id, notes,
// email, addresses and metadata from their other carts, from events and from coupon uses. Orders keep what was
// bought, options included. A customer with no data is no error, and a call that fails can be repeated.
func (s *Service) EraseCustomer(ctx context.Context, customerID string) error {
	if err := checkID("customerId", customerID); err != nil {
		return err
	}
	for more := true; more; {
		err := s.takeTurns(ctx, turnRules{lock: lockKey{customerID: customerID}}, func(t *turn) error {
			carts, total, err := t.list(ctx, ListRequest{AllKinds: true, Filter: Filter{CustomerID: customerID, Limit: maxPageSize}})
			if err != nil {
				return err
			}
			more = total > len(carts)
			return t.erase(ctx, customerID, carts)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (t *turn) erase(ctx context.Context, customerID string, carts []*state) error {
	forget := ForgetRequest{Tenant: t.scope.Tenant, CustomerID: customerID}
	for _, c := range carts {
		forget.CartIDs = append(forget.CartIDs, c.ID)
		if c.Status == StatusActive || c.Status == StatusAbandoned || c.Kind != KindCart {
			forget.DeleteIDs = append(forget.DeleteIDs, c.ID)
			t.discard(c)
		}
		if err := c.anonymize(); err != nil {
			return err
		}
	}
	// Saving even the carts that are deleted makes a change that lands meanwhile start the turn again.
	req, err := saveRequest(carts...)
	if err != nil {
		return err
	}
	return t.saveWithHolds(ctx, func(ctx context.Context) error {
		if len(req.Carts) > 0 {
			if err := t.config.Store.Save(ctx, req); err != nil {
				return err
			}
		}
		return t.config.Store.Forget(ctx, forget)
	})
}

func (c *state) anonymize() error {
	c.CustomerID, c.Keys, c.Details, c.dirty = "", nil, c.Details.impersonal(), true
	if c.Checkout == nil {
		return nil
	}
	bought, err := c.boughtView()
	if err != nil {
		return err
	}
	bought.Details = bought.impersonal()
	bought.Metadata = map[string]string{}
	c.Checkout.View, err = freeze(*bought)
	return err
}

// impersonal keeps the details that explain a total, and none that describe a person.
func (d Details) impersonal() Details { return Details{GiftWrap: d.GiftWrap, Invoice: d.Invoice} }
