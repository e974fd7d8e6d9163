package httpapi_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/cartwright/cartwright/storage/storagetest"
)

// FuzzRequestBodies holds for any body: no fault, a reply that the document describes, and no change to the
// cart unless it succeeds.
func FuzzRequestBodies(f *testing.F) {
	targets := slices.DeleteFunc(theSpec().under("/store"), func(op *operation) bool { return op.RequestBody == nil })
	for i, op := range targets {
		f.Add(uint8(i), sampleBodies[op.OperationID])
		for _, row := range badBodies {
			if row.request == op.name() {
				f.Add(uint8(i), row.body)
			}
		}
	}
	f.Add(uint8(0), strings.Repeat("[", 20_000))
	server := newFixture(f, storagetest.SQLite(f))

	f.Fuzz(func(t *testing.T, target uint8, body string) {
		c := (&caller{t: t, fixture: server}).customer("ann")
		c.offSpec = true
		c.do("DELETE /store/cart").is(200)
		before := c.add("mug", 1)
		ids := strings.NewReplacer("{lineId}", before.lineID(), "{kind}", "saved")
		r := c.do(ids.Replace(targets[int(target)%len(targets)].name()), ids.Replace(body))
		assert.Less(t, r.status, 500, r.raw)
		if r.status >= 400 {
			assert.Equal(t, before.value("data"), c.cart().value("data"))
		}
	})
}
