package console_test

import (
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"

	"github.com/cartwright/cartwright/httpapi"
	"github.com/cartwright/cartwright/httpapi/console"
)

func ExampleNew() {
	rest := http.NewServeMux() // the host's other routes, with the cart's API at /api

	pages, err := console.New(console.Config{APIPath: "/api"})
	if err != nil {
		log.Fatal(err)
	}
	site := httpapi.Mount("/back-office", pages, rest)

	reply := httptest.NewRecorder()
	site.ServeHTTP(reply, httptest.NewRequest(http.MethodGet, "/back-office/", nil))
	fmt.Println(reply.Code, reply.Header().Get("Content-Type"))
	// Output: 200 text/html; charset=utf-8
}
