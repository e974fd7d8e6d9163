package cart_test

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/uptrace/bun"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/storage/connect"
	"github.com/cartwright/cartwright/storage/storagetest"
)

// statementLog is a query hook that keeps every statement.
type statementLog struct {
	mu         sync.Mutex
	statements []string
}

func (l *statementLog) BeforeQuery(ctx context.Context, event *bun.QueryEvent) context.Context {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.statements = append(l.statements, event.Query)
	return ctx
}

func (*statementLog) AfterQuery(context.Context, *bun.QueryEvent) {}

func (l *statementLog) during(call func()) []string {
	l.statements = nil
	call()
	return l.statements
}

func TestStatementsDoNotGrowWithTheCart(t *testing.T) {
	t.Parallel()
	var variants []string
	for i := range 101 {
		variants = append(variants, fmt.Sprintf(`{"id": "v%d", "vendorId": "vendor%d", "price": 100, "stock": 50}`, i, i%7))
	}
	log := &statementLog{}
	s := openShop(t, storagetest.Postgres(t, connect.WithQueryHook(log)), `{"variants": [`+strings.Join(variants, ",")+`],
		"discounts": [{"id": "1", "code": "TEN", "discountType": "PERCENTAGE", "value": 10}, {"id": "2", "code": "FEW", "discountType": "FIXED", "value": 1, "usageLimit": 5}],
		"giftRules": [{"id": "g", "type": "COUPON_BASED", "couponCode": "FEW", "variantIds": ["v100"], "picker": true}]}`)

	for _, size := range []int{1, 100} {
		guest, ops := s.guest(), make([]cart.Operation, size)
		for i := range ops {
			ops[i] = cart.Operation{Op: cart.OpAdd, VariantID: fmt.Sprint("v", i), Options: json.RawMessage(`{"a":1}`)}
		}
		read, add := func() { s.read(guest) }, func() { s.add(guest, "v0", 1) }
		assert.Len(t, log.during(func() { s.ok(s.Batch(s.ctx, guest, ops)) }), 2)
		assert.Len(t, log.during(func() { s.apply(guest, "TEN") }), 2)
		assert.Len(t, log.during(read), 1)
		assert.Len(t, log.during(add), 2)

		// A limited coupon costs a count of its uses, and a picker the stock of its pool.
		assert.Len(t, log.during(func() { s.apply(guest, "FEW") }), 4)
		assert.Len(t, log.during(add), 4)
		statements := log.during(read)
		assert.Len(t, statements, 3)
		assert.NotContains(t, strings.Join(statements, ""), "cart_save", "a read that changes nothing writes nothing")

		id := s.prepare(guest).CartID
		assert.Len(t, log.during(read), 3, "a live hold costs none")
		assert.Len(t, log.during(add), 4)
		assert.Len(t, log.during(func() { s.ok(s.GetCart(s.ctx, id)) }), 3)
	}
}
