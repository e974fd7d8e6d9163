package cart

import (
	"cmp"
	"context"
	"slices"
)

// AddLine adds a quantity of a variant, to the line with the same options if there is one. The variant's sum
// over the cart must be within its bounds and its stock.
func (s *Service) AddLine(ctx context.Context, shopper Shopper, in LineInput, opts ...Option) (*View, error) {
	return s.operate(ctx, shopper, opts, Operation{
		Op: OpAdd, VariantID: in.VariantID, Quantity: in.Quantity, Options: in.Options, Attribution: in.Attribution,
	})
}

// SetQuantity replaces a product line's quantity, which must be at least 1.
func (s *Service) SetQuantity(ctx context.Context, shopper Shopper, lineID string, quantity int64, opts ...Option) (*View, error) {
	if quantity < 1 {
		return nil, Invalid("quantity", "must be at least 1")
	}
	return s.operate(ctx, shopper, opts, Operation{Op: OpSet, LineID: lineID, Quantity: quantity})
}

// RemoveLine removes a product line.
func (s *Service) RemoveLine(ctx context.Context, shopper Shopper, lineID string, opts ...Option) (*View, error) {
	return s.operate(ctx, shopper, opts, Operation{Op: OpSet, LineID: lineID})
}

// Clear removes every product line. Coupons stay for as long as they apply.
func (s *Service) Clear(ctx context.Context, shopper Shopper, opts ...Option) (*View, error) {
	return s.serve(ctx, shopper, opts, request{name: "clear", edit: func(t *turn) error {
		c, count := t.cart, len(t.cart.products())
		for i := range count {
			c.emitLine(EventItemRemoved, t.scope.Now, &c.Lines[i])
			c.markEdited()
		}
		c.Lines = c.Lines[count:]
		return nil
	}})
}

// Move moves a line, with its options and attribution, between the cart and the customer's lists in one
// transaction. It returns the cart, or the destination if neither end is the cart.
func (s *Service) Move(ctx context.Context, shopper Shopper, in MoveInput, opts ...Option) (*View, error) {
	if err := cmp.Or(checkID("lineId", in.LineID), checkKind("from", in.From), checkKind("to", in.To)); err != nil {
		return nil, err
	}
	if in.From == in.To {
		return nil, Invalid("to", "must differ from from")
	}
	if shopper.CustomerID == "" {
		return nil, refuse(ErrUnauthorized, "Sign in to use lists.")
	}
	shown, other := in.To, in.From
	if in.From == KindCart {
		shown, other = in.From, in.To
	}
	opts = append(slices.Clip(opts), func(o *CallOptions) {
		if o.list = nil; shown != KindCart {
			o.list = &shown
		}
	})
	var list *state
	return s.serve(ctx, shopper, opts, request{
		name: "move", args: in, kind: other, cartOnly: shown == KindCart,
		choose: func(t *turn, loaded []*state) error {
			if list = ownedBy(loaded, shopper.CustomerID, other, StatusActive); list == nil {
				list = t.startCart(Shopper{CustomerID: shopper.CustomerID, Platform: PlatformWeb}, other)
			}
			t.others = append(t.others, list)
			return nil
		},
		edit: func(t *turn) error {
			if shown == in.From {
				return t.move(in.LineID, t.cart, list).orNil()
			}
			return t.move(in.LineID, list, t.cart).orNil()
		},
	})
}

func checkKind(path string, kind Kind) *Error {
	if kind != KindCart && !kind.isList() {
		return Invalid(path, "must be cart, wishlist, saved or quote")
	}
	return nil
}

func (t *turn) move(lineID string, from, to *state) *Error {
	at, err := from.editableLine(lineID)
	if err != nil {
		return err
	}
	moved := from.Lines[at]
	variant := t.goods.variants[moved.VariantID]
	if to.Kind == KindCart && variant == nil {
		return variantNotFound(moved.VariantID)
	}
	t.removeLine(from, at)
	if err := t.addLine(to, moved); err != nil || to.Kind != KindCart {
		return err
	}
	return t.goods.checkQuantity(variant, to.quantityOf(variant.ID))
}

// editableLine returns the index of a product line.
func (c *state) editableLine(id string) (int, *Error) {
	at := c.lineByID(id)
	switch {
	case at < 0:
		return at, refuse(ErrNotFound, "The line does not exist.").with(ErrorDetails{LineID: id})
	case c.Lines[at].isGift():
		return at, refuse(ErrConflict, "A gift cannot be edited.").with(ErrorDetails{LineID: id})
	}
	return at, nil
}

func variantNotFound(id string) *Error {
	return refuse(ErrNotFound, "Variant %q does not exist or is not for sale.", id).with(ErrorDetails{VariantID: id})
}

// addLine puts a line in a cart, or adds its quantity to its twin there.
func (t *turn) addLine(c *state, added line) *Error {
	if at := c.lineFor(added.VariantID, added.Options); at >= 0 {
		return t.setLine(c, at, c.Lines[at].Quantity+added.Quantity, added.Attribution)
	}
	if limit := t.config.Limits.Lines; len(c.products()) >= limit {
		return overLimit("lines", int64(limit), "lines")
	}
	c.insertProduct(added)
	c.emitLine(EventItemAdded, t.scope.Now, &added)
	c.markEdited()
	t.edits.grew = t.edits.grew || c == t.cart
	return nil
}

func (t *turn) setLine(c *state, at int, quantity int64, attribution *Attribution) *Error {
	l := &c.Lines[at]
	if quantity == l.Quantity {
		return nil
	}
	if limit := t.config.Limits.LineQuantity; quantity > max(limit, l.Quantity) {
		return overLimit("quantity", limit, "units a line")
	}
	t.edits.grew = t.edits.grew || c == t.cart && quantity > l.Quantity
	l.Attribution = cmp.Or(l.Attribution, attribution)
	c.setQuantity(l, quantity, t.scope.Now)
	c.markEdited()
	return nil
}

func (t *turn) removeLine(c *state, at int) {
	c.emitLine(EventItemRemoved, t.scope.Now, &c.Lines[at])
	c.Lines = slices.Delete(c.Lines, at, at+1)
	c.markEdited()
}

func (t *turn) dropUnavailable() {
	c := t.cart
	c.Lines = slices.DeleteFunc(c.Lines, func(l line) bool {
		gone := !l.isGift() && t.goods.variants[l.VariantID] == nil
		if gone {
			c.emitLine(EventItemRemoved, t.scope.Now, &l)
			c.markAdjusted()
		}
		return gone
	})
}
