package edge

import (
	"errors"
	"io"
	"mime"
	"mime/multipart"

	"github.com/cartwright/cartwright/cart"
)

// Upload is [Call.Stream] for a file, which is the body itself or the only part of a multipart form. A form
// with more parts fails the last read, since to ignore a field could be to ignore a dry run.
func (c *Call) Upload(read func(io.Reader) error) error {
	mediaType, params, _ := mime.ParseMediaType(c.header("Content-Type"))
	if mediaType != "multipart/form-data" {
		return c.Stream(read)
	}
	return c.Stream(func(body io.Reader) error {
		form := multipart.NewReader(body, params["boundary"])
		part, err := form.NextPart()
		if err != nil {
			return notOneFile()
		}
		return read(&onlyPart{form, part})
	})
}

func notOneFile() error {
	return cart.Invalid("body", "must be a file, or a multipart form with one file and no other field: options go in the query")
}

type onlyPart struct {
	form *multipart.Reader
	part io.Reader
}

func (p *onlyPart) Read(into []byte) (int, error) {
	n, err := p.part.Read(into)
	if !errors.Is(err, io.EOF) {
		return n, err
	}
	if _, err := p.form.NextPart(); err != io.EOF { // A wrapped EOF is a form that was cut off.
		return n, notOneFile()
	}
	return n, io.EOF
}
