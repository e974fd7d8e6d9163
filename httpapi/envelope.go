package httpapi

import (
	"net/http"
	"strings"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi/internal/edge"
)

// envelope wraps every reply that has a body.
type envelope struct {
	Data       any    `json:"data"`
	Message    string `json:"message"`
	StatusCode int    `json:"statusCode"`
	Metadata   any    `json:"metadata,omitempty"`

	ErrorCode cart.Code         `json:"errorCode,omitempty"`
	Details   cart.ErrorDetails `json:"details,omitzero"`
	Errors    []cart.FieldError `json:"errors,omitempty"`
}

func success(status int, data, metadata any) edge.Reply {
	return edge.Reply{Status: status, Body: &envelope{Data: data, Message: "Success", StatusCode: status, Metadata: metadata}}
}

// ok answers 200 with data, unless there is an error.
func ok[T any](data T, err error) (edge.Reply, error) {
	if err != nil {
		return edge.Reply{}, err
	}
	return success(http.StatusOK, data, nil), nil
}

func noContent(err error) (edge.Reply, error) { return edge.Reply{Status: http.StatusNoContent}, err }

type pageMetadata struct {
	Total   int  `json:"total"`
	Limit   int  `json:"limit"`
	Offset  int  `json:"offset"`
	HasMore bool `json:"hasMore"`
}

// paged answers with items, which are the page's as they go on the wire.
func paged[T any](page cart.Page[T], items any) edge.Reply {
	return success(http.StatusOK, items, pageMetadata{page.Total, page.Limit, page.Offset, page.HasMore()})
}

func refuse(c *edge.Call, failure edge.Failure) edge.Reply {
	if strings.HasPrefix(c.Request.URL.Path, "/store/") {
		offerToken(c, failure.CartToken)
	}
	return edge.Reply{Status: failure.Status, Body: &envelope{
		Message: failure.Message, StatusCode: failure.Status,
		ErrorCode: failure.Code, Details: failure.Details, Errors: failure.Fields,
	}}
}

// offerToken sets the reply's x-cart-token, unless it is set already. Without a token it echoes the
// request's, because clients store whatever the last reply says.
func offerToken(c *edge.Call, token string) {
	if token == "" {
		if token = c.Request.Header.Get(edge.HeaderCartToken); !cart.ValidText(token) {
			return
		}
	}
	if header := c.ReplyHeader(); token != "" && header[edge.HeaderCartToken] == nil {
		header[edge.HeaderCartToken] = []string{token}
	}
}

// keepToken stops a list's own token from displacing the one that the client holds.
func keepToken(c *edge.Call) { offerToken(c, "") }
