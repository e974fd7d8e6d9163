package dialecttest

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// Reply has assertions that return it, so that they chain.
type Reply struct {
	Status int
	Header http.Header
	Body   string

	t       *testing.T
	request string
}

// Is stops the test unless the reply has this status.
func (r Reply) Is(status int) Reply {
	r.t.Helper()
	require.Equal(r.t, status, r.Status, "%.300s: %s", r.request, r.Body)
	return r
}

// Has asserts that the body has every value of a JSON text, which is a format for args. Objects may have more
// keys, arrays must have the same length, and numbers the same spelling: 1.00 is not 1.
func (r Reply) Has(want string, args ...any) Reply {
	r.t.Helper()
	all, wanted, got := r.leaves(r.Body), r.leaves(fmt.Sprintf(want, args...)), map[string]any{}
	require.NotEmpty(r.t, wanted)
	for path := range wanted {
		if value, found := all[path]; found {
			got[path] = value
		}
	}
	assert.Equal(r.t, wanted, got, "%.300s: %s", r.request, r.Body)
	return r
}

// Text returns the string or number at a path such as ".cart.items.0.id".
func (r Reply) Text(path string) string {
	r.t.Helper()
	value := r.leaves(r.Body)[path]
	require.NotNil(r.t, value, "%s has no %s: %s", r.request, path, r.Body)
	return fmt.Sprint(value)
}

// leaves returns the scalars of a JSON text, and the lengths of its arrays, by path.
func (r Reply) leaves(text string) map[string]any {
	r.t.Helper()
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	var root any
	require.NoError(r.t, decoder.Decode(&root), text)
	leaves := map[string]any{}
	collect(leaves, "", root)
	return leaves
}

func collect(leaves map[string]any, path string, value any) {
	switch value := value.(type) {
	case map[string]any:
		for key, member := range value {
			collect(leaves, path+"."+key, member)
		}
	case []any:
		leaves[path+" length"] = len(value)
		for i, element := range value {
			collect(leaves, fmt.Sprintf("%s.%d", path, i), element)
		}
	default:
		leaves[path] = value
	}
}
