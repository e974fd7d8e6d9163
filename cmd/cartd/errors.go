package main

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/cartwright/cartwright/cart"
)

var (
	// A stray argument is quoted in its error, and may be a database's address.
	urlPassword  = regexp.MustCompile(`(://[^:/@\s]*:).*@`)
	pairPassword = regexp.MustCompile(`(password\s*=).*`)
)

// badFlag blames a setting, in the form that kong uses for a value that it cannot parse.
func badFlag(flag, format string, args ...any) error {
	return fmt.Errorf("--"+flag+": "+format, args...)
}

// blame turns a package's complaint about a field of its Config into one about the flag behind that field.
func blame(err error, flagOf map[string]string) error {
	if invalid, ok := errors.AsType[*cart.Error](err); ok && len(invalid.Fields) == 1 {
		field, _, _ := strings.Cut(invalid.Fields[0].Path, "[")
		if flag, ok := flagOf[field]; ok {
			return badFlag(flag, "%s", invalid.Fields[0].Message)
		}
	}
	return err
}

// describe words an error for the operator. A bad setting takes one line, under both of its names.
func describe(app *kong.Application, err error) string {
	if refusal, ok := errors.AsType[*cart.Error](err); ok {
		return describeRefusal(refusal)
	}
	text := strings.NewReplacer(":\n\t", ": ", "\n\t", "; ", "\n", "; ").Replace(err.Error())
	text = pairPassword.ReplaceAllString(urlPassword.ReplaceAllString(text, "${1}xxxxx@"), "${1}xxxxx")
	for _, command := range app.Children {
		for _, flags := range command.AllFlags(false) {
			for _, flag := range flags {
				if problem, ok := strings.CutPrefix(text, "--"+flag.Name+":"); ok && variable(flag.Value) != "" {
					return fmt.Sprintf("%s (--%s):%s", variable(flag.Value), flag.Name, problem)
				}
			}
		}
	}
	if _, misused := errors.AsType[*kong.ParseError](err); misused {
		return text + " (see --help)"
	}
	return text
}

// describeRefusal lists each fault that the message does not give already.
func describeRefusal(refusal *cart.Error) string {
	var text strings.Builder
	text.WriteString(refusal.Message)
	if refusal.Cause != nil {
		fmt.Fprintf(&text, " (%v)", refusal.Cause)
	}
	for _, fault := range refusal.Fields {
		if len(refusal.Fields) > 1 || !strings.Contains(refusal.Message, fault.Message) {
			fmt.Fprintf(&text, "\n  %s: %s", fault.Path, fault.Message)
		}
	}
	return text.String()
}
