package storage_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"github.com/cartwright/cartwright/storage"
	"github.com/cartwright/cartwright/storage/connect"
	"github.com/cartwright/cartwright/storage/storagetest"
)

func TestReplicasThatStartTogetherMigrateOnce(t *testing.T) {
	t.Parallel()
	for name, emptyDatabase := range map[string]func(testing.TB) string{"sqlite": storagetest.SQLiteURL, "postgres": storagetest.PostgresURL} {
		t.Run(name, func(t *testing.T) {
			url, stores := emptyDatabase(t), make([]*storage.Store, 4)
			for i := range stores {
				db, err := connect.Open(t.Context(), url)
				require.NoError(t, err)
				t.Cleanup(func() { assert.NoError(t, db.Close()) })
				stores[i] = db.Store
				require.Error(t, db.Store.Ping(t.Context()), "an empty database is not ready")
			}
			var replicas errgroup.Group
			for _, store := range stores {
				replicas.Go(func() error { return store.Migrate(t.Context()) })
			}
			require.NoError(t, replicas.Wait())
			require.NoError(t, stores[0].Ping(t.Context()))
		})
	}
}

func TestADatabaseFromANewerVersionIsRefused(t *testing.T) {
	t.Parallel()
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		_, err := db.ExecContext(t.Context(), "DELETE FROM cart_migrations; INSERT INTO cart_migrations VALUES (999)")
		require.NoError(t, err)
		require.ErrorContains(t, db.Store.Migrate(t.Context()), "schema version 999, from a newer Cartwright")

		var versions []int
		require.NoError(t, db.NewRaw("SELECT version FROM cart_migrations").Scan(t.Context(), &versions))
		assert.Equal(t, []int{999}, versions)
	})
}
