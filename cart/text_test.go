package cart_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/storage/storagetest"
)

func TestNormalizeCountry(t *testing.T) {
	for code, want := range map[string]bool{
		"gb": true, "US": true, "XK": true, "AQ": true, "TW": true, "SS": true,
		"": false, "UK": false, "USA": false, "840": false, "EU": false, "ZZ": false, "XX": false, "AA": false, "DD": false, "SU": false, "YU": false, "AN": false, "UN": false,
	} {
		normal, known := cart.NormalizeCountry(code)
		assert.Equal(t, []any{strings.ToUpper(code), want}, []any{normal, known}, code)
	}
	countries := 0
	for i := range rune(26 * 26) {
		if _, known := cart.NormalizeCountry(string([]rune{'A' + i/26, 'A' + i%26})); known {
			countries++
		}
	}
	assert.Equal(t, 250, countries, "the 249 that ISO 3166 assigns, and Kosovo")
}

func FuzzCouponCode(f *testing.F) {
	for _, seed := range []string{" grün10 ", "gru\u0308n", "A/B", "ǰ", "ΐ", "ᾳ\u0301", "\u2000a", "\x00", "\xff", strings.Repeat("é", 65)} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, code string) {
		normal, err := cart.NormalizeCouponCode(code)
		if err != nil {
			require.ErrorIs(t, err, cart.ErrValidation)
			return
		}
		again, err := cart.NormalizeCouponCode(normal)
		require.NoError(t, err)
		require.Equal(t, normal, again, "a code can be removed as it is shown")
	})
}

func FuzzOptions(f *testing.F) {
	for _, seed := range []string{`{"b":[1.0,{"c":null}],"a":"\ud83d\ude00<"}`, `{"a":"\\u0000"}`, `{"a":"\u0000"}`, `{"a":"\udc00"}`, `{"a":1,"a":2}`, `null`, `[]`, `{"a":1e999}`, `\`} {
		f.Add([]byte(seed))
	}
	service := storagetest.NewService(f, cart.Variant{ID: "a", Price: 100})
	f.Fuzz(func(t *testing.T, options []byte) {
		view, err := service.AddLine(t.Context(), cart.Shopper{}, cart.LineInput{VariantID: "a", Options: options})
		if err != nil {
			require.ErrorIs(t, err, cart.ErrValidation)
			return
		}
		shown := view.Lines()[0].Options
		require.True(t, json.Valid(shown) && cart.ValidJSONText(shown))
		view, err = service.AddLine(t.Context(), cart.Shopper{Token: view.CartToken}, cart.LineInput{VariantID: "a", Options: shown})
		require.NoError(t, err)
		require.Len(t, view.Lines(), 1, "options as shown name the same line")
	})
}
