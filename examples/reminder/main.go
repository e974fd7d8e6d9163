// Reminder writes to a shopper whose cart was abandoned, from the cart's event stream.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/events"
	"github.com/cartwright/cartwright/examples/internal/scratch"
	"github.com/cartwright/cartwright/storage/connect"
)

// mail is a reminder. An event may be delivered twice, so the mailer should drop a Key that it has seen.
type mail struct{ Key, To, Text, Link string }

// remind returns a handler of cart.abandoned. If send fails, the event is retried.
func remind(svc *cart.Service, send func(mail) error) events.Handler {
	return func(ctx context.Context, event cart.Event) error {
		// Events hold no cart token, and the shopper may have come back since: ask for the cart as it is now.
		view, err := svc.ForTenant(event.Tenant).GetCart(ctx, event.CartID)
		if errors.Is(err, cart.ErrNotFound) {
			return nil
		}
		if err != nil {
			return err
		}
		if view.Status != cart.StatusAbandoned || view.Email == "" || len(view.Lines()) == 0 {
			return nil
		}
		// The page behind the link passes the token to Service.Recover.
		return send(mail{
			Key: event.ID, To: view.Email, Link: "https://shop.example/recover#" + view.CartToken,
			Text: fmt.Sprintf("Your %s is still in your cart.", view.Lines()[0].Name),
		})
	}
}

// leaveCart fills a guest's cart two days ago, and walks away.
func leaveCart(ctx context.Context, store cart.Store, email string) (*cart.View, error) {
	then := func() time.Time { return time.Now().Add(-48 * time.Hour) }
	svc, err := cart.New(cart.Config{Store: store, Catalog: scratch.Catalog(), Now: then})
	if err != nil {
		return nil, err
	}
	view, err := svc.AddLine(ctx, cart.Shopper{}, cart.LineInput{VariantID: "mug"})
	if err != nil {
		return nil, err
	}
	return svc.UpdateDetails(ctx, cart.Shopper{Token: view.CartToken}, cart.DetailsInput{Email: &email})
}

func run(ctx context.Context, db *connect.DB, out io.Writer) error {
	if _, err := leaveCart(ctx, db.Store, "ann@example.com"); err != nil {
		return err
	}
	svc, err := cart.New(cart.Config{Store: db.Store, Catalog: scratch.Catalog()})
	if err != nil {
		return err
	}
	// Package jobs runs this sweep on a schedule.
	if _, err := svc.AbandonIdle(ctx, 24*time.Hour, 100); err != nil {
		return err
	}

	stream, err := events.New(events.Config{Store: db.Store})
	if err != nil {
		return err
	}
	// A real subscriber runs for as long as the process does. This one stops after its first mail.
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	return stream.Subscribe(ctx, events.Subscriber{
		Name:  "reminders",
		Types: []cart.EventType{cart.EventAbandoned},
		Handle: remind(svc, func(m mail) error {
			defer stop()
			_, err := fmt.Fprintf(out, "To %s: %s\n", m.To, m.Text)
			return err
		}),
	})
}

func main() { scratch.Main(run) }
