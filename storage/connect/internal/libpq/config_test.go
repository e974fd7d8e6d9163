package libpq_test

import (
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/storage/connect/internal/libpq"
)

// FuzzConnectionString only parses: it connects to nothing.
func FuzzConnectionString(f *testing.F) {
	for _, seed := range []string{
		"", "db/shop", "db:5432,[::1]:5433/shop?sslmode=verify-full", "db:port", "%zz", "[", "db?sslmode", "x@y/z",
		"?host=/run/postgresql&channel_binding=require", "host=db port=0", "host='db", "a b=c", "hostaddr=::1 sslmode=\x00",
	} {
		f.Add(seed, "p@ss/w:rd?")
		f.Add(seed, "' \\")
	}
	const mark = "hunter2"
	f.Fuzz(func(t *testing.T, rest, password string) {
		if strings.Contains(rest+password, mark) || strings.Contains(rest, "/dev") {
			t.Skip("the mark must come from the password alone, and no device may be read as a certificate")
		}
		quoted := strings.NewReplacer(`\`, `\\`, `'`, `\'`).Replace(password + mark)
		for _, text := range []string{
			rest,
			"postgres://" + url.UserPassword("u", password+mark).String() + "@" + rest,
			"postgres://db?password=" + url.QueryEscape(password+mark) + "&" + rest,
			"password='" + quoted + "' " + rest,
		} {
			connector, err := libpq.NewConnector(text)
			require.NotEqual(t, err == nil, connector == nil)
			if err != nil {
				require.NotContains(t, err.Error(), mark)
			}
		}
	})
}
