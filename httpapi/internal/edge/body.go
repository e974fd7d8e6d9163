package edge

import (
	"bytes"
	"errors"
	"io"
	"net/http"
	"os"

	"github.com/cartwright/cartwright/cart"
)

// Decode reads the body as JSON into each target. An empty body changes none, unknown keys are ignored, and
// keys match in any letter case. A refusal names the field.
func (c *Call) Decode(targets ...any) error {
	buffer := c.server.buffer()
	defer c.server.recycle(buffer)
	if err := c.readBody(buffer); err != nil {
		return err
	}
	raw := bytes.Trim(buffer.Bytes(), " \t\r\n")
	if len(raw) == 0 {
		return nil
	}
	for _, target := range targets {
		if err := decodeJSON(raw, target); err != nil {
			return err
		}
	}
	return nil
}

// Form reads the body as URL-encoded fields.
func (c *Call) Form() *Values {
	var buffer bytes.Buffer
	if err := c.readBody(&buffer); err != nil {
		return &Values{err: err}
	}
	return parseValues("body", buffer.String())
}

// Stream gives read the body, within the route's limits of size and time. If the body itself was the
// trouble, the error says so, whatever read made of it.
func (c *Call) Stream(read func(io.Reader) error) error {
	limit := c.bounds().BodyBytes
	if c.Request.ContentLength > limit {
		return tooLarge(limit)
	}
	if c.Request.Body == nil || c.Request.Body == http.NoBody {
		return read(http.NoBody)
	}
	// A context does not interrupt a read, so a client that stops sending would keep its place in flight.
	deadline, _ := c.Context().Deadline()
	_ = http.NewResponseController(c.writer).SetReadDeadline(deadline) // A host's wrapper may not allow it.

	body := watchedReader{Reader: http.MaxBytesReader(c.writer, c.Request.Body, limit)}
	err := read(&body)
	if body.err == nil {
		return err
	}
	if _, over := errors.AsType[*http.MaxBytesError](body.err); over {
		return tooLarge(limit)
	}
	if errors.Is(body.err, os.ErrDeadlineExceeded) {
		return Errorf(ErrRequestTimeout, "The body did not arrive within %s.", c.bounds().Timeout)
	}
	return &cart.Error{Code: ErrBadRequest, Message: "The body was cut short.", Cause: body.err}
}

func (c *Call) readBody(buffer *bytes.Buffer) error {
	return c.Stream(func(body io.Reader) error {
		_, err := buffer.ReadFrom(body)
		return err
	})
}

func tooLarge(limit int64) error {
	refusal := cart.Invalid("body", "must not pass the limit of %d bytes", limit)
	refusal.Code, refusal.Details.Limit = ErrTooLarge, limit
	return refusal
}

// watchedReader remembers why a read failed.
type watchedReader struct {
	io.Reader
	err error
}

func (r *watchedReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		r.err = err
	}
	return n, err
}
