package ports

import (
	"context"
	"time"

	"github.com/cartwright/cartwright/cart"
)

// reloadPatience is how long shoppers wait for a change to load. After that they get the snapshot from before it.
const reloadPatience = 200 * time.Millisecond

// refresh is one caller's check of the database, which other callers wait for instead of making their own.
type refresh struct {
	// loading closes if the check finds a change, once impatientAt is set.
	loading, done chan struct{}
	impatientAt   time.Time
}

// share returns the shared snapshot once it serves the scope. A refresh that fails fails only its own caller.
func (t *tenantCache) share(ctx context.Context, scope cart.Scope) (*snapshot, error) {
	for {
		shared := t.shared.Load()
		if shared.serves(scope) {
			return shared.snapshot, nil
		}
		running := t.refresh.Load()
		if running == nil {
			if mine := (&refresh{loading: make(chan struct{}), done: make(chan struct{})}); t.refresh.CompareAndSwap(nil, mine) {
				return t.lead(ctx, scope, mine)
			}
			continue
		}
		mayLag := shared != nil && scope.FreshAfter.IsZero()
		finished, err := running.wait(ctx, mayLag)
		if err != nil {
			return nil, err
		}
		if !finished {
			return t.shared.Load().snapshot, nil
		}
	}
}

func (r *refresh) wait(ctx context.Context, mayLag bool) (finished bool, err error) {
	var loading <-chan struct{}
	var impatient <-chan time.Time
	if mayLag {
		loading = r.loading
	}
	for {
		select {
		case <-r.done:
			return true, nil
		case <-ctx.Done():
			return false, ctx.Err()
		case <-loading:
			loading, impatient = nil, time.After(time.Until(r.impatientAt))
		case <-impatient:
			return false, nil
		}
	}
}

func (t *tenantCache) lead(ctx context.Context, scope cart.Scope, mine *refresh) (*snapshot, error) {
	defer func() {
		t.refresh.Store(nil)
		close(mine.done)
	}()
	before, after := t.shared.Load(), checked{serviceTime: serviceTime(scope), realTime: time.Now()}
	if scope.Now.IsZero() && !scope.FreshAfter.IsZero() && before != nil {
		// A back-office call does not know the service's clock.
		after.serviceTime = before.serviceTime
	}
	var err error
	after.snapshot, err = t.read(ctx, before, func() {
		mine.impatientAt = time.Now().Add(reloadPatience)
		close(mine.loading)
	}, func(*snapshot) {})
	if err != nil {
		return nil, err
	}
	if !t.shared.CompareAndSwap(before, &after) {
		t.committed(after.snapshot)
	}
	t.spare.CompareAndSwap(after.snapshot, nil)
	return after.snapshot, nil
}

// read returns the shop as ctx sees it, in one statement if a snapshot at hand is that shop. Otherwise it
// calls loading, reads the rows that changed, and calls loaded.
func (t *tenantCache) read(ctx context.Context, shared *checked, loading func(), loaded func(*snapshot)) (*snapshot, error) {
	latest, err := readHead(ctx, t.store, t.tenant)
	if err != nil {
		return nil, err
	}
	if shared != nil && shared.Stamp == latest.Stamp {
		return shared.snapshot, nil
	}
	if spare := t.spare.Load(); spare != nil && spare.Stamp == latest.Stamp {
		return spare, nil
	}
	if latest.Revision == 0 {
		return emptySnapshot(), nil
	}
	// A revision that has not risen is an old transaction's view, or a database restored from a backup.
	base := emptySnapshot()
	if shared != nil && shared.Revision < latest.Revision {
		base = shared.snapshot
	}
	loading()
	rows, err := t.store.ReadShop(ctx, ShopQuery{Tenant: t.tenant, After: base.Revision})
	if err != nil {
		return nil, err
	}
	next, err := base.with(rows)
	if err != nil {
		return nil, err
	}
	loaded(next)
	return next, nil
}

func readHead(ctx context.Context, store Store, tenant string) (latest head, err error) {
	rows, err := store.ReadShop(ctx, ShopQuery{Tenant: tenant, Collection: headCollection})
	if err == nil && len(rows) > 0 {
		err = decode(&latest, rows[0].Document)
	}
	return latest, err
}
