package cart

import (
	"context"
	"slices"
)

// find settles which cart a request is about: the shopper's own, one that is adopted or revived, or a fresh
// one. It reports whether the request repeats one that was already carried out.
func (t *turn) find(ctx context.Context, shopper Shopper, req *request) (repeat bool, err error) {
	if shopper.PriceList, err = t.priceListOf(shopper); err != nil {
		return false, err
	}
	kind := KindCart
	if t.opts.list != nil {
		kind, shopper.Token = *t.opts.list, ""
	}
	loaded, err := t.load(ctx, t.lookup(shopper, kind, req))
	if err != nil {
		return false, err
	}
	named := withToken(loaded, shopper.Token)
	if !t.opts.byToken {
		t.findOwn(shopper, kind, loaded, named)
	} else if err := t.findNamed(shopper, req, loaded, named); err != nil {
		return false, err
	}
	if req.choose != nil {
		if err := req.choose(t, loaded); err != nil {
			return false, err
		}
	}
	if t.cart == nil {
		if t.opts.mustExist || t.opts.keepToken && named != nil || t.opts.byToken && !t.opts.keepToken {
			return false, cartNotFound()
		}
		if t.opts.byToken {
			shopper.CustomerID = ""
		}
		t.cart = t.startCart(shopper, kind)
	}
	if c := t.cart; c.Platform != shopper.Platform || c.PriceList != shopper.PriceList || c.TaxExempt != shopper.TaxExempt {
		c.Platform, c.PriceList, c.TaxExempt, c.dirty = shopper.Platform, shopper.PriceList, shopper.TaxExempt, true
	}
	if req.name == "" {
		return false, nil
	}
	if named != nil && !named.openTo(shopper.CustomerID) {
		named = nil
	}
	return t.checkRetry(req, named)
}

func (t *turn) priceListOf(shopper Shopper) (string, error) {
	switch wanted := shopper.RequestedPriceList; {
	case wanted == "" || wanted == shopper.PriceList:
		return shopper.PriceList, nil
	case slices.Contains(t.tenant.PublicPriceLists, wanted):
		return wanted, nil
	default:
		return "", refuse(ErrForbidden, "Price list %q is not open to this shopper.", wanted)
	}
}

func (t *turn) revives() bool { return t.config.ReviveAbandoned || t.opts.revive }

func (t *turn) lookup(shopper Shopper, kind Kind, req *request) LoadRequest {
	var lookup LoadRequest
	if t.storeHasStock {
		lookup.Stock = &StockHint{Now: t.scope.Now, VariantIDs: req.variantIDs}
	}
	for _, token := range []string{shopper.Token, req.token} {
		if wellFormedToken(token) {
			lookup.Tokens = append(lookup.Tokens, token)
		}
	}
	if shopper.CustomerID != "" {
		lookup.CustomerID, lookup.Kinds = shopper.CustomerID, []Kind{kind}
		lookup.Abandoned = kind == KindCart && t.revives()
		if req.kind != "" {
			lookup.Kinds = append(lookup.Kinds, req.kind)
		}
	}
	return lookup
}

// findOwn sets the turn's cart if the shopper has one, and plans the merge of a guest cart into it.
func (t *turn) findOwn(shopper Shopper, kind Kind, loaded []*state, named *state) {
	var guest *state
	if named != nil && named.CustomerID == "" && (named.Status == StatusActive || named.Status == StatusAbandoned && t.revives()) {
		guest = named
	}
	own := ownedBy(loaded, shopper.CustomerID, kind, StatusActive)
	if own == nil && t.revives() {
		if own = ownedBy(loaded, shopper.CustomerID, kind, StatusAbandoned); own != nil && (guest == nil || len(own.products()) > 0) {
			t.reactivate(own)
		} else {
			own = nil
		}
	}
	switch {
	case guest == nil:
		t.cart = own
	case own == nil || len(own.products()) == 0:
		t.adopt(guest, shopper.CustomerID)
		if own != nil {
			t.planMerge(&merge{from: own, strategy: StrategySum, quiet: true})
		}
	default:
		t.cart = own
		t.planMerge(&merge{from: guest, strategy: StrategySum, recovers: guest.Status == StatusAbandoned})
	}
}

// findNamed sets the turn's cart to the one that the shopper's token names, if they may open it.
func (t *turn) findNamed(shopper Shopper, req *request, loaded []*state, named *state) error {
	if named == nil || !named.openTo(shopper.CustomerID) {
		return nil
	}
	revivable := named.Status == StatusAbandoned && t.revives() && ownedBy(loaded, named.CustomerID, KindCart, StatusActive) == nil
	switch {
	case named.Status != StatusActive && !revivable:
	case named.Kind != KindCart && req.cartOnly:
		return notForLists()
	case req.asCustomer:
		t.adopt(named, shopper.CustomerID)
	default:
		t.adopt(named, named.CustomerID)
	}
	return nil
}

// openTo reports whether the cart's token opens it for a customer, or for a guest if the id is empty.
func (c *state) openTo(customerID string) bool {
	return c.CustomerID == "" || c.CustomerID == customerID
}

// adopt makes a cart the turn's: active, and the customer's if there is one.
func (t *turn) adopt(c *state, customerID string) {
	t.cart = c
	if c.Status == StatusAbandoned {
		t.reactivate(c)
	}
	if c.CustomerID != customerID {
		c.CustomerID = customerID
		c.markAdjusted()
	}
}

func (t *turn) reactivate(c *state) {
	c.Status, c.dirty, t.edits.recovered = StatusActive, true, true
}

func (t *turn) startCart(shopper Shopper, kind Kind) *state {
	c := &state{Record: Record{
		Tenant: t.scope.Tenant, ID: newID(), Token: newToken(), CustomerID: shopper.CustomerID,
		Kind: kind, Status: StatusActive, CreatedAt: t.scope.Now, LastActivityAt: t.scope.Now,
	}}
	if t.opts.keepToken && kind == KindCart {
		c.Token = shopper.Token
	}
	c.Platform = shopper.Platform
	c.emit(EventCreated, t.scope.Now, EventData{})
	return c
}

func withToken(carts []*state, token string) *state {
	for _, c := range carts {
		if c.Token == token {
			return c
		}
	}
	return nil
}

// ownedBy returns the customer's most recently active cart of a kind and status. A guest owns none.
func ownedBy(carts []*state, customerID string, kind Kind, status Status) (found *state) {
	for _, c := range carts {
		matches := customerID != "" && c.CustomerID == customerID && c.Kind == kind && c.Status == status
		if matches && (found == nil || c.LastActivityAt.After(found.LastActivityAt)) {
			found = c
		}
	}
	return found
}
