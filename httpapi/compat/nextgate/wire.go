package nextgate

import (
	"encoding/json"
	"time"

	"github.com/shopspring/decimal"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi/compat/internal/translate"
	"github.com/cartwright/cartwright/httpapi/internal/edge"
)

type cartJSON struct {
	User      userJSON    `json:"user"`
	Summary   summaryJSON `json:"cartSummary"`
	Items     []itemJSON  `json:"cartItems"`
	UpdatedAt time.Time   `json:"updatedAt"`
}

type userJSON struct {
	UserID   string  `json:"userId"`
	UserName string  `json:"userName"`
	Name     *string `json:"name"`
}

type summaryJSON struct {
	TotalItems    int         `json:"totalItems"`
	TotalQuantity int64       `json:"totalQuantity"`
	Subtotal      json.Number `json:"subtotal"`
	TotalDiscount json.Number `json:"totalDiscount"`
	TotalAmount   json.Number `json:"totalAmount"`
}

type itemJSON struct {
	ItemID         string           `json:"itemId"`
	ProductID      string           `json:"productId"`
	ProductName    string           `json:"productName"`
	ProductSlug    *string          `json:"productSlug"`
	ProductImage   *string          `json:"productImage"`
	UnitPrice      json.Number      `json:"unitPrice"`
	DiscountAmount json.Number      `json:"discountAmount"`
	Quantity       int64            `json:"quantity"`
	ItemSubtotal   json.Number      `json:"itemSubtotal"`
	ItemDiscount   json.Number      `json:"itemDiscount"`
	TotalPrice     json.Number      `json:"totalPrice"`
	Shop           shopJSON         `json:"shop"`
	Availability   availabilityJSON `json:"availability"`
	AddedAt        time.Time        `json:"addedAt"`
}

type shopJSON struct {
	ShopID   string  `json:"shopId"`
	ShopName string  `json:"shopName"`
	ShopSlug *string `json:"shopSlug"`
	LogoURL  *string `json:"logoUrl"`
}

type availabilityJSON struct {
	InStock       bool   `json:"inStock"`
	StockQuantity *int64 `json:"stockQuantity"`
}

func wireCart(view *cart.View, caller *edge.Caller) *cartJSON {
	wired := &cartJSON{
		User:      userJSON{UserID: caller.CustomerID, UserName: caller.CustomerID, Name: translate.OrNull(caller.Name)},
		Items:     []itemJSON{},
		UpdatedAt: view.LastActivityAt.Truncate(time.Second),
	}
	money, subtotal := translate.MoneyOf(view.Currency), decimal.Zero
	for _, bag := range view.Bags {
		vendor := translate.Vendor(&bag)
		shop := shopJSON{bag.VendorID, vendor.Name, translate.OrNull(vendor.Slug), translate.OrNull(vendor.Logo)}
		for _, line := range bag.Lines {
			wired.Items = append(wired.Items, wireItem(&line, shop, money))
			wired.Summary.TotalQuantity += line.Quantity
			subtotal = subtotal.Add(regularAmount(&line))
		}
	}
	total := decimal.NewFromInt(view.Totals.Subtotal - view.Totals.Discount)
	wired.Summary.TotalItems = len(wired.Items)
	wired.Summary.Subtotal, wired.Summary.TotalAmount = money.OfDecimal(subtotal), money.OfDecimal(total)
	wired.Summary.TotalDiscount = money.OfDecimal(subtotal.Sub(total))
	return wired
}

func wireItem(line *cart.Line, shop shopJSON, money translate.Money) itemJSON {
	regular, subtotal := translate.RegularPrice(line), regularAmount(line)
	total := decimal.NewFromInt(translate.LineTotal(line))
	return itemJSON{
		ItemID: line.ID, ProductID: line.VariantID, ProductName: line.Name,
		ProductSlug: translate.OrNull(line.Slug), ProductImage: translate.OrNull(line.Image),
		UnitPrice: money.Of(regular), DiscountAmount: money.Of(regular - line.UnitPrice), Quantity: line.Quantity,
		ItemSubtotal: money.OfDecimal(subtotal), ItemDiscount: money.OfDecimal(subtotal.Sub(total)), TotalPrice: money.OfDecimal(total),
		Shop:         shop,
		Availability: availabilityJSON{InStock: line.Stock == nil || *line.Stock > 0, StockQuantity: line.Stock},
		AddedAt:      line.AddedAt.Truncate(time.Second),
	}
}

// regularAmount is a decimal because only what a cart costs is bounded, not what it would cost without its sales.
func regularAmount(line *cart.Line) decimal.Decimal {
	return decimal.NewFromInt(translate.RegularPrice(line)).Mul(decimal.NewFromInt(line.Quantity))
}
