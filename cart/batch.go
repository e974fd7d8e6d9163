package cart

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
)

// edits is what a turn keeps track of while it applies a request.
type edits struct {
	// batch says that failures carry their index.
	batch bool
	// failures are by operation. They are gathered until the coupons have been judged.
	failures map[int]*Error
	// grew says that a quantity rose, which must not take the cart past the largest amount.
	grew bool
	// removedCodes are the coupons that the shopper took off.
	removedCodes []string
	// addressChosen says that the request named the delivery address by id, which must then exist.
	addressChosen bool
	// recovered says that an abandoned cart came back.
	recovered bool
	// gift runs once it is known which gift rules fire.
	gift func(*giftState) error
	// showable asks the Discount port for the coupons that the shop shows.
	showable bool
}

// Batch applies operations in order, all or nothing, as one change with one version. Bounds, stock and coupons
// are judged on the outcome. A refusal has the first failure's code, and every failure in its Fields.
func (s *Service) Batch(ctx context.Context, shopper Shopper, operations []Operation, opts ...Option) (*View, error) {
	if limit := s.config.Limits.BatchOperations; len(operations) > limit {
		return nil, overLimit("operations", int64(limit), "operations")
	}
	if len(operations) == 0 {
		return nil, Invalid("operations", "must not be empty")
	}
	return s.apply(ctx, shopper, opts, slices.Clone(operations), true)
}

func (s *Service) operate(ctx context.Context, shopper Shopper, opts []Option, op Operation) (*View, error) {
	return s.apply(ctx, shopper, opts, []Operation{op}, false)
}

func (s *Service) apply(ctx context.Context, shopper Shopper, opts []Option, ops []Operation, batch bool) (*View, error) {
	req := request{name: "edit", args: ops}
	if batch {
		req.name = "batch"
	}
	invalid := edits{batch: batch}
	for i := range ops {
		invalid.fail(i, s.config.Limits.normalize(&ops[i]))
		if ops[i].VariantID != "" {
			req.variantIDs = append(req.variantIDs, ops[i].VariantID)
		}
		req.cartOnly = req.cartOnly || ops[i].Code != ""
	}
	if err := invalid.refusal(); err != nil {
		return nil, err
	}
	req.edit = func(t *turn) error {
		t.edits.batch = batch
		t.applyOperations(ops)
		if req.cartOnly {
			return nil // Judging the coupons may add failures.
		}
		return t.edits.refusal()
	}
	return s.serve(ctx, shopper, opts, req)
}

// normalize checks an operation, and keeps only the fields that its kind reads, in their canonical form.
func (l Limits) normalize(op *Operation) (problem *Error) {
	switch op.Op {
	case OpApplyCoupon, OpRemoveCoupon:
		code, err := NormalizeCouponCode(op.Code)
		*op = Operation{Op: op.Op, Code: code}
		return AsError(err)
	case OpAdd:
		op.LineID, op.Quantity = "", cmp.Or(op.Quantity, 1)
	case OpSet:
	default:
		return Invalid("op", "must be add, set, applyCoupon or removeCoupon")
	}
	op.Code = ""
	switch {
	case op.Quantity < 0 && op.Op == OpAdd:
		return Invalid("quantity", "must be at least 1")
	case op.Quantity < 0:
		return Invalid("quantity", "must be given, as 0 or more")
	case op.Quantity > l.LineQuantity:
		return overLimit("quantity", l.LineQuantity, "units a line")
	case op.LineID != "":
		*op = Operation{Op: op.Op, LineID: op.LineID, Quantity: op.Quantity}
		return checkID("lineId", op.LineID)
	case op.Op == OpSet && op.VariantID == "":
		return Invalid("lineId", "or variantId is required")
	}
	if a := op.Attribution; a != nil {
		problem = cmp.Or(checkText("attribution.id", a.ID, maxIDLength), checkText("attribution.type", a.Type, maxIDLength))
		if op.Attribution = nil; *a != (Attribution{}) {
			op.Attribution = new(*a)
		}
	}
	if problem = cmp.Or(checkID("variantId", op.VariantID), problem); problem == nil {
		op.Options, problem = l.canonicalOptions(op.Options)
	}
	return problem
}

func (t *turn) applyOperations(ops []Operation) {
	// A variant that ends outside its bounds or stock is blamed on the operation that took it there.
	type breach struct {
		op  int
		err *Error
	}
	breaches := map[string]breach{}
	for i, op := range ops {
		variant, err := t.applyOperation(i, op)
		t.edits.fail(i, err)
		if err != nil || variant == nil || t.cart.Kind != KindCart {
			continue
		}
		earlier, known := breaches[variant.ID]
		if err := t.goods.checkQuantity(variant, t.cart.quantityOf(variant.ID)); err == nil {
			delete(breaches, variant.ID)
		} else if known {
			breaches[variant.ID] = breach{earlier.op, err}
		} else if op.Quantity > 0 {
			breaches[variant.ID] = breach{i, err}
		}
	}
	for _, b := range breaches {
		t.edits.fail(b.op, b.err)
	}
}

// applyOperation returns the variant that the operation concerns, if it is for sale.
func (t *turn) applyOperation(index int, op Operation) (*Variant, *Error) {
	c := t.cart
	switch op.Op {
	case OpApplyCoupon:
		return nil, t.requestCoupon(op.Code, index)
	case OpRemoveCoupon:
		return nil, t.removeCoupon(op.Code)
	}
	at := c.lineFor(op.VariantID, op.Options)
	if op.LineID != "" {
		var err *Error
		if at, err = c.editableLine(op.LineID); err != nil {
			return nil, err
		}
		op.VariantID = c.Lines[at].VariantID
	}
	variant := t.goods.variants[op.VariantID]
	switch {
	case op.Quantity == 0:
		if at >= 0 {
			t.removeLine(c, at)
		}
		return variant, nil
	case variant == nil:
		return nil, variantNotFound(op.VariantID)
	case op.Op == OpSet && at >= 0:
		return variant, t.setLine(c, at, op.Quantity, op.Attribution)
	}
	added := newLine(variant, t.scope.Now)
	added.Quantity, added.Options, added.Attribution = op.Quantity, op.Options, op.Attribution
	return variant, t.addLine(c, added)
}

func (e *edits) fail(op int, err *Error) {
	if err == nil {
		return
	}
	if e.failures == nil {
		e.failures = map[int]*Error{}
	}
	e.failures[op] = err
}

// refusal is the first failure, which for a batch lists them all.
func (e *edits) refusal() error {
	if len(e.failures) == 0 {
		return nil
	}
	indexes := slices.Sorted(maps.Keys(e.failures))
	first := *e.failures[indexes[0]]
	if !e.batch {
		return &first
	}
	first.Fields = nil
	for _, i := range indexes {
		failure := e.failures[i]
		field := FieldError{Path: fmt.Sprintf("operations[%d]", i), Message: failure.Message, Index: &i, Code: failure.Code}
		if len(failure.Fields) > 0 {
			field.Path, field.Message = field.Path+"."+failure.Fields[0].Path, failure.Fields[0].Message
		}
		first.Fields = append(first.Fields, field)
	}
	return &first
}
