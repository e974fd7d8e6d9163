package sheet

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/cartwright/cartwright/cart"
)

const maxFaults = 20

// faults keeps the faults of the earliest rows, in whatever order they are found.
type faults struct {
	first []fault
	more  bool
}

type fault struct {
	row             int
	column, problem string
}

func (f *faults) add(row int, column, problem string) {
	found := fault{row, column, problem}
	if slices.Contains(f.first, found) {
		return
	}
	at := len(f.first)
	for at > 0 && f.first[at-1].row > row {
		at--
	}
	if f.first = slices.Insert(f.first, at, found); len(f.first) > maxFaults {
		f.first, f.more = f.first[:maxFaults], true
	}
}

func (f *faults) err() error {
	if len(f.first) == 0 {
		return nil
	}
	err := &cart.Error{Code: cart.ErrValidation}
	for _, found := range f.first {
		path := fmt.Sprintf("row %d, column %s", found.row, found.column)
		err.Fields = append(err.Fields, cart.FieldError{Path: path, Message: found.problem})
	}
	err.Message = err.Fields[0].Path + ": " + err.Fields[0].Message
	if f.more {
		err.Message += fmt.Sprintf(" (the first of more than %d faults)", maxFaults)
	} else if len(f.first) > 1 {
		err.Message += fmt.Sprintf(" (the first of %d faults)", len(f.first))
	}
	return err
}

// quote makes a value safe and short enough for a message.
func quote(value string) string {
	const limit = 60
	count := 0
	for at := range value {
		if count++; count > limit {
			return strconv.Quote(value[:at] + "…")
		}
	}
	return strconv.Quote(value)
}
