package sheet

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"unicode"

	"github.com/bojanz/currency"
)

// price reads an amount in major units and returns it in subunits. It never rounds.
func (rec record) price(col column) Field[int64] {
	r := rec.file
	return parse(rec, col, func(raw string) (int64, error) {
		n, err := parseNumeral(raw)
		if err != nil {
			return 0, err
		}
		for sign := range strings.FieldsSeq(n.currency) {
			if err := r.checkCurrency(sign); err != nil {
				return 0, err
			}
		}
		amount, err := r.numbers.scaled(n, r.options.Digits)
		switch {
		case errors.Is(err, errInexact):
			return 0, fmt.Errorf("has more decimals than the %d of %s", r.options.Digits, cmp.Or(r.options.Currency, "the currency"))
		case amount < 0:
			return 0, errors.New("is negative")
		}
		return amount, err
	})
}

// checkCurrency refuses another currency's code, and a second currency's sign. Many currencies share a sign,
// so one that seems foreign only earns a note.
func (r *reader) checkCurrency(sign string) error {
	shop, code := r.options.Currency, strings.ToUpper(sign)
	switch {
	case sign == r.currencySign || code == shop:
		return nil
	case !isCurrency(sign):
		return errNotNumber
	case currency.IsValid(code) && shop != "":
		return fmt.Errorf("is in %s, but the shop's currency is %s: a new shop takes --currency=%s", code, shop, code)
	case r.currencySign != "" && !sameSign(sign, r.currencySign):
		return fmt.Errorf("is in another currency than the prices in %s above it", r.currencySign)
	}
	r.currencySign = sign
	if usual, _ := currency.GetSymbol(shop, currency.NewLocale("en")); shop != "" && !sameSign(sign, usual) {
		r.note(fmt.Sprintf("Prices marked %s were read as %s.", sign, shop))
	}
	return nil
}

// sameSign takes US$ for $, and kr. for kr.
func sameSign(a, b string) bool {
	a, b = strings.ToLower(strings.TrimSuffix(a, ".")), strings.ToLower(strings.TrimSuffix(b, "."))
	return strings.HasSuffix(a, b) || strings.HasSuffix(b, a)
}

// isCurrency accepts a code, a word such as zł, and a symbol with or without a country, as in $ and NZ$.
// A cent sign is not one: it changes the unit.
func isCurrency(sign string) bool {
	symbol := []rune(strings.TrimLeft(sign, "ABCDEFGHIJKLMNOPQRSTUVWXYZ"))
	if len(symbol) == 1 && unicode.Is(unicode.Sc, symbol[0]) {
		return symbol[0] != '¢'
	}
	return isCurrencyWord(strings.TrimSuffix(sign, "."))
}

func isCurrencyWord(word string) bool {
	switch strings.ToLower(word) {
	case "kr", "zł", "kč", "ft", "lei", "лв", "fr", "sfr", "rs", "r", "rm", "rp", "tl", "kd", "bd", "руб", "грн", "円", "元", "원", "euro", "euros":
		return true
	}
	return len(word) == 3 && currency.IsValid(strings.ToUpper(word))
}
