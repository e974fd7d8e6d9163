//go:build unix

package crashtest_test

import (
	"fmt"
	"net/http"
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/storage/connect"
)

func TestAnInterruptedMigrationLeavesNothingBehind(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, db *database) {
		// A migration's last step, after all of its script, is to note its version here.
		db.exec("CREATE TABLE cart_migrations (version integer PRIMARY KEY)")
		db.interrupt("cart_migrations", "true", func() *process { return db.cartd("", "serve") }, func() {
			assert.Equal(t, []string{"cart_migrations"}, db.tables())
			assert.Empty(t, db.column("SELECT version FROM cart_migrations"))
		})

		view, err := startFleet(t, db).cart(t.Context(), caller{}, http.MethodPatch, "/store/cart", object{"notes": "migrated"})
		require.NoError(t, err)
		assert.Equal(t, "migrated", view.Notes)
	})
}

func TestAnInterruptedImportChangesNothing(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, db *database) {
		oldSheet, before := sheet(100, 1)
		newSheet, after := sheet(4100, 2) // It takes several statements for variants, and several more for stock.
		db.cartd(oldSheet, "import", "--currency", "EUR", "-").succeed()

		importing := func() *process { return db.cartd(newSheet, "import", "-") }
		db.interrupt("cart_stock", "NEW.variant_id = '"+after[len(after)-1].ID+"'", importing, func() {
			assert.Equal(t, before, db.variants())
		})

		importing().succeed()
		assert.Equal(t, after, db.variants())
	})
}

// sheet returns a CSV of variants that all have level as their price and their stock.
func sheet(rows int, level int64) (string, []variant) {
	lines, variants := []string{"id,price,stock"}, make([]variant, rows)
	for i := range variants {
		variants[i] = variant{fmt.Sprintf("v%05d", i), 100 * level, level}
		lines = append(lines, fmt.Sprintf("%s,%d,%d", variants[i].ID, level, level))
	}
	return strings.Join(lines, "\n"), variants
}

func (d *database) tables() []string {
	if d.cluster == nil {
		return d.column("SELECT name FROM sqlite_schema WHERE type = 'table' AND name LIKE 'cart%'")
	}
	return d.column("SELECT tablename FROM pg_tables WHERE tablename LIKE 'cart%'")
}

// interrupt has a trigger stall a command as it inserts a matching row. Once the command is seen to be there,
// it is killed and check runs. On PostgreSQL, the same is then done with a crash of the database.
func (d *database) interrupt(table, condition string, command func() *process, check func()) {
	if d.cluster == nil {
		d.killOnSQLite(table, condition, command)
		check()
		return
	}
	d.exec(fmt.Sprintf(`
		CREATE FUNCTION stall() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_advisory_xact_lock(1); RETURN NEW; END';
		CREATE TRIGGER stall BEFORE INSERT ON %s FOR EACH ROW WHEN (%s) EXECUTE FUNCTION stall()`, table, condition))
	d.strikeOnPostgres(command, func(p *process) { p.stop(syscall.SIGKILL) })
	check()
	d.strikeOnPostgres(command, func(p *process) {
		d.cluster.crash()
		assert.Equal(d.t, 1, p.wait(), "the command must report its failure")
	})
	check()
}

// strikeOnPostgres holds the lock that the trigger wants, and strikes when the command waits for it.
func (d *database) strikeOnPostgres(command func() *process, strike func(*process)) {
	const stalled = "SELECT pid FROM pg_locks WHERE locktype = 'advisory' AND classid = 0 AND objid = 1"
	d.use(func(db *connect.DB) {
		tx, err := db.BeginTx(d.t.Context(), nil)
		require.NoError(d.t, err)
		defer func() { _ = tx.Rollback() }()
		_, err = tx.ExecContext(d.t.Context(), "SELECT pg_advisory_xact_lock(1)")
		require.NoError(d.t, err)
		p := command()
		await(d.t, "the command stalls", func() bool {
			p.requireRunning()
			return len(d.column(stalled+" AND NOT granted")) == 1
		})
		strike(p)
	})
	await(d.t, "the command's transaction ends", func() bool { return len(d.column(stalled)) == 0 })
}

// killOnSQLite uses a trigger that writes far more than the page cache holds, and then counts for minutes. The
// growth of the log shows that it has been reached, and leaves uncommitted pages for recovery to reject.
func (d *database) killOnSQLite(table, condition string, command func() *process) {
	const ballast = 32 << 20
	d.exec(fmt.Sprintf(`
		CREATE TABLE ballast AS WITH RECURSIVE n (i) AS (VALUES (1) UNION SELECT i + 1 FROM n WHERE i < 2000) SELECT i FROM n;
		CREATE TRIGGER stall BEFORE INSERT ON %s WHEN %s BEGIN
			INSERT INTO ballast VALUES (zeroblob(%d));
			SELECT count(*) FROM ballast a, ballast b, ballast c;
		END`, table, condition, ballast))
	p := command()
	await(d.t, "the command stalls", func() bool {
		p.requireRunning()
		log, err := os.Stat(strings.TrimPrefix(d.url, "sqlite:") + "-wal")
		return err == nil && log.Size() > ballast/2
	})
	p.stop(syscall.SIGKILL)
	assert.Equal(d.t, []string{"ok"}, d.column("PRAGMA integrity_check"))
	d.exec("DROP TRIGGER stall; DROP TABLE ballast")
}
