package ports

import (
	"fmt"
	"strings"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/ports/internal/record"
)

// place is where in its input an entity stands. The zero value is the top level.
type place struct {
	// list and index locate an entity in a shop file, and id helps a reader to find it.
	list  string
	index int
	id    string
	// row locates it in a sheet instead.
	row int
}

func (p place) path(key string) string {
	switch {
	case p.row > 0:
		return fmt.Sprintf("row %d, %s", p.row, key)
	case p.list != "":
		return record.Join(fmt.Sprintf("%s[%d]", p.list, p.index), key)
	case key == "":
		return "body"
	default:
		return key
	}
}

// faults collects what is wrong with an input. It keeps one more than it lists, to know that there are more.
type faults struct {
	found []cart.FieldError
}

func (f *faults) full() bool { return len(f.found) > record.MaxFaults }

func (f *faults) add(at place, key, problem string, args ...any) {
	if f.full() {
		return
	}
	problem = fmt.Sprintf(problem, args...)
	if at.id != "" && key != "id" {
		problem += fmt.Sprintf(" (id %s)", quote(at.id))
	}
	f.found = append(f.found, cart.FieldError{Path: at.path(key), Message: problem})
}

func (f *faults) addAll(at place, found []record.Fault) {
	for _, fault := range found {
		f.add(at, fault.Path, "%s", fault.Problem)
	}
}

// err returns nil, or a validation error whose message gives the first fault and whose fields list them.
func (f *faults) err() error {
	if len(f.found) == 0 {
		return nil
	}
	refusal := cart.Invalid(f.found[0].Path, "%s", f.found[0].Message)
	refusal.Fields = f.found[:min(len(f.found), record.MaxFaults)]
	switch {
	case f.full():
		refusal.Message += fmt.Sprintf("; there are more than %d faults in all", record.MaxFaults)
	case len(f.found) > 1:
		refusal.Message += fmt.Sprintf("; there are %d faults in all", len(f.found))
	}
	return refusal
}

func quote(text string) string { return `"` + record.Excerpt(text) + `"` }

func quoteSome(texts []string) string {
	const most = 5
	quoted := make([]string, 0, most+1)
	for _, text := range texts[:min(len(texts), most)] {
		quoted = append(quoted, quote(text))
	}
	if len(texts) > most {
		quoted = append(quoted, "and more")
	}
	return strings.Join(quoted, ", ")
}

func refuse(code cart.Code, format string, args ...any) *cart.Error {
	return &cart.Error{Code: code, Message: fmt.Sprintf(format, args...)}
}

// public makes any failure a [*cart.Error], as the service's are.
func public(err error) error {
	if err == nil {
		return nil
	}
	return cart.AsError(err)
}
