package edge

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"strconv"
	"time"

	"github.com/cartwright/cartwright/cart"
)

// refuse sends an error in the shape of the call's API, and returns the status to report.
func (c *Call) refuse(client context.Context, err error) (*cart.Error, int) {
	failure := FailureOf(err)
	switch failure.Status {
	case http.StatusUnauthorized:
		c.ReplyHeader().Set("WWW-Authenticate", "Bearer")
	case http.StatusServiceUnavailable:
		c.ReplyHeader().Set("Retry-After", "1")
	}
	reply := c.api.Refuse(c, failure)
	if err := c.send(reply); err != nil {
		c.writer.WriteHeader(http.StatusInternalServerError)
		return FailureOf(err).Error, http.StatusInternalServerError
	}
	if failure.Code == cart.ErrUnavailable && errors.Is(client.Err(), context.Canceled) {
		return failure.Error, statusClientLeft
	}
	return failure.Error, reply.Status
}

// send fails only if the body cannot be encoded, and has then sent nothing.
func (c *Call) send(reply Reply) error {
	if reply.Body == nil {
		c.writer.WriteHeader(reply.Status)
		return nil
	}
	body, encoded := reply.Body.([]byte)
	if !encoded {
		buffer := c.server.buffer()
		defer c.server.recycle(buffer)
		if err := json.NewEncoder(buffer).Encode(reply.Body); err != nil {
			return internalError(err)
		}
		body = buffer.Bytes()
	}
	if reply.ContentType == "" {
		reply.ContentType = "application/json; charset=utf-8"
	}
	header := c.ReplyHeader()
	header["Content-Type"] = []string{reply.ContentType}
	header["Content-Length"] = []string{strconv.Itoa(len(body))}
	if len(body) > smallReply { // A client that stops reading must not keep its place in flight.
		c.writeWithin(c.bounds().Timeout)
	}
	c.writer.WriteHeader(reply.Status)
	_, _ = c.writer.Write(body) // It fails only once the client has left.
	return nil
}

func (c *Call) writeWithin(limit time.Duration) {
	_ = http.NewResponseController(c.writer).SetWriteDeadline(time.Now().Add(limit)) // A host's wrapper may not allow it.
}

const (
	// smallReply fits in a socket's buffer, so sending it does not wait for the client.
	smallReply = 16 << 10
	// largestPooled keeps a rare large body from pinning its memory.
	largestPooled = 1 << 20
)

func (s *Server) buffer() *bytes.Buffer { return s.buffers.Get().(*bytes.Buffer) }

func (s *Server) recycle(buffer *bytes.Buffer) {
	if buffer.Cap() <= largestPooled {
		buffer.Reset()
		s.buffers.Put(buffer)
	}
}
