package httpapi_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi"
	"github.com/cartwright/cartwright/storage/storagetest"
)

func TestOpenAPIDescribesExactlyTheRoutes(t *testing.T) {
	c := serve(t, storagetest.SQLite(t))
	assert.Equal(t, specText, c.do("GET /openapi.json").is(200).raw)

	var described, ids []string
	for _, op := range theSpec().operations {
		described = append(described, pathParameter.ReplaceAllString(op.name(), ":$1"))
		assert.NotContains(t, ids, op.OperationID)
		ids = append(ids, op.OperationID)
		for _, match := range pathParameter.FindAllStringSubmatch(op.path, -1) {
			assert.True(t, op.takes("path", match[1]), "%s does not describe %s", op.name(), match[0])
		}
		assert.False(t, slices.Contains(op.Parameters, parameter{}), "%s refers to an unknown parameter", op.name())
	}
	assert.ElementsMatch(t, httpapi.NativeRoutes(c.config), described)
}

func TestOpenAPIListsEveryEventType(t *testing.T) {
	s := theSpec()
	for _, eventType := range cart.EventTypes() {
		assert.NoError(t, s.validate(s.replies, "#/components/schemas/EventType", string(eventType)))
	}
}

func TestReplyCheckRefusesWhatIsNotDescribed(t *testing.T) {
	s := theSpec()
	check := func(data string) error {
		body := must(parseJSON(`{"message":"Success","statusCode":200,"data":` + data + `}`))
		return s.validate(s.replies, "#/components/responses/Released"+jsonSchema, body)
	}
	require.NoError(t, check(`{"releasedBatches":1}`))
	for _, data := range []string{`{}`, `{"releasedBatches":"1"}`, `{"releasedBatches":1,"extra":2}`, `{"releasedBatches":1},"extra":2`} {
		assert.Error(t, check(data), data)
	}
}
