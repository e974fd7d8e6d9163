package sheet

import (
	"fmt"
	"iter"
	"reflect"
	"slices"
	"strings"
)

// reader holds one file while its layout turns records into rows.
type reader struct {
	*header
	options   Options
	delimiter byte
	// slot is each column's index in a record's cells, which are only those that the layout uses.
	slot    [columnCount]int
	records []record

	numbers   numberStyle
	dateOrder dateOrder
	// currencySign is the first that a price carried.
	currencySign string

	result *Result
	seen   map[rowKey]int
	faults faults
}

// record is one row of the file. Its methods parse a cell each, and report what is wrong to the reader.
type record struct {
	file   *reader
	number int
	cells  []string
}

type rowKey struct{ id, sku string }

const (
	progressStep = 2000
	maxNotes     = 20
)

// load finds the header and keeps the rows below it.
func (r *reader) load(text string) error {
	h, s, err := findHeader(text)
	if err != nil {
		return err
	}
	r.header, r.delimiter = h, s.delimiter
	r.checkHeadings(s.number)
	for s.scan() {
		switch {
		case s.unclosed:
			last := len(s.cells) - 1
			r.faults.add(s.number, r.label(last), quote(s.cells[last])+" opens a quote that is not closed")
		case filled(s.cells) == 0:
		case slices.Equal(s.cells, r.headings):
			r.skip("repeats the header")
		case isTotal(s.cells):
			r.skip("a total")
		case len(s.cells) > len(r.headings) && filled(s.cells[len(r.headings):]) > 0:
			r.refuseSurplus(s)
		default:
			r.keep(s)
		}
	}
	return nil
}

// isTotal recognises a row of sums: its label, and then only numbers.
func isTotal(cells []string) bool {
	first := slices.IndexFunc(cells, func(cell string) bool { return cell != "" })
	label := strings.TrimSuffix(cells[first], ":")
	isLabel := func(word string) bool { return strings.EqualFold(word, label) }
	isText := func(cell string) bool {
		n, err := parseNumeral(cell)
		return cell != "" && (err != nil || n.currency != "" && !isCurrency(n.currency))
	}
	return slices.ContainsFunc([]string{"total", "totals", "subtotal", "grand total"}, isLabel) && !slices.ContainsFunc(cells[first+1:], isText)
}

func (r *reader) checkHeadings(number int) {
	used := 0
	for col, at := range r.position {
		if at < 0 {
			continue
		}
		r.slot[col] = used
		used++
		if slices.Contains(r.folded[at+1:], r.folded[at]) {
			r.faults.add(number, r.label(at), "appears twice: remove or rename one")
		}
		if _, sign := cutCurrency(r.headings[at]); sign != "" {
			if err := r.checkCurrency(sign); err != nil {
				r.faults.add(number, r.label(at), err.Error())
			}
		}
	}
}

func (r *reader) refuseSurplus(s *scanner) {
	at := len(r.headings)
	for s.cells[at] == "" {
		at++
	}
	r.faults.add(s.number, r.label(at), fmt.Sprintf("%s is beyond the header's %d columns: put quotes around any value that holds %q",
		quote(s.cells[at]), len(r.headings), string(r.delimiter)))
}

func (r *reader) keep(s *scanner) {
	cells := make([]string, r.known)
	for col, at := range r.position {
		if at >= 0 && at < len(s.cells) && s.cells[at] != `=""` {
			cells[r.slot[col]] = s.cells[at]
		}
	}
	r.records = append(r.records, record{file: r, number: s.number, cells: cells})
}

// label names the column at an index by its heading, or else by its number.
func (r *reader) label(at int) string {
	if at < len(r.headings) && r.headings[at] != "" {
		return quote(r.headings[at])
	}
	return fmt.Sprint(at + 1)
}

// each yields the records and reports progress.
func (r *reader) each() iter.Seq[record] {
	return func(yield func(record) bool) {
		for i, rec := range r.records {
			if !yield(rec) {
				return
			}
			if done := i + 1; r.options.Progress != nil && (done%progressStep == 0 || done == len(r.records)) {
				r.options.Progress(done, len(r.records))
			}
		}
	}
}

func (r *reader) skip(reason string) { r.result.Skipped[reason]++ }

func (r *reader) note(text string) {
	if len(r.result.Notes) < maxNotes && !slices.Contains(r.result.Notes, text) {
		r.result.Notes = append(r.result.Notes, text)
	}
}

// add appends a row, unless an earlier one is about the same variant. The key column takes the blame if the
// two disagree.
func (r *reader) add(rec record, row Row, keyColumn column, advice string) {
	key := rowKey{id: row.ID}
	if row.ID == "" {
		key.sku = row.SKU.Value
	}
	index, repeated := r.seen[key]
	if !repeated {
		r.seen[key] = len(r.result.Rows)
		row.Number = rec.number
		r.result.Rows = append(r.result.Rows, row)
		return
	}
	earlier := r.result.Rows[index]
	if row.Number = earlier.Number; reflect.DeepEqual(row, earlier) {
		r.skip("repeats an earlier row")
		return
	}
	rec.refuse(keyColumn, fmt.Sprintf("is also in row %d, with other values: %s", earlier.Number, advice))
}

// raw returns a cell as written, or "" if the file has no such column.
func (rec record) raw(col column) string {
	if !rec.file.has(col) {
		return ""
	}
	return rec.cells[rec.file.slot[col]]
}

func (rec record) is(col column, word string) bool { return strings.EqualFold(rec.raw(col), word) }

// refuse records a fault in a cell. The problem completes a sentence that starts with the cell's value.
func (rec record) refuse(col column, problem string) {
	rec.file.faults.add(rec.number, rec.file.label(rec.file.position[col]), quote(rec.raw(col))+" "+problem)
}
