package libpq

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

const defaultConnectTimeout = 10 * time.Second

var keywordForm = regexp.MustCompile(`^\s*\w+\s*=`)

// parse reads a connection string. Its errors quote no part of a string that is malformed, since any part
// of that might be the password.
func parse(text string) (*pgconn.Config, error) {
	if err := checkForm(text); err != nil {
		return nil, err
	}
	config, err := pgconn.ParseConfig(text)
	if err != nil {
		return nil, withoutConnString(err)
	}
	if err := takeClientParams(config); err != nil {
		return nil, err
	}
	if config.ConnectTimeout == 0 {
		config.ConnectTimeout = defaultConnectTimeout
	}
	// Poolers track this parameter, and pgdriver's quoting is only safe under it.
	config.RuntimeParams["client_encoding"] = "UTF8"
	return config, nil
}

func checkForm(text string) error {
	scheme, rest, _ := strings.Cut(text, "://")
	if scheme != "postgres" && scheme != "postgresql" {
		if keywordForm.MatchString(text) {
			return nil
		}
		return errors.New("want sqlite:PATH, a postgres:// URL, or PostgreSQL's key=value pairs")
	}
	// A password with a bare @ or / spills into the host or the database name, which errors do quote.
	if end := strings.IndexAny(rest, "@/"); end >= 0 && rest[end] == '@' {
		rest = rest[end+1:]
	}
	location, query, _ := strings.Cut(rest, "?")
	stray := strings.Contains(location, "@")
	for pair := range strings.SplitSeq(query, "&") {
		key, _, _ := strings.Cut(pair, "=")
		stray = stray || strings.Contains(key, "@")
	}
	if stray {
		return errors.New("the URL has an @ out of place: in a user name, password or database name, write @ as %40 and / as %2F")
	}
	return nil
}

func withoutConnString(err error) error {
	malformed := errors.New("the connection string is malformed: percent-encode special characters in a URL, and quote a value with spaces as key='a b'")
	failure, ok := errors.AsType[*pgconn.ParseConfigError](err)
	if !ok {
		return malformed
	}
	failure.ConnString = ""
	reason := strings.TrimPrefix(failure.Error(), "cannot parse ``: ")
	if strings.HasPrefix(reason, "failed to parse as") {
		return malformed
	}
	return errors.New(reason)
}

// takeClientParams acts on the libpq parameters that pgconn would pass to the server, which refuses them.
// One that asks for a protection that is missing here is an error, never ignored.
func takeClientParams(config *pgconn.Config) error {
	take := func(key string) string {
		value := config.RuntimeParams[key]
		delete(config.RuntimeParams, key)
		return value
	}
	for _, hint := range []string{
		"keepalives", "keepalives_idle", "keepalives_interval", "keepalives_count", "tcp_user_timeout",
		"sslcompression", "gsslib", "gssdelegation", "load_balance_hosts",
	} {
		take(hint)
	}
	for _, key := range []string{"sslcrl", "sslcrldir", "requirepeer"} {
		if take(key) != "" {
			return fmt.Errorf("%s is not supported", key)
		}
	}
	if take("gssencmode") == "require" {
		return errors.New("gssencmode=require is not supported")
	}
	if name := take("fallback_application_name"); name != "" && config.RuntimeParams["application_name"] == "" {
		config.RuntimeParams["application_name"] = name
	}
	if addresses := take("hostaddr"); addresses != "" {
		// Without a host, pgconn has chosen a socket and dropped the TLS settings.
		if network, _ := pgconn.NetworkAddress(config.Host, config.Port); network == "unix" {
			return errors.New("hostaddr needs a host name beside it: or give the address as host")
		}
		config.LookupFunc = func(context.Context, string) ([]string, error) { return strings.Split(addresses, ","), nil }
	}
	return limitTLS(config, take("ssl_min_protocol_version"), take("ssl_max_protocol_version"))
}

func limitTLS(config *pgconn.Config, lowest, highest string) error {
	versions := map[string]uint16{
		"": 0, "tlsv1": tls.VersionTLS10, "tlsv1.1": tls.VersionTLS11, "tlsv1.2": tls.VersionTLS12, "tlsv1.3": tls.VersionTLS13,
	}
	low, knownLow := versions[strings.ToLower(lowest)]
	high, knownHigh := versions[strings.ToLower(highest)]
	if !knownLow || !knownHigh {
		return errors.New("ssl_min_protocol_version and ssl_max_protocol_version take TLSv1 to TLSv1.3")
	}
	attempts := []*tls.Config{config.TLSConfig}
	for _, fallback := range config.Fallbacks {
		attempts = append(attempts, fallback.TLSConfig)
	}
	for _, attempt := range attempts {
		if attempt != nil {
			attempt.MinVersion, attempt.MaxVersion = low, high
		}
	}
	return nil
}
