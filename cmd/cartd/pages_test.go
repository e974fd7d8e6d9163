package main_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestConsoleIsAlwaysServedAndTheShopOnlyInTheDemo(t *testing.T) {
	t.Parallel()
	plain, demo := newInstall(t).serve(), newInstall(t).serve("--demo")
	for _, path := range []string{"/console/", "/console"} {
		assert.Contains(t, plain.call("GET "+path, "").body, "console/main.js", path)
	}
	for _, path := range []string{"/shop/", "/shop", "/"} {
		assert.Contains(t, demo.call("GET "+path, "").body, "shop/main.js", path)
		assert.Equal(t, http.StatusNotFound, plain.call("GET "+path, "").status, path)
	}
	assert.Equal(t, http.StatusOK, demo.call("POST /shop/backend/sign-in", `{"name": "Ann"}`).status)
	assert.Equal(t, http.StatusNotFound, plain.call("POST /shop/backend/sign-in", `{"name": "Ann"}`).status)
}
