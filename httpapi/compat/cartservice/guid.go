package cartservice

import (
	"encoding/hex"
	"slices"
	"strings"

	"github.com/google/uuid"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi/internal/edge"
)

// A guid is the 128 bits of a cart's token, written as a GUID.
const tokenPrefix = "ct_"

func guidOf(view *cart.View) string {
	return uuid.MustParse(strings.TrimPrefix(view.CartToken, tokenPrefix)).String()
}

func tokenOf(guid uuid.UUID) string { return tokenPrefix + hex.EncodeToString(guid[:]) }

// existingToken returns the token behind a guid that should name a cart. Text that is no GUID names none.
func existingToken(path, text string) (string, error) {
	guid, err := uuid.Parse(text)
	if err != nil {
		return "", edge.Errorf(cart.ErrNotFound, "The cart does not exist: %s is not a GUID.", path)
	}
	return tokenOf(guid), nil
}

// ownToken returns the token behind a guid with which a client may start a cart.
func ownToken(text string) (string, error) {
	guid, err := uuid.Parse(text)
	switch {
	case text == "":
		return "", cart.Invalid("guid", "is required")
	case err != nil:
		return "", cart.Invalid("guid", "must be a GUID")
	case patterned(guid) || wellKnown(guid):
		return "", cart.Invalid("guid", "must be random, because whoever guesses it can open the cart")
	}
	return tokenOf(guid), nil
}

// patterned reports whether half of the digits follow from earlier ones by one rule, as they do in runs, counts
// and repeats. Fewer than one random GUID in a billion does.
func patterned(guid uuid.UUID) bool {
	const half = 16
	digits := make([]byte, 0, 2*half)
	for _, pair := range guid {
		digits = append(digits, pair>>4, pair&0xf)
	}
	for distance := 1; distance <= half; distance++ {
		var steps [16]int
		for i := distance; i < len(digits); i++ {
			steps[(digits[i]-digits[i-distance])&0xf]++
		}
		if slices.Max(steps[:]) >= half {
			return true
		}
	}
	return false
}

// wellKnown reports whether a GUID is one that manuals and API consoles give as their example.
func wellKnown(guid uuid.UUID) bool {
	return slices.Contains([]string{
		"3fa85f64-5717-4562-b3fc-2c963f66afa6", "123e4567-e89b-12d3-a456-426614174000", "550e8400-e29b-41d4-a716-446655440000",
		"f81d4fae-7dec-11d0-a765-00a0c91e6bf6", "f47ac10b-58cc-4372-a567-0e02b2c3d479", uuid.NameSpaceDNS.String(),
	}, guid.String())
}

// shopperWith returns the call's shopper with this token in place of any x-cart-token.
func shopperWith(c *edge.Call, token string) cart.Shopper {
	shopper := c.Shopper()
	shopper.Token = token
	return shopper
}

// checkUser refuses a userGuid that is not the caller's. Two spellings of one GUID are the same user.
func checkUser(c *edge.Call, userGUID string) error {
	if err := edge.Customer(c.Caller); err != nil || userGUID == c.Caller.CustomerID {
		return err
	}
	named, namedErr := uuid.Parse(userGUID)
	if own, err := uuid.Parse(c.Caller.CustomerID); err != nil || namedErr != nil || named != own {
		return edge.Errorf(cart.ErrForbidden, "userGuid must be the user who is signed in.")
	}
	return nil
}
