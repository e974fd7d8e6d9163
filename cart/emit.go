package cart

import (
	"slices"
	"time"
)

// emit records an event, to be saved with the cart. Lists emit none.
func (c *state) emit(eventType EventType, now time.Time, data EventData) {
	c.dirty = true
	if c.Kind != KindCart {
		return
	}
	if data.Line != nil {
		data.VendorIDs = []string{data.Line.VendorID}
	}
	if data.Contents != nil {
		data.VendorIDs = sortedSet(data.Contents.Lines, func(l *EventLine) string { return l.VendorID })
	}
	for _, id := range data.VendorIDs {
		if !slices.Contains(c.Vendors, id) {
			c.Vendors = append(c.Vendors, id)
			data.NewVendorIDs = append(data.NewVendorIDs, id)
		}
	}
	event := Event{ID: newID(), Type: eventType, Tenant: c.Tenant, CartID: c.ID, At: now, EventData: data}
	if eventType == EventAbandoned {
		event.Email = c.Details.Email
	}
	c.events = append(c.events, event)
}

func (c *state) emitLine(eventType EventType, now time.Time, l *line) {
	c.emit(eventType, now, EventData{Line: new(eventLine(l))})
}

// setQuantity changes a line's quantity, and emits that.
func (c *state) setQuantity(l *line, quantity int64, now time.Time) {
	changed := eventLine(l)
	changed.PreviousQuantity, changed.Quantity, l.Quantity = l.Quantity, quantity, quantity
	c.emit(EventQuantityChanged, now, EventData{Line: &changed})
}

func eventLine(l *line) EventLine {
	return EventLine{
		ID: l.ID, Type: l.lineType(), VariantID: l.VariantID, VendorID: l.VendorID, Name: l.name(),
		Quantity: l.Quantity, RuleID: l.RuleID, Attribution: l.Attribution,
	}
}

// contents describes a cart's lines at the prices that the basket gives them.
func contents(c *state, b *basket, currency string) *EventContents {
	lines := make([]EventLine, len(c.Lines))
	for i := range c.Lines {
		lines[i] = eventLine(&c.Lines[i])
		if item := b.item(i); item != nil {
			lines[i].UnitPrice = item.UnitPrice
		}
	}
	return &EventContents{Lines: lines, Currency: currency, Subtotal: b.Subtotal}
}

func viewContents(view *View) *EventContents {
	all := &EventContents{Currency: view.Currency, Subtotal: view.Totals.Subtotal}
	for _, l := range view.Lines() {
		described := eventLine(new(storedLine(l)))
		described.UnitPrice = l.UnitPrice
		all.Lines = append(all.Lines, described)
	}
	return all
}

// checkoutEvent describes a prepared view.
func checkoutEvent(checkoutID, orderID string, view *View) EventData {
	checkout := &EventCheckout{ReservationBatchID: checkoutID, Totals: view.Totals, OrderID: orderID}
	return EventData{Checkout: checkout, Contents: viewContents(view)}
}
