package httpapi

import (
	"encoding/json"
	"fmt"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi/internal/edge"
)

// refusedQuantity stands in where JSON says something that a Go zero cannot: an explicit 0 where zero means
// one, or no quantity where zero removes. The service refuses it, in its place among a batch's failures.
const refusedQuantity = -1

type lineBody struct {
	VariantID   string            `json:"variantId"`
	Quantity    *int64            `json:"quantity"`
	Options     json.RawMessage   `json:"options"`
	Attribution *cart.Attribution `json:"attribution"`
}

func (b *lineBody) input() cart.LineInput {
	line := cart.LineInput{VariantID: b.VariantID, Options: b.Options, Attribution: b.Attribution}
	if b.Quantity != nil {
		if line.Quantity = *b.Quantity; line.Quantity == 0 {
			line.Quantity = refusedQuantity
		}
	}
	return line
}

type quantityBody struct {
	Quantity *int64 `json:"quantity"`
}

type couponBody struct {
	Code string `json:"code"`
}

type giftBody struct {
	RuleID    string `json:"ruleId"`
	VariantID string `json:"variantId"`
}

// readOperations gives an operation that cannot be decoded its index, as the service does for one that fails.
func readOperations(c *edge.Call) ([]cart.Operation, error) {
	var body struct {
		Operations []operationBody `json:"operations"`
	}
	refusal := cart.AsError(c.Decode(&body))
	if refusal == nil {
		return wireEach(body.Operations, (*operationBody).operation), nil
	}
	for i, field := range refusal.Fields {
		var index int
		if _, err := fmt.Sscanf(field.Path, "operations[%d]", &index); err == nil {
			refusal.Fields[i].Index, refusal.Fields[i].Code = &index, refusal.Code
		}
	}
	return nil, refusal
}

type operationBody struct {
	Op     cart.Op `json:"op"`
	LineID string  `json:"lineId"`
	Code   string  `json:"code"`
	lineBody
}

func (b *operationBody) operation() cart.Operation {
	line := b.input()
	if b.Op == cart.OpSet {
		line.Quantity = refusedQuantity
		if b.Quantity != nil {
			line.Quantity = *b.Quantity
		}
	}
	return cart.Operation{
		Op: b.Op, LineID: b.LineID, Code: b.Code,
		VariantID: line.VariantID, Quantity: line.Quantity, Options: line.Options, Attribution: line.Attribution,
	}
}

type moveBody struct {
	LineID string    `json:"lineId"`
	From   cart.Kind `json:"from"`
	To     cart.Kind `json:"to"`
}

type syncBody struct {
	GuestCartToken string        `json:"guestCartToken"`
	Strategy       cart.Strategy `json:"strategy"`
}

type recoverBody struct {
	CartToken string `json:"cartToken"`
}

type checkoutBody struct {
	ExpectedTotal *int64 `json:"expectedTotal"`
}

func (b *checkoutBody) expect(opts []cart.Option) []cart.Option {
	if b.ExpectedTotal == nil {
		return opts
	}
	return append(opts, cart.ExpectTotal(*b.ExpectedTotal))
}

type convertBody struct {
	OrderID            string `json:"orderId"`
	ReservationBatchID string `json:"reservationBatchId"`
	checkoutBody
}

// readDetails decodes the body twice: for the values, and for the keys that are there, since a null leaves
// no trace in a value.
func readDetails(c *edge.Call) (cart.DetailsInput, error) {
	var body struct {
		Notes, Email, DeliveryAddressID string
		Metadata                        map[string]*string
		GiftWrap, Invoice               bool
		DeliveryAddress, BillingAddress *cart.Address
	}
	var keys struct {
		Notes, Email, DeliveryAddressID, Metadata, GiftWrap, Invoice, DeliveryAddress, BillingAddress json.RawMessage
	}
	if err := c.Decode(&body, &keys); err != nil {
		return cart.DetailsInput{}, err
	}
	delivery, err := addressOrZero("deliveryAddress", body.DeliveryAddress)
	if err != nil {
		return cart.DetailsInput{}, err
	}
	billing, err := addressOrZero("billingAddress", body.BillingAddress)
	if err != nil {
		return cart.DetailsInput{}, err
	}
	input := cart.DetailsInput{
		Notes:             ifGiven(keys.Notes, body.Notes),
		Email:             ifGiven(keys.Email, body.Email),
		GiftWrap:          ifGiven(keys.GiftWrap, body.GiftWrap),
		Invoice:           ifGiven(keys.Invoice, body.Invoice),
		DeliveryAddressID: ifGiven(keys.DeliveryAddressID, body.DeliveryAddressID),
		DeliveryAddress:   ifGiven(keys.DeliveryAddress, delivery),
		BillingAddress:    ifGiven(keys.BillingAddress, billing),
	}
	if keys.Metadata != nil {
		input.Metadata = withoutNulls(body.Metadata)
	}
	return input, nil
}

func ifGiven[T any](key json.RawMessage, value T) *T {
	if key == nil {
		return nil
	}
	return &value
}

// addressOrZero keeps {} from passing for the zero address, which clears.
func addressOrZero(path string, address *cart.Address) (cart.Address, error) {
	switch {
	case address == nil:
		return cart.Address{}, nil
	case *address == cart.Address{}:
		return cart.Address{}, cart.Invalid(path+".country", "is required")
	}
	return *address, nil
}

func withoutNulls(values map[string]*string) map[string]string {
	kept := make(map[string]string, len(values))
	for key, value := range values {
		if value != nil {
			kept[key] = *value
		}
	}
	return kept
}
