package console_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/ports"
)

func TestOperatorRunsTheShop(t *testing.T) {
	h := newHost(t)
	b := h.openAs(operator)
	b.press("Shop")
	for _, part := range []func(*testing.T, *host, *browser){adjustStock, manageCoupons, seeGiftRules, importSheet} {
		part(t, h, b)
	}
}

func (h *host) variant(id string) (ports.Variant, error) {
	return ports.Get[ports.Variant](h.t.Context(), h.shop, tenant, id)
}

func adjustStock(t *testing.T, h *host, b *browser) {
	b.submit("Search by name, SKU or id", "BOW")
	b.see(".pager", "1–1 of 1")
	b.press("Adjust the stock of Bowl")
	b.submit("Units to add", "-11")
	b.await(`document.querySelector("dialog [role=alert]")`)

	require.NoError(t, h.carts.MarkConverted(t.Context(), h.mixedCart().CartID, "order-1"))
	b.submit("Units to add", "5")
	b.see("tbody", "KWD 5.250 13 Adjust") // The two that were sold while the dialog was open are not put back.

	b.press("Variants")
	b.press("Adjust the stock of Sketch Pad")
	b.submit("Units on hand", "7")
	b.see("tbody", "KWD 1.250 7 Adjust")
}

func manageCoupons(t *testing.T, h *host, b *browser) {
	b.press("Coupons")
	b.press("New coupon")
	b.fill("Code", "ten")
	b.choose("Type", "FIXED")
	b.submit("Discount (KWD)", "0.2505")
	b.see("dialog [role=alert]", "The discount must be an amount in KWD")
	b.submit("Discount (KWD)", "0.25")
	b.see("dialog [role=alert]", "TEN")
	b.submit("Code", "a/b")
	b.see("tbody", "KWD 0.250 off")

	shopper := cart.Shopper{Token: h.padCart().CartToken}
	view, err := h.carts.ApplyCoupon(t.Context(), shopper, "A/B")
	require.NoError(t, err)
	assert.EqualValues(t, 1000, view.Totals.Total)

	b.press("Coupon A/B")
	b.see("tbody", "KWD 0.250 off Off")
	assert.EqualValues(t, 1250, h.reload(view).Totals.Total)
}

func seeGiftRules(_ *testing.T, _ *host, b *browser) {
	b.press("Gift rules")
	b.see("tbody", "Big order From KWD 900.000 1 × Sketch Pad Live")
}

func importSheet(t *testing.T, h *host, b *browser) {
	upload := func(content string) {
		path := filepath.Join(t.TempDir(), "sheet.csv")
		require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
		b.await(`document.querySelector("input[type=file]:enabled")`)
		b.do(chromedp.SetUploadFiles(chromedp.CSS("input[type=file]"), []string{path}))
	}
	b.press("Import")
	upload("id,name,price\njug,Jug,dear\n")
	b.see("[role=alert]", "dear")

	upload("id,name,price\njug,Jug,3.75\nbowl,Deep Bowl,5.25\n")
	b.see("[aria-label='Dry run']", "New 1 Changed 1 Unchanged 0")
	_, err := h.variant("jug")
	require.ErrorIs(t, err, cart.ErrNotFound)

	b.press("Import now")
	b.see("[aria-label=Imported]", "New 1 Changed 1 Unchanged 0")
	jug, err := h.variant("jug")
	require.NoError(t, err)
	assert.EqualValues(t, 3750, jug.Price)
}
