// Command cartbench measures a cartd of your own: it drives shoppers through a journey, checks every answer,
// and prints throughput and latency. It leaves real carts behind, so give it a database or a tenant of its own.
//
//	cartbench shop | cartd import -
//	CART_RATE_LIMIT=0 cartd serve &
//	cartbench run
package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"

	"github.com/alecthomas/kong"
)

type commands struct {
	Shop shopCommand `cmd:"" help:"Print the shop file that the journeys need, for cartd import."`
	Run  runCommand  `cmd:"" help:"Drive a journey against a cartd that has imported that file."`
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := execute(ctx, os.Args[1:], os.Stdout)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "cartbench:", err)
		os.Exit(1)
	}
}

func execute(ctx context.Context, args []string, out io.Writer) error {
	parser, err := kong.New(&commands{}, kong.Name("cartbench"), kong.Description("Measures a cartd of your own."),
		kong.BindTo(ctx, (*context.Context)(nil)), kong.BindTo(out, (*io.Writer)(nil)))
	if err != nil {
		return err
	}
	command, err := parser.Parse(args)
	if err != nil {
		return err
	}
	return command.Run()
}
