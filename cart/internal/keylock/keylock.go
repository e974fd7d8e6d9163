// Package keylock is a lock for each key, which takes memory only while it is held or waited for.
package keylock

import (
	"context"
	"sync"
)

// Set is a set of locks. The zero value is ready to use.
type Set[K comparable] struct {
	mu    sync.Mutex
	locks map[K]*lock
}

type lock struct {
	held  chan struct{}
	users int
}

// Lock waits for the key's lock, in order of arrival, or until ctx ends.
func (s *Set[K]) Lock(ctx context.Context, key K) (unlock func(), err error) {
	l := s.enter(key)
	select {
	case l.held <- struct{}{}:
		return func() { <-l.held; s.leave(key, l) }, nil
	case <-ctx.Done():
		s.leave(key, l)
		return nil, ctx.Err()
	}
}

func (s *Set[K]) enter(key K) *lock {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.locks == nil {
		s.locks = map[K]*lock{}
	}
	l := s.locks[key]
	if l == nil {
		l = &lock{held: make(chan struct{}, 1)}
		s.locks[key] = l
	}
	l.users++
	return l
}

func (s *Set[K]) leave(key K, l *lock) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if l.users--; l.users == 0 {
		delete(s.locks, key)
	}
}
