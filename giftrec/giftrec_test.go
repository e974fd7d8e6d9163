package giftrec_test

import (
	"fmt"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/stretchr/testify/assert"

	"github.com/cartwright/cartwright/giftrec"
)

type (
	rules   = []giftrec.Rule
	picks   = []giftrec.Pick
	lines   = []giftrec.Line
	pickers = []giftrec.Picker
	short   = []giftrec.Shortage
	stock   = map[string]int64
)

func gives(id string, quantity int64, variantIDs ...string) giftrec.Rule {
	return giftrec.Rule{ID: id, Quantity: quantity, VariantIDs: variantIDs}
}

func offers(slots int64, pool ...string) giftrec.Rule {
	return giftrec.Rule{ID: "p", Quantity: slots, VariantIDs: pool, Picker: true}
}

func line(ruleID, variantID string, quantity int64) giftrec.Line {
	return giftrec.Line{RuleID: ruleID, VariantID: variantID, Quantity: quantity}
}

func picked(ruleID string, variantIDs ...string) (all picks) {
	for _, id := range variantIDs {
		all = append(all, giftrec.Pick{RuleID: ruleID, VariantID: id})
	}
	return all
}

func picker(slots int, selected []string, options ...string) pickers {
	return pickers{{RuleID: "p", Slots: slots, Selected: selected, Options: options}}
}

func TestReconcile(t *testing.T) {
	tests := map[string]struct {
		in   giftrec.Input
		want giftrec.Result
	}{
		"each variant is given once": {
			giftrec.Input{Rules: rules{gives("r", 2, "mug", "tea", "mug")}},
			giftrec.Result{Attach: lines{line("r", "mug", 2), line("r", "tea", 2)}},
		},
		"a gift that is present stays": {
			giftrec.Input{Rules: rules{gives("r", 1, "mug")}, Present: lines{line("r", "mug", 1)}},
			giftrec.Result{},
		},
		"a new quantity keeps the line": {
			giftrec.Input{Rules: rules{gives("r", 2, "mug")}, Present: lines{line("r", "mug", 1)}},
			giftrec.Result{Update: lines{line("r", "mug", 2)}},
		},
		"a new source keeps the line": {
			giftrec.Input{
				Rules:   rules{gives("r", 1, "mug")},
				Present: lines{{RuleID: "r", VariantID: "mug", Quantity: 1, SourceLineID: "removed"}},
			},
			giftrec.Result{Update: lines{line("r", "mug", 1)}},
		},
		"a rule that stops takes its gift and picks": {
			giftrec.Input{Rules: rules{offers(0, "mug")}, Picks: picked("p", "mug"), Present: lines{line("p", "mug", 1)}},
			giftrec.Result{Detach: lines{line("p", "mug", 1)}},
		},
		"earlier rules get stock first": {
			giftrec.Input{Rules: rules{gives("1", 2, "mug"), gives("2", 2, "mug"), gives("3", 1, "mug")}, Stock: stock{"mug": 3}},
			giftrec.Result{
				Attach: lines{line("1", "mug", 2), line("2", "mug", 1)},
				Short:  short{{RuleID: "2", VariantID: "mug"}, {RuleID: "3", VariantID: "mug"}},
			},
		},
		"paid units took more than there is": {
			giftrec.Input{Rules: rules{gives("r", 1, "mug")}, Stock: stock{"mug": -2}, Present: lines{line("r", "mug", 1)}},
			giftrec.Result{Detach: lines{line("r", "mug", 1)}, Short: short{{RuleID: "r", VariantID: "mug"}}},
		},
		"a picker has no more slots than options": {
			giftrec.Input{Rules: rules{offers(3, "mug", "tea", "pot")}, Stock: stock{"tea": 0}},
			giftrec.Result{Pickers: picker(2, nil, "mug", "pot")},
		},
		"the oldest valid picks fill the slots": {
			giftrec.Input{Rules: rules{offers(2, "mug", "tea", "pot")}, Picks: picked("p", "hat", "pot", "pot", "mug", "tea")},
			giftrec.Result{
				Attach:  lines{line("p", "pot", 1), line("p", "mug", 1)},
				Picks:   picked("p", "pot", "mug"),
				Pickers: picker(2, []string{"pot", "mug"}, "mug", "tea", "pot"),
			},
		},
		"a sold-out pick waits for stock": {
			giftrec.Input{Rules: rules{offers(1, "mug", "tea")}, Picks: picked("p", "mug"), Stock: stock{"mug": 0}},
			giftrec.Result{Picks: picked("p", "mug"), Pickers: picker(1, nil, "tea"), Short: short{{RuleID: "p", VariantID: "mug"}}},
		},
		"a sold-out pick gives up its slot": {
			giftrec.Input{Rules: rules{offers(1, "mug", "tea")}, Picks: picked("p", "mug", "tea"), Stock: stock{"mug": 0}},
			giftrec.Result{Attach: lines{line("p", "tea", 1)}, Picks: picked("p", "tea"), Pickers: picker(1, []string{"tea"}, "tea")},
		},
		"a unit that a later rule holds is not offered": {
			giftrec.Input{Rules: rules{offers(1, "mug"), gives("r", 1, "mug")}, Stock: stock{"mug": 1}},
			giftrec.Result{Attach: lines{line("r", "mug", 1)}, Pickers: picker(0, nil), Short: short{{RuleID: "p"}}},
		},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			assert.Empty(t, cmp.Diff(test.want, giftrec.Reconcile(test.in), cmpopts.EquateEmpty()))
		})
	}
}

func ExampleReconcile() {
	result := giftrec.Reconcile(giftrec.Input{
		Rules: []giftrec.Rule{{ID: "welcome", VariantIDs: []string{"mug"}, Quantity: 2}},
		Stock: map[string]int64{"mug": 1},
	})
	fmt.Println(result.Attach[0].Quantity, result.Short)
	// Output: 1 [{welcome mug}]
}
