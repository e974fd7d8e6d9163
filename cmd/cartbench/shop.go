package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
)

const (
	// journeyLines is how many variants a journey adds.
	journeyLines = 5
	// couponPercent is what each coupon takes off.
	couponPercent = 10
)

// shopSize is the size of the benchmark's shop. A run must be given the size that was imported.
type shopSize struct {
	Variants int `default:"200" help:"Variants in the shop."`
	Coupons  int `default:"2" help:"Coupons in the shop."`
}

func (s shopSize) check() error {
	if s.Variants < journeyLines || s.Coupons < 1 {
		return errors.New("--variants must be at least 5, and --coupons at least 1")
	}
	return nil
}

func variantID(n int) string  { return fmt.Sprint("bench-", n) }
func couponCode(n int) string { return fmt.Sprint("BENCH", n) }
func priceOf(n int) int64     { return 1000 + int64(n%97) }

type shopCommand struct {
	shopSize `embed:""`
}

// Run prints the shop file.
func (c shopCommand) Run(out io.Writer) error {
	if err := c.check(); err != nil {
		return err
	}
	file := bufio.NewWriter(out)
	separator := "{\"variants\": [\n"
	for n := range c.Variants {
		fmt.Fprintf(file, `%s{"id": %q, "price": %d, "stock": 1000000000}`, separator, variantID(n), priceOf(n))
		separator = ",\n"
	}
	separator = "\n], \"discounts\": [\n"
	for n := range c.Coupons {
		fmt.Fprintf(file, `%s{"id": %[2]q, "code": %[2]q, "discountType": "PERCENTAGE", "value": %d}`, separator, couponCode(n), couponPercent)
		separator = ",\n"
	}
	fmt.Fprintln(file, "\n]}")
	return file.Flush()
}
