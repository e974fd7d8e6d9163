package ports

import (
	"bytes"
	"context"
	"errors"
	"io"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/ports/internal/sheet"
)

// MaxImportSize is the size in bytes of the largest file that [Shop.Import] takes.
const MaxImportSize = 256 << 20

// progressStep is how many entities are checked between two reports of progress.
const progressStep = 1000

// ImportOptions say where an import goes, and what its file cannot say itself.
type ImportOptions struct {
	// Tenant is created if it does not exist. Empty is the default tenant.
	Tenant string
	// Currency sets the tenant's. A file that names another is refused.
	Currency string
	// Encoding names the file's, such as "windows-1250". Empty detects UTF-8, UTF-16 and Windows-1252.
	Encoding string
	// Decimal is "point" or "comma", for a sheet whose own numbers leave that open.
	Decimal string
	// DryRun checks and counts, and writes nothing.
	DryRun bool
	// Progress, if set, is called now and then on the importing goroutine. It must not call the shop.
	Progress func(ImportProgress)
}

// ImportProgress says how far a stage of an import has come.
type ImportProgress struct {
	Stage       ImportStage
	Done, Total int
}

// ImportStage is a part of an import.
type ImportStage string

// The stages, in order. Only a sheet has the first, and only an import that changes something the last.
const (
	StageReading  ImportStage = "reading"
	StageChecking ImportStage = "checking"
	StageWriting  ImportStage = "writing"
)

// ImportReport says what an import did or, in a dry run, would do.
type ImportReport struct {
	// Format is "json", "shopify", "woocommerce" or "plain", or "data" for [Shop.ImportData].
	Format   string `json:"format"`
	Currency string `json:"currency"`
	DryRun   bool   `json:"dryRun"`
	// New, Changed and Unchanged count a shop file's entities, of all collections, or a sheet's variants.
	New             int  `json:"new"`
	Changed         int  `json:"changed"`
	Unchanged       int  `json:"unchanged"`
	SettingsChanged bool `json:"settingsChanged"`
	// Skipped counts a sheet's rows that describe no variant, by reason. It is never nil.
	Skipped map[string]int `json:"skipped"`
	// Notes are sentences about what was assumed or left out. It is never nil.
	Notes []string `json:"notes"`
}

// Import merges a shop file or a CSV catalog into a tenant's shop, all or nothing. Entities are matched by id:
// what the file leaves out stays as it is, and null clears. If the file has faults, the error is a
// [cart.ErrValidation] whose Fields list the first twenty.
func (s *Shop) Import(ctx context.Context, file io.Reader, opts ImportOptions) (ImportReport, error) {
	data, err := readAll(file)
	if err != nil {
		return ImportReport{}, err
	}
	if data, err = sheet.Decode(data, opts.Encoding); err != nil {
		return ImportReport{}, public(err)
	}
	start := bytes.TrimSpace(data)
	if len(start) == 0 {
		return ImportReport{}, cart.Invalid("file", "is empty")
	}
	if !looksLikeJSON(start) {
		return s.runImport(ctx, opts, func(d *draft) error { return d.mergeSheet(data, opts) })
	}
	var found faults
	object, ok := parseJSON(data, "file", &found)
	if !ok {
		return ImportReport{}, found.err()
	}
	return s.runImport(ctx, opts, func(d *draft) error { return d.mergeFile(object, opts) })
}

// looksLikeJSON tells a list of objects, which gets a message about JSON, from a sheet's title in brackets.
func looksLikeJSON(text []byte) bool {
	rest := bytes.TrimSpace(bytes.TrimPrefix(text, []byte("[")))
	return len(rest) > 0 && (rest[0] == '{' || rest[0] == ']')
}

// readAll joins the pieces only once it knows that they are within the limit, so a file that is not costs no more.
func readAll(file io.Reader) ([]byte, error) {
	var pieces [][]byte
	for size := 0; size <= MaxImportSize; {
		piece := make([]byte, min(4096+size, 4<<20))
		n, err := fill(piece, file)
		pieces, size = append(pieces, piece[:n]), size+n
		if known, ok := errors.AsType[*cart.Error](err); ok {
			return nil, known
		}
		if err != nil && err != io.EOF { //nolint:errorlint // A wrapped EOF is a failure, such as a dropped connection.
			refusal := cart.Invalid("file", "could not be read to its end")
			refusal.Cause = err
			return nil, refusal
		}
		if err != nil && size <= MaxImportSize {
			return bytes.Join(pieces, nil), nil
		}
	}
	refusal := cart.Invalid("file", "must not pass the limit of %d MiB", MaxImportSize>>20)
	refusal.Details.Limit = MaxImportSize
	return nil, refusal
}

// fill is io.ReadFull, except that a file's end stays apart from an upload that was cut off.
func fill(piece []byte, file io.Reader) (n int, err error) {
	for n < len(piece) && err == nil {
		var more int
		more, err = file.Read(piece[n:])
		n += more
	}
	return n, err
}

func (s *Shop) runImport(ctx context.Context, opts ImportOptions, edit func(*draft) error) (ImportReport, error) {
	if problem := idProblem(tenantOrDefault(opts.Tenant)); problem != "" {
		return ImportReport{}, cart.Invalid("tenant", "%s", problem)
	}
	p, err := s.apply(ctx, change{tenant: opts.Tenant, edit: edit, createTenant: true, dryRun: opts.DryRun, progress: opts.Progress})
	if err != nil {
		return ImportReport{}, err
	}
	report := p.report
	report.DryRun, report.Notes = opts.DryRun, append([]string{}, report.Notes...)
	if report.Skipped == nil {
		report.Skipped = map[string]int{}
	}
	return report, nil
}

// checked reports progress after each step and at the end.
func (o *ImportOptions) checked(done, total int) {
	if o.Progress != nil && (done%progressStep == 0 || done == total) {
		o.Progress(ImportProgress{StageChecking, done, total})
	}
}
