package main

import (
	"fmt"
	"net"
	"net/netip"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// The types of settings. Most refuse zero, which a package's Config would silently read as its default.
type (
	// count is a whole number above zero, and countOrZero may be zero.
	count       int
	countOrZero int
	// duration is a Go duration above zero, and durationOrZero may be zero.
	duration       time.Duration
	durationOrZero time.Duration
	// millis, minutes and days are a decimal number of that unit.
	millis  time.Duration
	minutes time.Duration
	days    time.Duration
	// list is separated by commas or spaces.
	list []string
	// networks is a list of IP addresses and CIDR prefixes.
	networks []netip.Prefix
	// address is a host and port to listen on.
	address string
)

const maxSpan = 100 * 365 * 24 * time.Hour

func (c *count) UnmarshalText(text []byte) error       { return parseCount((*int)(c), text, 1) }
func (c *countOrZero) UnmarshalText(text []byte) error { return parseCount((*int)(c), text, 0) }

func parseCount(into *int, text []byte, least int) (err error) {
	if *into, err = strconv.Atoi(strings.TrimSpace(string(text))); err != nil || *into < least {
		return fmt.Errorf("must be a whole number, %d or more, not %q", least, text)
	}
	return nil
}

func (d *duration) UnmarshalText(text []byte) error {
	if err := (*durationOrZero)(d).UnmarshalText(text); err != nil || *d < duration(time.Millisecond) {
		return fmt.Errorf("must be a duration above zero, such as 90s or 15m, not %q", text)
	}
	return nil
}

func (d *durationOrZero) UnmarshalText(text []byte) error {
	parsed, err := time.ParseDuration(strings.TrimSpace(string(text)))
	if err != nil || parsed < 0 || parsed > maxSpan {
		return fmt.Errorf("must be a duration such as 0s, 90s or 15m, not %q", text)
	}
	*d = durationOrZero(parsed)
	return nil
}

func (m *millis) UnmarshalText(text []byte) error {
	return parseSpan((*time.Duration)(m), text, time.Millisecond, "milliseconds")
}

func (m *minutes) UnmarshalText(text []byte) error {
	return parseSpan((*time.Duration)(m), text, time.Minute, "minutes")
}

func (d *days) UnmarshalText(text []byte) error {
	return parseSpan((*time.Duration)(d), text, 24*time.Hour, "days")
}

func parseSpan(into *time.Duration, text []byte, unit time.Duration, units string) error {
	number, err := strconv.ParseFloat(strings.TrimSpace(string(text)), 64)
	if span := number * float64(unit); err == nil && span >= 1 && span <= float64(maxSpan) {
		*into = time.Duration(span)
		return nil
	}
	return fmt.Errorf("must be a number of %s, above zero and within 100 years, not %q", units, text)
}

func (l *list) UnmarshalText(text []byte) error { //nolint:unparam // encoding.TextUnmarshaler needs the error
	*l = append(*l, splitList(text)...)
	return nil
}

func splitList(text []byte) []string {
	return strings.FieldsFunc(string(text), func(r rune) bool { return r == ',' || unicode.IsSpace(r) })
}

func (n *networks) UnmarshalText(text []byte) error {
	for _, item := range splitList(text) {
		prefix, err := netip.ParsePrefix(item)
		if host, hostErr := netip.ParseAddr(item); hostErr == nil {
			prefix, err = host.Unmap().Prefix(host.Unmap().BitLen())
		}
		if err != nil {
			return fmt.Errorf("must be IP addresses or prefixes such as 10.0.0.0/8, not %q", item)
		}
		*n = append(*n, prefix)
	}
	return nil
}

func (a *address) UnmarshalText(text []byte) error {
	if _, port, err := net.SplitHostPort(string(text)); err != nil || port == "" {
		return fmt.Errorf("must be a host and port such as 127.0.0.1:8080 or :8080, not %q", text)
	}
	*a = address(text)
	return nil
}

func (a address) isLoopback() bool {
	host, _, _ := net.SplitHostPort(string(a))
	return host == "localhost" || net.ParseIP(host).IsLoopback()
}
