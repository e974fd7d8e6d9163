package carttest_test

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/carttest"
	"github.com/cartwright/cartwright/ports"
	"github.com/cartwright/cartwright/pricing"
	"github.com/cartwright/cartwright/storage"
	"github.com/cartwright/cartwright/storage/storagetest"
)

// faulty is the real store with one of the faults that implementations tend to have.
type faulty struct {
	*storage.Store
	fault string
}

func (f faulty) Save(ctx context.Context, req cart.SaveRequest) error {
	if f.fault == "saves carts one by one" && len(req.Carts) > 1 {
		return errors.Join(f.Save(ctx, cart.SaveRequest{Carts: req.Carts[:1]}), f.Save(ctx, cart.SaveRequest{Carts: req.Carts[1:]}))
	}
	err := f.Store.Save(ctx, req)
	if f.fault == "hides a lost swap" && errors.Is(err, cart.ErrRetry) {
		return nil
	}
	return err
}

func (f faulty) HoldStock(ctx context.Context, hold cart.Hold) error {
	switch f.fault {
	case "never lets a hold lapse":
		hold.ExpiresAt = hold.ExpiresAt.Add(time.Hour)
	case "holds one unit of each":
		hold.Items = append([]cart.HeldItem{}, hold.Items...)
		for i := range hold.Items {
			hold.Items[i].Quantity = 1
		}
	}
	return f.Store.HoldStock(ctx, hold)
}

func (f faulty) CommitStock(ctx context.Context, hold cart.Hold) error {
	if f.fault == "takes stock on each commit" {
		hold.ID += time.Now().String()
	}
	return f.Store.CommitStock(ctx, hold)
}

func (f faulty) HoldCoupons(ctx context.Context, hold cart.Hold) error {
	if f.fault == "forgets the customer" {
		hold.CustomerID = ""
	}
	return f.Store.HoldCoupons(ctx, hold)
}

func (f faulty) Variants(ctx context.Context, req cart.CatalogRequest) ([]cart.Variant, error) {
	variants, err := carttest.Catalog(cart.Variant{ID: "mug", Price: 1200}).Variants(ctx, req)
	if f.fault == "fails on an unknown variant" && len(variants) < len(req.VariantIDs) {
		return nil, cart.ErrNotFound
	}
	return variants, err
}

func (f faulty) Discounts(context.Context, cart.DiscountRequest) (cart.Discounts, error) {
	coupon := cart.Coupon{Code: "AUTO", DiscountID: "auto", AutoApply: true, Type: pricing.Percentage, Value: decimal.NewFromInt(10)}
	if f.fault == "gives over 100 percent" {
		coupon.Value = decimal.NewFromInt(110)
	}
	return cart.Discounts{Coupons: []cart.Coupon{coupon}}, nil
}

func (f faulty) Address(_ context.Context, req cart.AddressRequest) (cart.Address, error) {
	if req.AddressID != "home" || req.CustomerID != "ann" && f.fault != "gives anyone the address" {
		return cart.Address{}, cart.ErrNotFound
	}
	return cart.Address{Country: "GB"}, nil
}

const faultVariable = "CARTTEST_FAULT"

// TestSuites passes as it is. TestSuitesFindFaults runs it again with each fault.
func TestSuites(t *testing.T) {
	open := func(t *testing.T) faulty {
		return faulty{storagetest.SQLite(t).Store, os.Getenv(faultVariable)}
	}
	t.Run("Store", func(t *testing.T) {
		carttest.TestStore(t, func(t *testing.T) carttest.StoreHarness {
			store := open(t)
			return carttest.StoreHarness{Store: store}
		})
	})
	t.Run("Inventory", func(t *testing.T) {
		carttest.TestInventory(t, func(t *testing.T) carttest.InventoryHarness {
			port := open(t)
			return carttest.InventoryHarness{Inventory: port, SetStock: func(tenant, variantID string, onHand int64) error {
				return port.SetStock(t.Context(), tenant, ports.StockChange{VariantID: variantID, OnHand: &onHand})
			}}
		})
	})
	t.Run("CouponUses", func(t *testing.T) {
		carttest.TestCouponUses(t, func(t *testing.T) carttest.CouponUsesHarness {
			port := open(t)
			return carttest.CouponUsesHarness{CouponUses: port}
		})
	})
	t.Run("Ports", func(t *testing.T) {
		port := open(t)
		carttest.TestPorts(t, carttest.PortsHarness{
			Config:     cart.Config{Catalog: port, Discount: port, Addresses: port},
			VariantIDs: []string{"mug"}, CouponCodes: []string{"auto"}, CustomerID: "ann", AddressID: "home",
		})
	})
}

// A failing suite fails its caller, so each runs in a process of its own.
func TestSuitesFindFaults(t *testing.T) {
	for fault, finder := range map[string]string{
		"hides a lost swap":           "Store/CompareAndSwap",
		"saves carts one by one":      "Store/SaveIsAllOrNothing",
		"never lets a hold lapse":     "Inventory/HoldLapses",
		"holds one unit of each":      "Inventory/Quantities",
		"takes stock on each commit":  "Inventory/RaceOfRepeats",
		"forgets the customer":        "CouponUses/RaceOfOneCustomer",
		"fails on an unknown variant": "Ports/Catalog",
		"gives over 100 percent":      "Ports/Discount",
		"gives anyone the address":    "Ports/Addresses",
	} {
		t.Run(fault, func(t *testing.T) {
			name := "TestSuites/" + finder
			child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+strings.ReplaceAll(name, "/", "$/^")+"$")
			child.Env = append(os.Environ(), faultVariable+"="+fault)
			output, err := child.CombinedOutput()
			require.Error(t, err)
			require.Contains(t, string(output), "--- FAIL: "+name)
		})
	}
}
