package giftrec_test

import (
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/cartwright/cartwright/giftrec"
)

// TestMain makes the property test repeatable. Pass -rapid.seed=0 for fresh histories.
func TestMain(m *testing.M) {
	if flag.Set("rapid.seed", "1") != nil || flag.Set("rapid.checks", "1000") != nil {
		log.Fatal("cannot set rapid's flags")
	}
	os.Exit(m.Run())
}

// TestReconcileSettlesAtOnce carries a cart's gift lines and picks through changes of rules and stock.
func TestReconcileSettlesAtOnce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var in giftrec.Input
		for range 4 {
			in = drawChange(t, in)
			before := fmt.Sprint(in)
			first := giftrec.Reconcile(in)
			require.Equal(t, before, fmt.Sprint(in), "Reconcile changed its argument")

			in.Present, in.Picks = applyResult(t, in.Present, first), first.Picks
			requireEarnedAndInStock(t, in, first)
			settled := giftrec.Result{Picks: first.Picks, Pickers: first.Pickers, Short: first.Short}
			require.Equal(t, settled, giftrec.Reconcile(in), "the second run")
		}
	})
}

func drawChange(t *rapid.T, in giftrec.Input) giftrec.Input {
	variantIDs := rapid.SampledFrom([]string{"mug", "tea", "pot", "hat"})
	ruleIDs := rapid.SampledFrom([]string{"1", "2", "3"})
	in.Rules = rapid.SliceOfDistinct(rapid.Custom(func(t *rapid.T) giftrec.Rule {
		return giftrec.Rule{
			ID:           ruleIDs.Draw(t, "id"),
			VariantIDs:   rapid.SliceOfN(variantIDs, 1, 5).Draw(t, "variants"),
			Quantity:     rapid.Int64Range(0, 3).Draw(t, "quantity"),
			Picker:       rapid.Bool().Draw(t, "picker"),
			SourceLineID: rapid.SampledFrom([]string{"", "paid"}).Draw(t, "source"),
		}
	}), func(rule giftrec.Rule) string { return rule.ID }).Draw(t, "rules")
	in.Stock = rapid.MapOf(variantIDs, rapid.Int64Range(-1, 4)).Draw(t, "stock")
	for range rapid.IntRange(0, 6).Draw(t, "new picks") {
		in.Picks = append(in.Picks, picked(ruleIDs.Draw(t, "rule"), variantIDs.Draw(t, "variant"))...)
	}
	return in
}

func applyResult(t *rapid.T, present lines, result giftrec.Result) lines {
	key := func(line giftrec.Line) string { return line.RuleID + "/" + line.VariantID }
	held := map[string]giftrec.Line{}
	for _, line := range present {
		held[key(line)] = line
	}
	for _, line := range result.Attach {
		require.NotContains(t, held, key(line))
		held[key(line)] = line
	}
	for _, line := range result.Update {
		require.Contains(t, held, key(line))
		held[key(line)] = line
	}
	for _, line := range result.Detach {
		require.Contains(t, present, line)
		delete(held, key(line))
	}
	var next lines
	for _, id := range slices.Sorted(maps.Keys(held)) {
		next = append(next, held[id])
	}
	return next
}

func requireEarnedAndInStock(t *rapid.T, in giftrec.Input, result giftrec.Result) {
	byVariant, byRule, given := stock{}, stock{}, map[giftrec.Shortage]int64{}
	for _, line := range in.Present {
		at := slices.IndexFunc(in.Rules, func(rule giftrec.Rule) bool { return rule.ID == line.RuleID })
		require.NotEqual(t, -1, at, "%v has no rule", line)
		rule := in.Rules[at]
		byVariant[line.VariantID] += line.Quantity
		byRule[rule.ID] += line.Quantity
		given[giftrec.Shortage{RuleID: rule.ID, VariantID: line.VariantID}] = line.Quantity
		require.Contains(t, rule.VariantIDs, line.VariantID)
		require.True(t, 0 < line.Quantity && line.Quantity <= rule.Quantity, "%v", line)
		if rule.Picker {
			require.Contains(t, in.Picks, picked(rule.ID, line.VariantID)[0])
			require.True(t, line.Quantity == 1 && byRule[rule.ID] <= rule.Quantity, "%v", line)
		}
	}
	for id, left := range in.Stock {
		require.LessOrEqual(t, byVariant[id], max(0, left), "gifts of %s", id)
	}
	for _, rule := range in.Rules {
		for _, id := range rule.VariantIDs {
			gift := giftrec.Shortage{RuleID: rule.ID, VariantID: id}
			reported := slices.Contains(result.Short, gift)
			left, tracked := in.Stock[id]
			require.True(t, !reported || tracked && byVariant[id] >= left, "%v is short with stock to spare", gift)
			require.True(t, rule.Picker || reported == (given[gift] < rule.Quantity), "%v", gift)
		}
	}
	for _, picker := range result.Pickers {
		require.Len(t, picker.Selected, int(byRule[picker.RuleID]))
		require.Subset(t, picker.Options, picker.Selected)
		require.Equal(t, len(picker.Selected) == picker.Slots, picker.Full())
	}
}
