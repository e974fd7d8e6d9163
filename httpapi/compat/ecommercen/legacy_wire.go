package ecommercen

import (
	"encoding/json"
	"slices"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi/compat/internal/translate"
)

type legacyJSON struct {
	Contents       []rowJSON       `json:"cartContents"`
	LiveData       []liveJSON      `json:"liveData"`
	Gifts          []giftJSON      `json:"giftContents"`
	GiftRules      []giftRuleJSON  `json:"giftRules"`
	Errors         []cartErrorJSON `json:"cartErrors"`
	DefaultCoupon  *couponJSON     `json:"defaultCoupon"`
	Offers         []offerJSON     `json:"appliedOffers"`
	Totals         totalsJSON      `json:"totals"`
	Recommendation any             `json:"recommendation,omitempty"`
}

// rowKey ties an entry of liveData to its row.
type rowKey struct {
	RowID         string       `json:"rowId"`
	ProductCodeID translate.ID `json:"productCodeId"`
	ProductID     translate.ID `json:"productId"`
	Quantity      int64        `json:"quantity"`
}

type rowJSON struct {
	rowKey
	Options rowOptionsJSON `json:"options"`
}

type rowOptionsJSON struct {
	Timestamp      int64             `json:"timestamp"`
	Recommendation *cart.Attribution `json:"recommendation"`
	Customizations json.RawMessage   `json:"cartProductCustomizations"`
}

type liveJSON struct {
	rowKey
	ProductName string      `json:"productName"`
	ProductURL  *string     `json:"productUrl"`
	Images      []string    `json:"images"`
	VendorName  string      `json:"vendorName"`
	Stock       *int64      `json:"stock"`
	OldPrice    json.Number `json:"oldPrice"`
	FinalPrice  json.Number `json:"finalPrice"`
	Discount    json.Number `json:"discount"`
	VAT         json.Number `json:"vat"`
	LineTotal   json.Number `json:"lineTotal"`

	// The catalog knows none of these. They are there for clients that read them unchecked.
	Barcodes [0]string `json:"barcodes"`
	Weight   int       `json:"weight"`
	Points   int       `json:"points"`
}

type giftJSON struct {
	rowKey
	RuleID      translate.ID `json:"ruleId"`
	ProductName string       `json:"productName"`
	Images      []string     `json:"images"`
}

// giftRuleJSON is a rule that fires. Its choices are empty unless the shopper has a gift left to pick.
type giftRuleJSON struct {
	ID      translate.ID   `json:"id"`
	Slots   int            `json:"freeSlots"`
	Choices []translate.ID `json:"choices"`
}

type couponJSON struct {
	Code     string      `json:"code"`
	Discount json.Number `json:"discount"`
}

func wireLegacy(view *cart.View) *legacyJSON {
	money := translate.MoneyOf(view.Currency)
	wired := &legacyJSON{
		Contents: []rowJSON{}, LiveData: []liveJSON{}, Gifts: []giftJSON{}, GiftRules: wireGiftRules(view),
		Errors: wireErrors(view), Offers: wireOffers(view, money), Totals: wireTotals(view, money),
	}
	if coupon := lastCoupon(view, true); coupon != nil {
		wired.DefaultCoupon = &couponJSON{coupon.Code, money.Of(coupon.Amount)}
	}
	for _, bag := range view.Bags {
		for _, line := range bag.Lines {
			wired.addLine(&line, translate.Vendor(&bag).Name, money)
		}
	}
	return wired
}

func (w *legacyJSON) addLine(line *cart.Line, vendorName string, money translate.Money) {
	key := rowKey{line.ID, translate.ID(line.VariantID), translate.ID(line.ProductID), line.Quantity}
	if line.Type == cart.LineGift {
		w.Gifts = append(w.Gifts, giftJSON{key, translate.ID(line.FreeGiftRuleID), line.Name, images(line)})
		return
	}
	w.Contents = append(w.Contents, rowJSON{key, rowOptionsJSON{line.AddedAt.Unix(), line.Attribution, translate.OptionsOrNull(line)}})
	w.LiveData = append(w.LiveData, liveJSON{
		rowKey: key, ProductName: line.Name, ProductURL: translate.OrNull(line.Slug), Images: images(line), VendorName: vendorName,
		Stock: line.Stock, OldPrice: money.Of(translate.RegularPrice(line)), FinalPrice: money.Of(line.UnitPrice),
		Discount: money.Of(line.AllocatedDiscount), VAT: money.Of(line.TaxAmount), LineTotal: money.Of(translate.LineTotal(line)),
	})
}

func wireGiftRules(view *cart.View) []giftRuleJSON {
	rules := []giftRuleJSON{}
	for _, pending := range view.PendingGifts {
		rule := giftRuleJSON{translate.ID(pending.RuleID), pending.SlotCount - len(pending.AlreadySelectedVariantIDs), []translate.ID{}}
		for _, id := range pending.OptionVariantIDs {
			rule.Choices = append(rule.Choices, translate.ID(id))
		}
		rules = append(rules, rule)
	}
	for _, line := range view.Lines() {
		id := translate.ID(line.FreeGiftRuleID)
		if id != "" && !slices.ContainsFunc(rules, func(rule giftRuleJSON) bool { return rule.ID == id }) {
			rules = append(rules, giftRuleJSON{ID: id, Choices: []translate.ID{}})
		}
	}
	return rules
}
