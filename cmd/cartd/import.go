package main

import (
	"context"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"golang.org/x/term"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cmd/cartd/internal/demo"
	"github.com/cartwright/cartwright/ports"
)

type importCommand struct {
	File     string `arg:"" help:"A shop file, a Shopify or WooCommerce export, or a plain sheet as CSV. - is standard input."`
	Tenant   string `placeholder:"ID" help:"Tenant to import into, if not the default one. It is created if need be."`
	Currency string `placeholder:"CODE" help:"The shop's currency, such as EUR."`
	Decimal  string `placeholder:"MARK" help:"point or comma, for a sheet whose numbers could be either."`
	Encoding string `placeholder:"NAME" help:"The file's encoding, if not UTF-8, UTF-16 or Windows-1252."`
	DryRun   bool   `help:"Check and count, but change nothing."`
}

func (c *importCommand) Run(ctx context.Context, common *common) (err error) {
	file := os.Stdin
	if c.File != "-" {
		if file, err = os.Open(c.File); err != nil {
			return err
		}
		defer func() { _ = file.Close() }()
	}
	options := ports.ImportOptions{Tenant: c.Tenant, Currency: c.Currency, Decimal: c.Decimal, Encoding: c.Encoding, DryRun: c.DryRun}
	var progress progressLine
	if term.IsTerminal(int(os.Stderr.Fd())) {
		options.Progress = progress.show
	}
	return common.withMigrated(ctx, func(b backend) error {
		intoDemo := demo.Present(ctx, b.shop, c.Tenant)
		report, err := b.shop.Import(ctx, file, options)
		progress.clear()
		if err != nil {
			return importFailure(err)
		}
		if intoDemo {
			report.Notes = append(report.Notes, "This shop also holds the demo's products and coupons. Give a real shop a database of its own.")
		}
		_, err = fmt.Print(describeImport(report))
		return err
	})
}

// importFailure puts each fault of a file on a line of its own.
func importFailure(err error) error {
	refusal := *cart.AsError(err)
	if refusal.Code != cart.ErrValidation {
		return err
	}
	if len(refusal.Fields) > 1 {
		refusal.Message = "nothing was imported, because of these faults (the first twenty at most):"
	} else {
		refusal.Message = "nothing was imported: " + refusal.Message
	}
	return &refusal
}

func describeImport(report ports.ImportReport) string {
	verb, skipped := "Imported", 0
	if report.DryRun {
		verb = "Dry run, nothing written. Checked"
	}
	var details strings.Builder
	for _, reason := range slices.Sorted(maps.Keys(report.Skipped)) {
		skipped += report.Skipped[reason]
		fmt.Fprintf(&details, "  Skipped %d: %s\n", report.Skipped[reason], reason)
	}
	if report.SettingsChanged {
		details.WriteString("  The shop's settings changed.\n")
	}
	for _, note := range report.Notes {
		fmt.Fprintf(&details, "  %s\n", note)
	}
	return fmt.Sprintf("%s the file (%s, %s): %d new, %d changed, %d unchanged, %d skipped.\n%s",
		verb, report.Format, report.Currency, report.New, report.Changed, report.Unchanged, skipped, &details)
}

// progressLine is one line of a terminal, rewritten in place.
type progressLine struct{ width int }

func (p *progressLine) show(progress ports.ImportProgress) {
	text := fmt.Sprintf("%s %d of %d", progress.Stage, progress.Done, progress.Total)
	p.width = max(p.width, len(text))
	fmt.Fprintf(os.Stderr, "\r%-*s", p.width, text)
}

func (p *progressLine) clear() {
	if p.width > 0 {
		fmt.Fprintf(os.Stderr, "\r%*s\r", p.width, "")
	}
}
