package storage

import (
	"context"
	"database/sql"
	"errors"
)

const eventColumns = "id, tenant, cart_id, customer_id, email, type, at, data"

// These take the last position given and the most events to move.
const (
	queueFront  = "seq <= (SELECT max(seq) FROM (SELECT seq FROM cart_event_queue ORDER BY seq LIMIT ?1) AS front)"
	appendToLog = "INSERT INTO cart_events (position, " + eventColumns + ") SELECT ?0 + row_number() OVER (ORDER BY seq), " + eventColumns
)

// PublishEvents implements jobs.Store.
//
// Sequence numbers are drawn before commit, so a reader that followed them could skip a slow transaction.
// Positions are given after commit, under one lock, so they have no such gaps.
func (s *Store) PublishEvents(ctx context.Context) (int, error) {
	if marks, err := s.readMarks(ctx); err != nil || !marks.queued {
		return 0, err
	}
	return s.inChunks(ctx, func(ctx context.Context) (int, error) { return s.publishChunk(ctx, true) })
}

// publishChunk moves the front of the queue into the log. Unless patient, it leaves that to whoever is at it.
func (s *Store) publishChunk(ctx context.Context, patient bool) (moved int, err error) {
	err = s.upkeep(ctx, func(ctx context.Context) error {
		head, err := s.lockMark(ctx, markPublished, patient)
		if !patient && errors.Is(err, sql.ErrNoRows) {
			return nil
		}
		if err == nil {
			moved, err = s.moveToLog(ctx, head)
		}
		if err != nil {
			return err
		}
		return s.raiseMark(ctx, markPublished, head+int64(moved))
	})
	return moved, err
}

func (s *Store) moveToLog(ctx context.Context, head int64) (int, error) {
	if s.postgres { // One statement, so that an event that commits meanwhile is neither copied nor deleted.
		return s.exec(ctx, "WITH moved AS (DELETE FROM cart_event_queue WHERE "+queueFront+" RETURNING *) "+
			appendToLog+" FROM moved", head, s.chunkSize())
	}
	if _, err := s.exec(ctx, appendToLog+" FROM cart_event_queue WHERE "+queueFront, head, s.chunkSize()); err != nil {
		return 0, err
	}
	return s.exec(ctx, "DELETE FROM cart_event_queue WHERE "+queueFront, head, s.chunkSize())
}
