// Command cartd serves the cart's HTTP API over SQLite or PostgreSQL, with its jobs and webhook, and imports
// and exports shops. "cartd --demo" starts a sample shop, and "cartd --help" lists the rest.
//
// It only wires together exported packages, so a Go host can do whatever it does.
package main

import (
	"context"
	"fmt"
	"os"

	"github.com/alecthomas/kong"
)

const (
	exitFailure = 1
	exitUsage   = 2
)

type commandLine struct {
	Common common `embed:""`

	Serve   serveCommand   `cmd:"" default:"withargs" help:"Migrate the database and serve the API. This is the default."`
	Import  importCommand  `cmd:"" help:"Merge a shop file or a CSV of products into the shop."`
	Export  exportCommand  `cmd:"" help:"Print the shop file, with current stock."`
	Migrate migrateCommand `cmd:"" help:"Bring the database's schema up to date."`
	Job     jobCommand     `cmd:"" help:"Run one job now."`
	Token   tokenCommand   `cmd:"" help:"Print a bearer token signed with CART_JWT_SECRET."`
	Version versionCommand `cmd:"" help:"Print the version."`
}

func main() { os.Exit(run(context.Background(), os.Args[1:])) }

func run(ctx context.Context, args []string) (status int) {
	var line commandLine
	parser := kong.Must(&line,
		kong.Name("cartd"),
		kong.Description(`A shopping cart server. Try "cartd --demo"; "cartd serve --help" lists the server's settings.`),
		kong.Resolvers(kong.ResolverFunc(fromVariable)),
		kong.ValueFormatter(helpWithVariable),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true}),
		kong.Vars{"jobs": jobNames()},
		kong.BindTo(ctx, (*context.Context)(nil)),
		kong.Bind(&line.Common),
	)
	command, err := parser.Parse(args)
	if err != nil {
		fmt.Fprintln(os.Stderr, "cartd:", describe(parser.Model, err))
		return exitUsage
	}
	if err := command.Run(); err != nil {
		fmt.Fprintln(os.Stderr, "cartd:", describe(parser.Model, err))
		return exitFailure
	}
	return 0
}

// variable returns the name of the environment variable behind a flag, or "". Kong's own env tag is not
// used: it takes an empty variable for a value, and quotes a bad one in its error.
func variable(flag *kong.Value) string { return flag.Tag.Get("var") }

func fromVariable(_ *kong.Context, _ *kong.Path, flag *kong.Flag) (any, error) {
	if value := os.Getenv(variable(flag.Value)); value != "" {
		return value, nil
	}
	return nil, nil
}

func helpWithVariable(flag *kong.Value) string {
	if name := variable(flag); name != "" {
		return flag.Help + " [" + name + "]"
	}
	return flag.Help
}
