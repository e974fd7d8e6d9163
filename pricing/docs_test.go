package pricing_test

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/pricing"
)

// table is the cells of a Markdown table, without its heading.
type table [][]string

func TestTheDocumentedCart(t *testing.T) {
	page, err := os.ReadFile("../docs/pricing.md")
	require.NoError(t, err)
	_, section, _ := strings.Cut(string(page), "## One cart, to the cent")
	section, _, _ = strings.Cut(section, "\n## ")
	tables := readTables(section)
	require.Len(t, tables, 6)

	cart := readCart(t, tables[0], tables[1], tables[2])
	result := price(t, cart)
	var lines, bags table
	for i, line := range cart.Lines {
		out := result.Lines[i]
		row := cells(line.ID, line.UnitPrice, out.Amount)
		// Each discount's part is what it adds to those before it.
		var before int64
		for coupons := range len(cart.Coupons) + 1 {
			partial := cart
			partial.Coupons = cart.Coupons[:coupons]
			after := price(t, partial).Lines[i].Discount
			row, before = append(row, cells(after-before)...), after
		}
		lines = append(lines, append(row, cells(out.Amount-out.Discount, out.Tax)...))
	}
	for _, bag := range result.Bags {
		bags = append(bags, cells(bag.VendorID, bag.Subtotal, bag.Discount, bag.Shipping.Cost, bag.Tax.Amount))
	}
	sums := result.Totals
	require.Equal(t, tables[3], lines)
	require.Equal(t, tables[4], bags)
	require.Equal(t, tables[5], table{cells(sums.Subtotal, sums.Discount, sums.Shipping, sums.Tax, sums.Total)})
}

func cells(values ...any) []string { return strings.Fields(fmt.Sprintln(values...)) }

func readTables(markdown string) (tables []table) {
	for block := range strings.SplitSeq(markdown, "\n\n") {
		if !strings.HasPrefix(block, "|") {
			continue
		}
		var rows table
		for _, text := range strings.Split(strings.TrimSpace(block), "\n")[2:] {
			row := strings.Split(strings.Trim(text, "|"), "|")
			for i := range row {
				row[i] = strings.TrimSpace(row[i])
			}
			rows = append(rows, row)
		}
		tables = append(tables, rows)
	}
	return tables
}

func readCart(t *testing.T, lines, vendors, discounts table) pricing.Cart {
	number := func(cell string) int64 {
		n, err := strconv.ParseInt(cell, 10, 64)
		require.NoError(t, err)
		return n
	}
	cart := pricing.Cart{
		Shipping: map[string]pricing.ShippingRate{},
		Taxes:    pricing.Taxes{Lines: map[string][]pricing.TaxRate{}, Shipping: map[string][]pricing.TaxRate{}},
	}
	for _, row := range lines {
		var tiers []pricing.Tier
		if price, from, found := strings.Cut(row[4], " from "); found {
			tiers = list(pricing.Tier{MinQuantity: number(from), Price: number(price)})
		}
		var sale *pricing.Sale
		if row[5] != "" {
			sale = &pricing.Sale{Price: number(row[5])}
		}
		unitPrice, _ := pricing.UnitPrice(number(row[3]), tiers, sale, number(row[2]), noon)
		cart.Lines = append(cart.Lines, line(row[0], row[1], number(row[2]), unitPrice))
		cart.Taxes.Lines[row[0]] = list(tax("VAT", row[6]))
	}
	for _, row := range vendors {
		cart.Shipping[row[0]] = pricing.ShippingRate{Cost: number(row[1]), FreeAbove: new(number(row[2]))}
		cart.Taxes.Shipping[row[0]] = list(tax("VAT", row[3]))
	}
	for _, row := range discounts {
		if row[1] != string(pricing.Bundle) {
			coupon := fixed(number(row[2]))
			coupon.Type = pricing.DiscountType(row[1])
			cart.Coupons = append(cart.Coupons, coupon)
			continue
		}
		offer := bundle(row[0], number(row[2]))
		for part := range strings.SplitSeq(row[3], ", ") {
			quantity, variantID, _ := strings.Cut(part, " ")
			offer.Items = append(offer.Items, item(variantID, number(quantity)))
		}
		cart.Offers = append(cart.Offers, offer)
	}
	return cart
}
