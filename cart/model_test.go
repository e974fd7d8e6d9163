package cart_test

import (
	"context"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/ports"
	"github.com/cartwright/cartwright/storage/storagetest"
)

// modelSteps is the most steps in a history, which has half as many on average.
const modelSteps = 200

// TestModel plays random histories of guests, customers, operators and a changing shop. A model predicts the
// answer to every call, and after each step the database must agree with it. For a long run on fresh histories:
//
//	go test ./cart -run TestModel -timeout 1h -rapid.seed=0 -rapid.checks=1000
func TestModel(t *testing.T) {
	t.Parallel()
	standard := modelDefaultFlags(t, map[string]string{"rapid.seed": "1", "rapid.checks": "12"})
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		outcomes := map[string]int{}
		rapid.Check(t, func(t *rapid.T) {
			// Each step rolls its own dice, so that rapid can shrink a history by leaving steps out.
			played := rapid.SliceOfN(rapid.Bool(), modelSteps, modelSteps).Draw(t, "steps played")
			seed := rapid.Uint64().Draw(t, "seed")
			run := newModelRun(t, db, outcomes)
			for step, plays := range played {
				if plays {
					run.step(rand.New(rand.NewPCG(seed, uint64(step))))
				}
			}
			run.checkCarts(func(*modelCart) bool { return true })
		})
		for _, outcome := range slices.Sorted(maps.Keys(outcomes)) {
			t.Logf("%5d %s", outcomes[outcome], outcome)
		}
		if standard && !testing.Short() {
			modelRequireVariety(t, outcomes)
		}
	})
}

// modelRequireVariety guards against histories that agree with the model because nothing happens in them.
func modelRequireVariety(t *testing.T, outcomes map[string]int) {
	wanted := []string{
		"add INSUFFICIENT_INVENTORY", "checkout INSUFFICIENT_INVENTORY", "convert CHECKOUT_STALE",
		"apply coupon USAGE_LIMIT_REACHED", "merge GUEST_CART_OWNED_BY_OTHER_CUSTOMER",
	}
	for _, action := range modelActions {
		wanted = append(wanted, action.name)
	}
	for _, outcome := range wanted {
		assert.Positive(t, outcomes[outcome], "no history has: %s", outcome)
	}
}

// modelDefaultFlags sets, for one test, those of rapid's flags that the command line does not, and reports
// whether that is all of them.
func modelDefaultFlags(t *testing.T, defaults map[string]string) (all bool) {
	count := len(defaults)
	flag.Visit(func(given *flag.Flag) { delete(defaults, given.Name) })
	for name, value := range defaults {
		setting := flag.Lookup(name).Value
		before := setting.String()
		require.NoError(t, setting.Set(value))
		t.Cleanup(func() { require.NoError(t, setting.Set(before)) })
	}
	return len(defaults) == count
}

// modelT fails with the same words every time, because rapid shrinks only a failure whose message repeats, and
// ids and tokens do not.
type modelT struct{ *rapid.T }

func (t modelT) Errorf(format string, args ...any) { t.Logf(format, args...) }

func (t modelT) FailNow() { t.Fatal("the service and the model disagree") }

// modelRun is one history: the real shop, and the model beside it.
type modelRun struct {
	t      modelT
	ctx    context.Context
	db     *storagetest.DB
	tenant string
	shop   *ports.Shop
	svc    *cart.Service
	world  *modelWorld
	// browsers each keep the last token that they were given, and who is signed in.
	browsers [3]cart.Shopper
	// replayed is each cart's lines, by id, as the events up to lastEvent tell it.
	replayed  map[string]map[string]cart.EventLine
	lastEvent int64

	dice     *rand.Rand
	steps    int
	action   string
	refusal  cart.Code
	outcomes map[string]int
}

func newModelRun(t *rapid.T, db *storagetest.DB, outcomes map[string]int) *modelRun {
	r := &modelRun{
		t: modelT{t}, ctx: t.Context(), db: db, tenant: fmt.Sprint("shop-", rand.Uint64()), shop: ports.NewShop(db.Store),
		world: newModelWorld(), replayed: map[string]map[string]cart.EventLine{}, outcomes: outcomes,
	}
	r.browsers[0].CustomerID = "ann"
	// Upkeep counts the carts of every tenant.
	_, err := db.ExecContext(r.ctx, "DELETE FROM cart_carts; DELETE FROM cart_event_queue")
	require.NoError(t, err)
	r.changeShop(modelShopFile)
	config := r.shop.Config()
	config.Now = func() time.Time { return r.world.now }
	svc, err := cart.New(config)
	require.NoError(t, err)
	r.svc = svc.ForTenant(r.tenant)
	return r
}

func (r *modelRun) changeShop(file string) {
	_, err := r.shop.Import(r.ctx, strings.NewReader(file), ports.ImportOptions{Tenant: r.tenant})
	require.NoError(r.t, err)
}

type modelAction struct {
	name   string
	weight int
	play   func(*modelRun)
}

var modelActions = []modelAction{
	{"read", 4, (*modelRun).read},
	{"add", 16, (*modelRun).addLine},
	{"set or remove", 5, (*modelRun).setLine},
	{"clear", 1, (*modelRun).clearLines},
	{"batch", 4, (*modelRun).batch},
	{"apply coupon", 12, (*modelRun).applyCoupon},
	{"remove coupon", 3, (*modelRun).removeCoupon},
	{"replace coupons", 2, (*modelRun).replaceCoupons},
	{"drop unavailable", 1, (*modelRun).dropUnavailable},
	{"list coupons", 1, (*modelRun).listCoupons},
	{"pick", 4, (*modelRun).pickGift},
	{"unpick", 2, (*modelRun).unpickGift},
	{"decline", 3, (*modelRun).declineGift},
	{"accept", 2, (*modelRun).acceptGift},
	{"details", 2, (*modelRun).updateDetails},
	{"preview", 1, (*modelRun).preview},
	{"add to list", 2, (*modelRun).addToList},
	{"move", 3, (*modelRun).moveLine},
	{"merge", 5, (*modelRun).merge},
	{"recover", 3, (*modelRun).recoverCart},
	{"checkout", 12, (*modelRun).checkout},
	{"place order", 2, (*modelRun).placeOrder},
	{"delete", 1, (*modelRun).deleteCart},
	{"sign in or out", 6, (*modelRun).signIn},
	{"old token", 2, (*modelRun).useOldToken},
	{"prepare", 3, (*modelRun).prepareCheckout},
	{"convert", 7, (*modelRun).markConverted},
	{"release", 1, (*modelRun).releaseHold},
	{"discard", 1, (*modelRun).discardCart},
	{"erase", 1, (*modelRun).eraseCustomer},
	{"list carts", 2, (*modelRun).listCarts},
	{"abandon", 3, (*modelRun).abandonIdle},
	{"purge", 1, (*modelRun).purge},
	{"change variant", 3, (*modelRun).changeVariant},
	{"switch coupon", 1, (*modelRun).switchCoupon},
	{"adjust stock", 5, (*modelRun).adjustStock},
	{"wait", 6, (*modelRun).wait},
}

func (r *modelRun) step(dice *rand.Rand) {
	r.dice = dice
	var deck []int
	for i, action := range modelActions {
		deck = append(deck, slices.Repeat([]int{i}, action.weight)...)
	}
	action := modelActions[modelDraw(r, deck...)]
	r.begin(action.name)
	action.play(r)
	r.outcomes[strings.TrimSpace(action.name+" "+string(r.refusal))]++

	r.checkCarts((*modelCart).isOpen)
	r.checkStock()
	r.checkCouponUses()
	r.checkEvents()
}

func (r *modelRun) begin(action string) {
	r.steps++
	r.action, r.refusal, r.world.now = action, "", r.world.now.Add(time.Second)
}

func modelDraw[T any](r *modelRun, choices ...T) T { return choices[r.dice.IntN(len(choices))] }

// log adds a line to the history that a failure prints.
func (r *modelRun) log(facts ...any) {
	r.t.Logf("step %d: %s %s", r.steps, r.action, strings.Join(strings.Fields(fmt.Sprintln(facts...)), " "))
}

// agree checks that a call was refused if, and only if, the model said so. A success commits the turn's draft.
func (r *modelRun) agree(m *modelTurn, err error) (succeeded bool) {
	if len(m.refusals) == 0 {
		require.NoError(r.t, err)
		r.world = m.modelWorld
		return true
	}
	require.Error(r.t, err, "want one of %v", m.refusals)
	r.refusal = cart.AsError(err).Code
	require.Contains(r.t, m.refusals, r.refusal, "%v", err)
	return false
}

func (r *modelRun) turn() *modelTurn {
	return &modelTurn{modelWorld: r.world.draft(), newCoupons: map[string]bool{}}
}
