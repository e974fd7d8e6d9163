package table_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/ports/internal/table"
)

func TestTableAgreesWithAMap(t *testing.T) {
	const keys = 1500
	random := rand.New(rand.NewPCG(1, 2))
	var current table.Table
	model := map[string]string{}
	for round, size := range []int{0, 1, 1, keys, 3, 700, 1, keys, keys, 40, 300, 2} {
		earlier, earlierModel := current, maps.Clone(model)
		var changes []table.Entry
		for _, n := range random.Perm(keys)[:size] {
			change := table.Entry{Key: fmt.Sprint(n), Value: fmt.Sprint("round ", round)}
			model[change.Key] = change.Value
			if round == 8 || random.IntN(3) == 0 {
				change.Value = ""
				delete(model, change.Key)
			}
			changes = append(changes, change)
		}
		current = current.With(changes)
		requireSame(t, model, current, keys)
		requireSame(t, earlierModel, earlier, keys)
	}
}

func requireSame(t *testing.T, model map[string]string, got table.Table, keys int) {
	require.Equal(t, len(model), got.Len())
	for n := -1; n <= keys; n++ {
		require.Equal(t, model[fmt.Sprint(n)], got.Get(fmt.Sprint(n)))
	}
	for _, prefix := range []string{"", "1", "49", "999", "x"} {
		var want, scanned []string
		for _, key := range slices.Sorted(maps.Keys(model)) {
			if strings.HasPrefix(key, prefix) {
				want = append(want, key+"="+model[key])
			}
		}
		for key, value := range got.Scan(prefix) {
			scanned = append(scanned, key+"="+value)
		}
		require.Equal(t, want, scanned)
	}
}
