package demo

import (
	"crypto/subtle"
	"embed"
	"encoding/json"
	"log/slog"
	"net/http"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi/auth"
	"github.com/cartwright/cartwright/httpapi/console"
	"github.com/cartwright/cartwright/ports"
	"github.com/cartwright/cartwright/pricing"
)

//go:embed images
var images embed.FS

const (
	// shopperName is the customer whom the printed link signs in, and who has a cart from an earlier visit.
	shopperName   = "Demo Shopper"
	maxNameLength = 60
	maxBodyBytes  = 4 << 10
	bearerTTL     = 24 * time.Hour
)

// Backend does for the demo's page what any shop does beside its cart: it lists products, signs shoppers in and
// places orders. The page therefore never holds more than a customer's bearer.
type Backend struct {
	Shop   *ports.Shop
	Carts  cart.Port
	Signer *auth.Authenticator
	Logger *slog.Logger
}

// Handler serves the shop's page, its pictures and the backend's routes.
func (b Backend) Handler() (http.Handler, error) {
	page, err := console.NewDemoShop(console.Config{})
	if err != nil {
		return nil, err
	}
	mux := http.NewServeMux()
	mux.Handle("/", page)
	mux.Handle("GET /images/{name}", http.FileServerFS(images))
	mux.Handle("GET /backend/products", answer(b.Logger, b.listProducts))
	mux.Handle("POST /backend/sign-in", answer(b.Logger, b.signIn))
	mux.Handle("POST /backend/orders", answer(b.Logger, b.placeOrder))
	return http.MaxBytesHandler(mux, maxBodyBytes), nil
}

type product struct {
	ID        string `json:"id"`
	Name      string `json:"name"`
	Vendor    string `json:"vendor"`
	Image     string `json:"image"`
	Price     int64  `json:"price"`
	ListPrice int64  `json:"listPrice"`
	// Stock is nil for a product that cannot sell out.
	Stock *int64 `json:"stock"`
}

func (b Backend) listProducts(r *http.Request) ([]product, error) {
	shop, err := b.Shop.Export(r.Context(), cart.DefaultTenant)
	vendors := make(map[string]string)
	for _, vendor := range shop.Vendors {
		vendors[vendor.ID] = vendor.Name
	}
	products := []product{}
	for _, v := range shop.Variants {
		p := product{ID: v.ID, Name: v.Name, Vendor: vendors[v.VendorID], Image: v.Image, Price: v.Price, ListPrice: v.Price}
		if v.SpecialPrice != nil {
			sale := pricing.Sale{Price: *v.SpecialPrice, From: v.SpecialFrom, Until: v.SpecialUntil}
			p.Price, _ = pricing.UnitPrice(v.Price, nil, &sale, 1, time.Now())
		}
		if !v.Backorder {
			p.Stock = v.Stock
		}
		if !v.Inactive {
			products = append(products, p)
		}
	}
	slices.SortStableFunc(products, func(a, b product) int { return strings.Compare(a.Vendor, b.Vendor) })
	return products, err
}

type account struct {
	Bearer string `json:"bearer"`
}

// signIn takes anyone at their word. A real shop checks a password here.
func (b Backend) signIn(r *http.Request) (account, error) {
	var body struct {
		Name string `json:"name"`
	}
	if err := decode(r, &body); err != nil {
		return account{}, err
	}
	name := strings.Join(strings.Fields(body.Name), " ")
	if name == "" || utf8.RuneCountInString(name) > maxNameLength || !cart.ValidText(name) {
		return account{}, cart.Invalid("name", "must be text of 1 to %d characters", maxNameLength)
	}
	bearer, err := b.Signer.Sign(customer(name), bearerTTL)
	return account{bearer}, err
}

func customer(name string) auth.Claims {
	return auth.Claims{Subject: strings.ReplaceAll(strings.ToLower(name), " ", "-"), Name: name}
}

type order struct {
	OrderID string `json:"orderId"`
}

// placeOrder converts the checkout that the shopper saw. The order's id follows from the cart's, so a repeat
// succeeds and changes nothing. A real shop takes payment first, and stores the order.
func (b Backend) placeOrder(r *http.Request) (order, error) {
	var body struct {
		CartID             string `json:"cartId"`
		ReservationBatchID string `json:"reservationBatchId"`
	}
	if err := decode(r, &body); err != nil {
		return order{}, err
	}
	if body.ReservationBatchID == "" {
		return order{}, cart.Invalid("reservationBatchId", "is required")
	}
	view, err := b.Carts.GetCart(r.Context(), body.CartID)
	if err != nil {
		return order{}, err
	}
	if err := b.checkOwner(r, view); err != nil {
		return order{}, err
	}
	id := orderID(view)
	return order{id}, b.Carts.MarkConverted(r.Context(), view.CartID, id, cart.AsPrepared(body.ReservationBatchID))
}

// checkOwner is the backend's job, because a [cart.Port] opens any cart by its id.
func (b Backend) checkOwner(r *http.Request, view *cart.View) error {
	caller, err := b.Signer.Authenticate(r)
	if err != nil {
		return err
	}
	owns := subtle.ConstantTimeCompare([]byte(r.Header.Get("X-Cart-Token")), []byte(view.CartToken)) == 1
	if view.CustomerID != "" {
		owns = caller != nil && caller.CustomerID == view.CustomerID
	}
	if !owns {
		return &cart.Error{Code: cart.ErrForbidden, Message: "This cart is another shopper's."}
	}
	return nil
}

func orderID(view *cart.View) string {
	return "SM-" + strings.ToUpper(view.CartID[len(view.CartID)-8:])
}

func decode(r *http.Request, body any) error {
	if err := json.NewDecoder(r.Body).Decode(body); err != nil {
		return cart.Invalid("body", "must be a JSON object of at most %d bytes, with text in its fields", maxBodyBytes)
	}
	return nil
}

// answer replies in the API's envelope, so that the page reads both alike.
func answer[T any](logger *slog.Logger, handle func(*http.Request) (T, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		var reply struct {
			Data      *T        `json:"data"`
			Message   string    `json:"message,omitempty"`
			ErrorCode cart.Code `json:"errorCode,omitempty"`
		}
		status := http.StatusOK
		data, err := handle(r)
		if failure := cart.AsError(err); failure != nil {
			status, reply.Message, reply.ErrorCode = statusOf(failure.Code), failure.Message, failure.Code
		} else {
			reply.Data = &data
		}
		if status == http.StatusServiceUnavailable {
			logger.ErrorContext(r.Context(), "the demo shop failed", "route", r.Pattern, "error", err)
		}
		w.Header().Set("Content-Type", "application/json")
		w.Header().Set("Cache-Control", "no-store")
		w.WriteHeader(status)
		_ = json.NewEncoder(w).Encode(reply) // the client has left
	}
}

func statusOf(code cart.Code) int {
	switch code {
	case cart.ErrValidation:
		return http.StatusBadRequest
	case cart.ErrUnauthorized:
		return http.StatusUnauthorized
	case cart.ErrForbidden:
		return http.StatusForbidden
	case cart.ErrNotFound:
		return http.StatusNotFound
	case cart.ErrUnavailable, cart.ErrRetry, cart.ErrInternal:
		return http.StatusServiceUnavailable
	default:
		return http.StatusConflict
	}
}
