package translate_test

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi/compat/internal/translate"
)

func TestMoneyHasTheCurrencysDigits(t *testing.T) {
	for _, row := range []struct {
		currency string
		subunits int64
		want     json.Number
	}{
		{"USD", 219800, "2198.00"}, {"USD", 0, "0.00"}, {"EUR", 5, "0.05"}, {"JPY", 500, "500"}, {"KWD", 1250, "1.250"},
		{"USD", 1<<53 - 1, "90071992547409.91"}, {"POINTS", 150, "1.50"},
	} {
		assert.Equal(t, row.want, translate.MoneyOf(row.currency).Of(row.subunits))
	}
}

func TestReadID(t *testing.T) {
	for raw, want := range map[string]string{
		``: "", `null`: "", `0`: "0", `123`: "123", `"123"`: "123", `"a\u0062"`: "ab", `12345678901234567890123`: "12345678901234567890123",
	} {
		id, err := translate.ReadID("id", json.RawMessage(raw))
		require.NoError(t, err, raw)
		assert.Equal(t, want, id)
	}
	for _, raw := range []string{`-1`, `1.0`, `1e3`, `true`, `[1]`, `{}`} {
		_, err := translate.ReadID("id", json.RawMessage(raw))
		assert.ErrorIs(t, err, cart.ErrValidation, raw)
	}
}

func TestIDIsANumberOnlyIfItComesBackTheSame(t *testing.T) {
	encoded, err := json.Marshal([]translate.ID{"0", "123", "9007199254740991", "9007199254740992", "007", "+1", "-1", "1e3", `a"b`})
	require.NoError(t, err)
	assert.Equal(t, `[0,123,9007199254740991,"9007199254740992","007","+1","-1","1e3","a\"b"]`, string(encoded))
}
