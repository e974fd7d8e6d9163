package ports_test

import (
	"os"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestShopFileManual(t *testing.T) {
	page, err := os.ReadFile("../docs/shop-file.md")
	require.NoError(t, err)
	example := regexp.MustCompile("(?s)```json\n(.*?)```").FindSubmatch(page)
	assert.Len(t, sqliteFixture(t, string(example[1])).export().Variants, 2)
	for _, key := range regexp.MustCompile(`"(\w+)":`).FindAllStringSubmatch(everyKey, -1) {
		assert.Contains(t, string(page), "`"+key[1]+"`")
	}
}
