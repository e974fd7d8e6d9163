package ports

import (
	"context"
)

// change is one edit of a tenant's shop, all or nothing.
type change struct {
	tenant string
	// edit fills a draft. It runs a second time if another writer got in first.
	edit func(*draft) error
	// createTenant lets the tenant be a new one.
	createTenant, dryRun bool
	progress             func(ImportProgress)
}

// apply does all the reading and checking before it takes the shop's lock, which on SQLite is the whole
// database's, and takes none if there is nothing to write.
func (s *Shop) apply(ctx context.Context, c change) (*plan, error) {
	c.tenant = tenantOrDefault(c.tenant)
	p, err := s.plan(ctx, c)
	if err != nil || c.dryRun {
		return p, public(err)
	}
	if !p.changes() {
		// Stock was read after the snapshot, so the two agree only if nobody has written since.
		if current, err := s.isCurrent(ctx, c.tenant, p.base); err != nil || current {
			return p, public(err)
		}
	}
	var wrote *tenantCache
	err = s.store.Transact(ctx, func(ctx context.Context) (err error) {
		if p, err = s.lock(ctx, c, p); err != nil || !p.changes() {
			return err
		}
		if err := s.write(ctx, c, p); err != nil {
			return err
		}
		wrote = s.cache.of(c.tenant)
		wrote.written(p.next)
		return nil
	})
	switch {
	case wrote == nil:
	case err == nil && !s.store.InTransaction(ctx):
		wrote.committed(p.next)
	default:
		wrote.await(p.next)
	}
	return p, public(err)
}

func (s *Shop) plan(ctx context.Context, c change) (*plan, error) {
	read := s.cache.existing
	if c.createTenant {
		read = s.cache.get
	}
	base, err := read(ctx, rightNow(c.tenant))
	if err != nil {
		return nil, err
	}
	d := &draft{tenant: c.tenant, base: base, settings: base.clone()}
	if err := c.edit(d); err != nil {
		return nil, err
	}
	return s.finish(ctx, d)
}

// lock takes the shop's lock, and returns a plan that fits the shop as it then is.
func (s *Shop) lock(ctx context.Context, c change, p *plan) (*plan, error) {
	if err := s.store.LockShop(ctx, c.tenant); err != nil {
		return nil, err
	}
	if current, err := s.isCurrent(ctx, c.tenant, p.base); err != nil || current {
		return p, err
	}
	return s.plan(ctx, c)
}

func (s *Shop) isCurrent(ctx context.Context, tenant string, shop *snapshot) (bool, error) {
	latest, err := readHead(ctx, s.store, tenant)
	return latest.Stamp == shop.Stamp, err
}

func (s *Shop) write(ctx context.Context, c change, p *plan) error {
	total := len(p.rows) + len(p.stock)
	return s.store.WriteShop(ctx, ShopWrite{
		Tenant: c.tenant, Revision: p.next.Revision, Rows: p.rows, Stock: p.stock,
		Progress: func(done int) {
			if c.progress != nil {
				c.progress(ImportProgress{StageWriting, done, total})
			}
		},
	})
}
