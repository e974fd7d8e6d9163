package ports

import (
	"cmp"
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cartwright/cartwright/cart"
)

const (
	// maxAge is how long a snapshot serves, by the service's clock, before the database is asked if it is current.
	maxAge = time.Second
	// commitWatch is how long every call looks out for a change whose transaction the host may yet commit.
	commitWatch = 5 * time.Minute
)

// cache holds a snapshot of each tenant that exists and has been asked for.
type cache struct {
	store Store
	// tenants maps an id to its *tenantCache.
	tenants sync.Map
}

type tenantCache struct {
	store  Store
	tenant string
	// shared holds only what has been committed.
	shared atomic.Pointer[checked]
	// spare was made inside a transaction. It serves only a caller who reads its stamp from the database.
	spare atomic.Pointer[snapshot]
	// awaited is this process's latest change that was not seen to commit.
	awaited atomic.Pointer[awaitedChange]
	// refresh is the check in progress, if any.
	refresh atomic.Pointer[refresh]
}

// checked is a snapshot, and when the last check began that found it current.
type checked struct {
	*snapshot
	serviceTime, realTime time.Time
}

type awaitedChange struct {
	revision int64
	until    time.Time
}

func tenantOrDefault(id string) string { return cmp.Or(id, cart.DefaultTenant) }

// rightNow is the scope of a call that must see every committed change.
func rightNow(tenant string) cart.Scope { return cart.Scope{Tenant: tenant, FreshAfter: time.Now()} }

// existing is get for callers to whom an unknown tenant is an error.
func (c *cache) existing(ctx context.Context, scope cart.Scope) (*snapshot, error) {
	shop, err := c.get(ctx, scope)
	if err == nil && shop.Revision == 0 && tenantOrDefault(scope.Tenant) != cart.DefaultTenant {
		return nil, refuse(cart.ErrTenantNotFound, "There is no tenant %s.", quote(scope.Tenant))
	}
	return shop, public(err)
}

// get returns a snapshot that is as fresh as the scope demands. An unknown tenant's is empty, and is not kept.
func (c *cache) get(ctx context.Context, scope cart.Scope) (*snapshot, error) {
	tenant := tenantOrDefault(scope.Tenant)
	if known, found := c.tenants.Load(tenant); found {
		return known.(*tenantCache).get(ctx, scope)
	}
	if idProblem(tenant) != "" {
		return emptySnapshot(), nil
	}
	if tenant != cart.DefaultTenant {
		if latest, err := readHead(ctx, c.store, tenant); err != nil || latest.Revision == 0 {
			return emptySnapshot(), err
		}
	}
	return c.of(tenant).get(ctx, scope)
}

func (c *cache) of(tenant string) *tenantCache {
	known, _ := c.tenants.LoadOrStore(tenant, &tenantCache{store: c.store, tenant: tenant})
	return known.(*tenantCache)
}

func (t *tenantCache) get(ctx context.Context, scope cart.Scope) (*snapshot, error) {
	shared := t.shared.Load()
	if t.awaits(shared) {
		scope.FreshAfter = time.Now()
	}
	switch {
	case shared.serves(scope):
		return shared.snapshot, nil
	case t.store.InTransaction(ctx):
		// This caller holds a connection, so it must not wait for a refresh that may be waiting for one.
		return t.readPrivately(ctx, shared)
	default:
		return t.share(ctx, scope)
	}
}

func (t *tenantCache) awaits(shared *checked) bool {
	change := t.awaited.Load()
	return change != nil && (shared == nil || shared.Revision < change.revision) && time.Now().Before(change.until)
}

func (c *checked) serves(scope cart.Scope) bool {
	switch {
	case c == nil:
		return false
	case !scope.FreshAfter.IsZero():
		return c.realTime.After(scope.FreshAfter)
	default:
		return serviceTime(scope).Sub(c.serviceTime).Abs() < maxAge
	}
}

func serviceTime(scope cart.Scope) time.Time {
	if scope.Now.IsZero() {
		return time.Now()
	}
	return scope.Now
}

// readPrivately reads through the caller's transaction, which may see uncommitted rows or old ones.
func (t *tenantCache) readPrivately(ctx context.Context, shared *checked) (*snapshot, error) {
	return t.read(ctx, shared, func() {}, t.spare.Store)
}

// written is told of a change before its transaction commits, so that whoever sees it first need not load it.
func (t *tenantCache) written(next *snapshot) { t.spare.Store(next) }

// committed shares a snapshot that this process wrote.
func (t *tenantCache) committed(next *snapshot) {
	for {
		shared, replacement := t.shared.Load(), checked{}
		if shared != nil {
			replacement = *shared
		}
		replacement.snapshot = next
		if shared != nil && shared.Revision >= next.Revision || t.shared.CompareAndSwap(shared, &replacement) {
			t.spare.CompareAndSwap(next, nil)
			return
		}
	}
}

// await makes calls check the database until they find a change of which it is not known if or when it commits.
func (t *tenantCache) await(next *snapshot) {
	t.awaited.Store(&awaitedChange{next.Revision, time.Now().Add(commitWatch)})
}
