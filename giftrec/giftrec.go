// Package giftrec works out which gift lines a cart should hold. It is pure: [Reconcile] reads no clock and
// no storage, and feeding its result back in changes nothing.
package giftrec

import "slices"

// Rule is a gift rule that has fired.
type Rule struct {
	ID string
	// VariantIDs are the gifts, or a picker's pool.
	VariantIDs []string
	// Quantity is how many of each variant are earned or, for a picker, how many different ones.
	Quantity int64
	Picker   bool
	// SourceLineID is the paid line that earned the gift, if one did.
	SourceLineID string
}

// Pick is a shopper's choice from a picker's pool.
type Pick struct {
	RuleID, VariantID string
}

// Line is a gift line. Its rule and variant identify it.
type Line struct {
	RuleID, VariantID string
	Quantity          int64
	SourceLineID      string
}

// Input is what [Reconcile] works from.
type Input struct {
	// Rules get stock in this order.
	Rules []Rule
	// Picks are oldest first.
	Picks []Pick
	// Stock is what is left for gifts after paid units, by variant id. An absent variant has no limit.
	Stock map[string]int64
	// Present are the gift lines that the cart holds now.
	Present []Line
}

// Result is what the cart should hold, and how that differs from what it does.
type Result struct {
	// Attach are new lines, Update are present lines with a new quantity or source, and Detach must go.
	Attach, Update, Detach []Line
	// Picks are the ones to keep. A pick without stock is kept until another takes its slot.
	Picks []Pick
	// Pickers has an entry for each picker rule, full or not.
	Pickers []Picker
	// Short lists the gifts that were cut or left out for lack of stock.
	Short []Shortage
}

// Picker is the state of a rule whose gifts the shopper chooses.
type Picker struct {
	RuleID string
	// Slots is how many variants can be picked: at most as many as are offered.
	Slots int
	// Selected are the picks that fill a slot. Options are the variants with stock, selected or not.
	Selected, Options []string
}

// Full reports whether nothing more can be picked.
func (p Picker) Full() bool { return len(p.Selected) >= p.Slots }

// Shortage names a gift that lacks stock. VariantID is empty when a picker's whole pool does.
type Shortage struct {
	RuleID, VariantID string
}

// Reconcile gives out stock to the rules in order, and compares the outcome with the present lines.
func Reconcile(in Input) Result {
	r := reconciler{stock: in.Stock, given: map[string]int64{}}
	for _, rule := range in.Rules {
		rule.VariantIDs = distinct(rule.VariantIDs)
		switch {
		case rule.Quantity <= 0:
		case rule.Picker:
			r.givePicks(rule, in.Picks)
		default:
			r.giveAll(rule)
		}
	}
	r.listOptions(in.Rules)
	r.compare(in.Present)
	return r.Result
}

type reconciler struct {
	Result
	stock, given map[string]int64
	wanted       []Line
}

// available returns how many of the wanted units are still in stock.
func (r *reconciler) available(variantID string, wanted int64) int64 {
	if stock, tracked := r.stock[variantID]; tracked {
		return max(0, min(wanted, stock-r.given[variantID]))
	}
	return wanted
}

func (r *reconciler) give(rule Rule, variantID string, quantity int64) {
	r.given[variantID] += quantity
	r.wanted = append(r.wanted, Line{rule.ID, variantID, quantity, rule.SourceLineID})
}

func (r *reconciler) giveAll(rule Rule) {
	for _, id := range rule.VariantIDs {
		quantity := r.available(id, rule.Quantity)
		if quantity > 0 {
			r.give(rule, id, quantity)
		}
		if quantity < rule.Quantity {
			r.Short = append(r.Short, Shortage{rule.ID, id})
		}
	}
}

func (r *reconciler) givePicks(rule Rule, picks []Pick) {
	var selected, soldOut []string
	for _, pick := range distinct(picks) {
		switch {
		case pick.RuleID != rule.ID, !slices.Contains(rule.VariantIDs, pick.VariantID):
		case int64(len(selected)) == rule.Quantity:
		case r.available(pick.VariantID, 1) == 0:
			soldOut = append(soldOut, pick.VariantID)
		default:
			r.give(rule, pick.VariantID, 1)
			selected = append(selected, pick.VariantID)
		}
	}
	for _, id := range selected {
		r.Picks = append(r.Picks, Pick{rule.ID, id})
	}
	for _, id := range soldOut[:min(int64(len(soldOut)), rule.Quantity-int64(len(selected)))] {
		r.Picks = append(r.Picks, Pick{rule.ID, id})
		r.Short = append(r.Short, Shortage{rule.ID, id})
	}
	r.Pickers = append(r.Pickers, Picker{RuleID: rule.ID, Selected: selected})
}

// listOptions runs after every rule has its stock, so that no picker offers a unit that another gift holds.
func (r *reconciler) listOptions(rules []Rule) {
	for i := range r.Pickers {
		picker := &r.Pickers[i]
		rule := rules[slices.IndexFunc(rules, func(rule Rule) bool { return rule.ID == picker.RuleID })]
		for _, id := range distinct(rule.VariantIDs) {
			if slices.Contains(picker.Selected, id) || r.available(id, 1) > 0 {
				picker.Options = append(picker.Options, id)
			}
		}
		picker.Slots = int(min(rule.Quantity, int64(len(picker.Options))))
		reported := slices.ContainsFunc(r.Short, func(s Shortage) bool { return s.RuleID == rule.ID })
		if picker.Slots == 0 && !reported {
			r.Short = append(r.Short, Shortage{RuleID: rule.ID})
		}
	}
}

func (r *reconciler) compare(present []Line) {
	unmatched := make(map[Pick]Line, len(present))
	for _, line := range present {
		unmatched[Pick{line.RuleID, line.VariantID}] = line
	}
	for _, line := range r.wanted {
		key := Pick{line.RuleID, line.VariantID}
		if old, found := unmatched[key]; !found {
			r.Attach = append(r.Attach, line)
		} else if old != line {
			r.Update = append(r.Update, line)
		}
		delete(unmatched, key)
	}
	for _, line := range present {
		if _, gone := unmatched[Pick{line.RuleID, line.VariantID}]; gone {
			r.Detach = append(r.Detach, line)
		}
	}
}

func distinct[T comparable](items []T) []T {
	seen := make(map[T]bool, len(items))
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool {
		repeated := seen[item]
		seen[item] = true
		return repeated
	})
}
