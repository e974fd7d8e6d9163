package sheet_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/ports/internal/sheet"
)

func TestPrices(t *testing.T) {
	jpy, kwd := sheet.Options{Currency: "JPY"}, sheet.Options{Currency: "KWD", Digits: 3}
	point, comma := usd, usd
	point.Decimal, comma.Decimal = "point", "comma"
	const ambiguous = "settle it with --decimal=point or --decimal=comma"
	for _, test := range []struct {
		options sheet.Options
		// clue is another row's price.
		price, clue string
		semicolons  bool
		want        int64
		refused     string
	}{
		{options: usd, price: "19.99", want: 1999},
		{options: usd, price: "19,9", want: 1990},
		{options: usd, price: "0", want: 0},
		{options: usd, price: ".5", want: 50},
		{options: usd, price: "12.", want: 1200},
		{options: usd, price: "12,-", want: 1200},
		{options: usd, price: "19.9900", want: 1999},
		{options: usd, price: "0.500", want: 50},
		{options: usd, price: "19.989999999999998", want: 1999},
		{options: usd, price: "$ 1,234.50", want: 123450},
		{options: usd, price: "US$5", want: 500},
		{options: usd, price: "5 usd", want: 500},
		{options: usd, price: "Rs.5", want: 500},
		{options: usd, price: "1.234,50\u00a0€", want: 123450},
		{options: usd, price: "1\u202f234,50", want: 123450},
		{options: usd, price: "1'234.50", want: 123450},
		{options: usd, price: "1 250", want: 125000},
		{options: usd, price: "1,25,000.00", want: 12500000},
		{options: usd, price: "1.234.567", want: 123456700},
		{options: usd, price: "90071992547409.91", want: 1<<53 - 1},
		{options: usd, price: "12,50", clue: "9.99", want: 1250},

		{options: usd, price: "1,250", refused: `"1,250" may be 1250 or 1.25: ` + ambiguous},
		{options: usd, price: "1.250", clue: "7", refused: ambiguous},
		{options: usd, price: "1,299", semicolons: true, refused: ambiguous},
		{options: usd, price: "1,250", clue: "9.99", want: 125000},
		{options: usd, price: "1,250", clue: "9,99", want: 125},
		{options: usd, price: "1.250", clue: "9,99", want: 125000},
		{options: usd, price: "$1,250", want: 125000},
		{options: usd, price: "1,299", want: 129900},
		{options: point, price: "1,250", want: 125000},
		{options: comma, price: "1,250", want: 125},
		{options: comma, price: "19.99", refused: "which --decimal asks for"},

		{options: kwd, price: "1.250", want: 1250},
		{options: kwd, price: "1,250", semicolons: true, want: 1250},
		{options: kwd, price: "1,250", refused: ambiguous},
		{options: jpy, price: "500", want: 500},
		{options: jpy, price: "500.00", want: 500},
		{options: jpy, price: "1,000", want: 1000},
		{options: jpy, price: "１２００円", want: 1200},
		{options: jpy, price: "1.250", semicolons: true, want: 1250},
		{options: jpy, price: "500.50", refused: "has more decimals than the 0 of JPY"},
		{options: jpy, price: "500.500", refused: ambiguous},

		{options: usd, price: "19.999", refused: ambiguous},
		{options: usd, price: "19.999", clue: "9.99", refused: "has more decimals than the 2 of USD"},
		{options: usd, price: "3.3333333333333", refused: "has more decimals"},
		{options: usd, price: "90071992547409.92", refused: "is too large"},
		{options: usd, price: "-$5", refused: "is negative"},
		{options: usd, price: "(5.00)", refused: "is negative"},
		{options: usd, price: "5 EUR", refused: "is in EUR, but the shop's currency is USD"},
		{options: usd, price: "$5", clue: "€5", refused: "is in another currency"},
		{options: usd, price: "50¢", refused: "is not a number"},
		{options: usd, price: "5k", refused: "is not a number"},
		{options: usd, price: "10%", refused: "is not a number"},
		{options: usd, price: "1.23E+03", refused: "is in scientific notation"},
		{options: usd, price: "1e3", refused: "is not a number"},
		{options: usd, price: "5-10", refused: "is not a number"},
		{options: usd, price: "12 50", refused: "is not a number"},
		{options: usd, price: "1.2.3", refused: "is not a number"},
		{options: usd, price: "1,23.45", refused: "is not a number"},
		{options: sheet.Options{Decimal: "dot"}, price: "1", refused: "decimal must be point or comma"},
	} {
		d := "\t"
		if test.semicolons {
			d = ";"
		}
		result, err := sheet.Read([]byte("id"+d+"price\na"+d+test.price+"\nb"+d+test.clue), test.options)
		if test.refused != "" {
			assert.ErrorContains(t, err, test.refused, "%+v", test)
		} else if assert.NoError(t, err, "%+v", test) {
			assert.Equal(t, set(test.want), result.Rows[0].Price, "%+v", test)
		}
	}
}

func TestMixedDecimalMarksSettleNothing(t *testing.T) {
	assert.Contains(t, refusal(t, "id\tprice", "a\t1.50", "b\t1,50", "c\t1,299")[0], `row 4, column "price": "1,299" may be`)
}

func TestForeignSignEarnsANote(t *testing.T) {
	assert.Equal(t, []string{"Prices marked € were read as USD."}, read(t, "id,price", "a,€5", "b,6 €").Notes)
	assert.Empty(t, read(t, "id,Price in USD", "a,$5", "b,US$6").Notes)
}

func TestStock(t *testing.T) {
	for cell, want := range map[string]int64{"12": 12, "12.0": 12, "-3": -3, "'-3": -3, "−3": -3, "1,200": 1200, "1 200": 1200, "1,000": 1000} {
		assert.Equal(t, set(want), read(t, "id\tstock", "a\t"+cell).Rows[0].Stock, cell)
	}
	assert.Equal(t, set[int64](1000), read(t, "id;price;stock", "a;9,50;1.000").Rows[0].Stock)
	assert.Equal(t, set[int64](1), read(t, "id;price;stock", "a;9.50;1.000").Rows[0].Stock)
	for cell, want := range map[string]string{"1.000": "--decimal", "$5": "is not a number", "many": "is not a number"} {
		assert.Contains(t, refusal(t, "id;stock", "a;"+cell)[0], want)
	}
}

func TestSaleDates(t *testing.T) {
	for _, test := range []struct{ from, until, wantFrom, wantUntil string }{
		{"2030-03-01 0:00:00", "2030-03-04 23:59:59", "2030-03-01T00:00:00Z", "2030-03-05T00:00:00Z"},
		{"2030-03-01", "2030-03-01", "2030-03-01T00:00:00Z", "2030-03-02T00:00:00Z"},
		{"2030-03-01T09:00:00+02:00", "2030-03-04T18:30:00Z", "2030-03-01T07:00:00Z", "2030-03-04T18:30:00Z"},
		{"01.03.2030", "04.03.2030 23:59", "2030-03-01T00:00:00Z", "2030-03-05T00:00:00Z"},
		{"1/3/2030", "14/3/2030", "2030-03-01T00:00:00Z", "2030-03-15T00:00:00Z"},
		{"3/1/30 9:00 AM", "3/14/30 6:00 pm", "2030-03-01T09:00:00Z", "2030-03-14T18:00:00Z"},
		{"1-Mar-30", "March 4, 2030", "2030-03-01T00:00:00Z", "2030-03-05T00:00:00Z"},
	} {
		row := read(t, "id;specialPrice;specialFrom;specialUntil", "a;5;"+test.from+";"+test.until).Rows[0]
		assert.Equal(t, test.wantFrom, row.SpecialFrom.Value.Format(time.RFC3339))
		assert.Equal(t, test.wantUntil, row.SpecialUntil.Value.Format(time.RFC3339))
	}
	for dates, want := range map[string]string{
		"1/3/2030;":             "may have the day or the month first",
		"2030-02-30;":           "is not a date",
		"2030-03-01 25:00;":     "is not a date",
		"2030-03-05;2030-03-01": "is not after the start of the sale",
	} {
		faults := refusal(t, "id;specialPrice;specialFrom;specialUntil", "a;5;"+dates)
		require.Len(t, faults, 1)
		assert.Contains(t, faults[0], want)
	}
}
