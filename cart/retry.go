package cart

import (
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"slices"
)

const rememberedKeys = 32

// retryKey is a used idempotency key and the request that it came with, each as a digest.
type retryKey [2]string

// checkRetry reports whether the request repeats an earlier one, and otherwise checks its expected version and
// remembers its key. The cart that the shopper's token names may have the key even if it has been closed since.
func (t *turn) checkRetry(req *request, named *state) (repeat bool, err error) {
	if t.opts.idempotencyKey == "" {
		return false, t.checkVersion()
	}
	asked, err := digest([]any{req.name, req.args, t.opts.ExpectedTotal})
	if err != nil {
		return false, err
	}
	key := retryKey{digestBytes([]byte(t.opts.idempotencyKey)), asked}
	for _, c := range append([]*state{t.cart, named}, t.others...) {
		if c == nil {
			continue
		}
		for _, used := range c.Keys {
			if used == key {
				return true, nil
			}
			if used[0] == key[0] {
				return false, refuse(ErrIdempotencyKeyReused, "This idempotency key was used for a different request.")
			}
		}
	}
	t.cart.rememberKey(key)
	if t.plansToMerge(named) {
		// Once the turn's cart is closed, a repeat finds only the one that its token names.
		named.rememberKey(key)
	}
	return false, t.checkVersion()
}

func (c *state) rememberKey(key retryKey) {
	room := rememberedKeys
	if len(c.Keys) > room {
		room *= 2 // The keys are those of two carts.
	}
	c.Keys, c.dirty = append(latestKeys(c.Keys, room-1), key), true
}

// inheritKeys keeps the keys of both carts of a merge, so that a retry that crosses it is still known. The
// cart's own come last, and so are the last to be forgotten.
func (c *state) inheritKeys(from *state) {
	if len(from.Keys) > 0 {
		c.Keys, c.dirty = slices.Concat(latestKeys(from.Keys, rememberedKeys), latestKeys(c.Keys, rememberedKeys)), true
	}
}

func latestKeys(keys []retryKey, count int) []retryKey { return keys[max(0, len(keys)-count):] }

func (t *turn) checkVersion() error {
	if expected, version := t.opts.IfVersion, t.cart.Version; expected != nil && *expected != version {
		return refuse(ErrVersionConflict, "The cart is at version %d, not %d.", version, *expected).with(ErrorDetails{Version: &version})
	}
	return nil
}

// digest is a short stand-in for a value's JSON.
func digest(value any) (string, error) {
	encoded, err := json.Marshal(value)
	return digestBytes(encoded), err
}

func digestBytes(data []byte) string {
	sum := sha256.Sum256(data)
	return base64.RawURLEncoding.EncodeToString(sum[:12])
}
