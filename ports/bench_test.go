package ports_test

import (
	"context"
	"database/sql"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"
	"github.com/uptrace/bun/driver/pgdriver"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/ports"
	"github.com/cartwright/cartwright/storage/connect"
	"github.com/cartwright/cartwright/storage/storagetest"
)

func repeated(count int, format, separator string) string {
	items := make([]string, count)
	for i := range items {
		items[i] = fmt.Sprintf(format, i, 100+i%5000)
	}
	return strings.Join(items, separator)
}

// manyVariants returns a shop file in which variant n has the stock n.
func manyVariants(count int) string {
	return `{"variants":[` + repeated(count, `{"id":"v%06[1]d","sku":"SKU-%06[1]d","name":"Product number %[1]d","price":%[2]d,"stock":%[1]d}`, ",") + `]}`
}

func manyRows(count int) string {
	return "id,sku,name,price,stock\n" + repeated(count, "v%06[1]d,SKU-%06[1]d,Product number %[1]d,%[2]d.00,%[1]d", "\n")
}

// BenchmarkImport fills an empty shop. Its yardstick is the database writing the same rows, ready made, to the
// same tables: with COPY on PostgreSQL, and with long INSERTs in one transaction on SQLite.
func BenchmarkImport(b *testing.B) {
	databases := map[string]func(testing.TB, ...connect.Option) *storagetest.DB{"sqlite": storagetest.SQLite, "postgres": storagetest.Postgres}
	formats := map[string]func(int) string{"json": manyVariants, "csv": manyRows}
	for _, database := range []string{"sqlite", "postgres"} {
		for _, format := range []string{"json", "csv"} {
			for _, count := range []int{10_000, 100_000} {
				b.Run(fmt.Sprint(database, "/", format, "/", count), func(b *testing.B) {
					file := formats[format](count)
					var bulk time.Duration
					b.ReportAllocs()
					for b.Loop() {
						b.StopTimer()
						bulk += bulkInsert(b, databases[database](b), count)
						shop := ports.NewShop(databases[database](b).Store)
						b.StartTimer()
						report, err := shop.Import(b.Context(), strings.NewReader(file), ports.ImportOptions{})
						require.NoError(b, err)
						require.Equal(b, count, report.New)
					}
					b.ReportMetric(float64(b.Elapsed())/float64(bulk), "times-bulk")
				})
			}
		}
	}
}

func bulkInsert(b *testing.B, db *storagetest.DB, count int) time.Duration {
	const document = `{"id":"v%06[1]d","sku":"SKU-%06[1]d","name":"Product number %[1]d","price":%[2]d}`
	if strings.HasPrefix(db.URL, "postgres") {
		return bulkCopy(b, db.URL, map[string]string{
			"cart_shop_entities": repeated(count, "default\tvariants\tv%06[1]d\t1\t"+document, "\n"),
			"cart_stock":         repeated(count, "default\tv%06[1]d\t%[2]d\tf", "\n"),
		})
	}
	var statements []string
	for table, format := range map[string]string{
		"cart_shop_entities": `('default','variants','v%06[1]d',1,'` + document + `')`,
		"cart_stock":         `('default','v%06[1]d',%[2]d,false)`,
	} {
		for rows := range slices.Chunk(strings.Split(repeated(count, format, "\n"), "\n"), 2000) {
			statements = append(statements, "INSERT INTO "+table+" VALUES "+strings.Join(rows, ","))
		}
	}
	start := time.Now()
	require.NoError(b, db.RunInTx(b.Context(), nil, func(ctx context.Context, tx bun.Tx) error {
		for _, statement := range statements {
			if _, err := tx.Tx.ExecContext(ctx, statement); err != nil {
				return err
			}
		}
		return nil
	}))
	return time.Since(start)
}

func bulkCopy(b *testing.B, url string, tables map[string]string) time.Duration {
	db := bun.NewDB(sql.OpenDB(pgdriver.NewConnector(pgdriver.WithDSN(url))), pgdialect.New())
	defer func() { _ = db.Close() }()
	conn, err := db.Conn(b.Context())
	require.NoError(b, err)
	defer func() { _ = conn.Close() }()
	start := time.Now()
	for table, rows := range tables {
		_, err := pgdriver.CopyFrom(b.Context(), conn, strings.NewReader(rows), "COPY "+table+" FROM STDIN")
		require.NoError(b, err)
	}
	return time.Since(start)
}

// BenchmarkPorts asks for five variants and a coupon, in a small shop and a large one.
func BenchmarkPorts(b *testing.B) {
	for _, size := range []struct{ variants, coupons int }{{200, 2}, {100_000, 10_000}} {
		b.Run(fmt.Sprintf("%d variants, %d coupons", size.variants, size.coupons), func(b *testing.B) {
			ctx, store := b.Context(), storagetest.SQLite(b).Store
			coupons := `{"discounts":[` + repeated(size.coupons, `{"id":"d%[1]d","code":"C%[1]d","discountType":"FIXED","value":%[2]d}`, ",") + `]}`
			for _, file := range []string{manyVariants(size.variants), coupons} {
				_, err := ports.NewShop(store).Import(ctx, strings.NewReader(file), ports.ImportOptions{})
				require.NoError(b, err)
			}
			ids := strings.Split(repeated(size.variants, "v%06[1]d", " "), " ")
			before, shop, scope := liveHeap(), ports.NewShop(store), cart.Scope{Now: noon}
			_, err := shop.Tenant(ctx, scope)
			require.NoError(b, err)
			held := liveHeap() - before
			b.ReportAllocs()
			for i := 0; b.Loop(); i = (i + 7919) % (len(ids) - 5) {
				variants, _ := shop.Variants(ctx, cart.CatalogRequest{Scope: scope, VariantIDs: ids[i : i+5]})
				discounts, _ := shop.Discounts(ctx, cart.DiscountRequest{Scope: scope, Codes: []string{"C1"}})
				if len(variants) != 5 || len(discounts.Coupons) != 1 {
					b.Fatal("wrong answer")
				}
			}
			b.ReportMetric(held/(1<<20), "MiB-held")
		})
	}
}

func liveHeap() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}
