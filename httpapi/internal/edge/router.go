package edge

import (
	"fmt"
	"net/http"
	"strings"

	"github.com/julienschmidt/httprouter"

	"github.com/cartwright/cartwright/cart"
)

// Methods returns the methods that a route may have.
func Methods() []string {
	return []string{http.MethodGet, http.MethodHead, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete}
}

func (s *Server) register(api *API, route *Route) (err error) {
	defer func() { // httprouter reports a clash by panicking
		if clash := recover(); clash != nil {
			err = fmt.Errorf("route %s %s: %v", route.Method, route.Path, clash)
		}
	}()
	handle := func(w http.ResponseWriter, r *http.Request, params httprouter.Params) {
		s.serve(&Call{Request: r, server: s, api: api, route: route, writer: w, params: params})
	}
	s.router.Handle(route.Method, route.Path, handle)
	if route.Class == Public && route.Method == http.MethodGet {
		s.router.Handle(http.MethodHead, route.Path, handle)
	}
	return nil
}

// ServeHTTP uses the router only to look routes up. Its own ServeHTTP would decode %2F before matching, and
// redirect an unclean path to a route that does something else.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	path := routingPath(r)
	if handle, params, _ := s.router.Lookup(r.Method, path); handle != nil {
		handle(w, r, params)
		return
	}
	unknown := &Route{Class: Public, Handle: func(c *Call) (Reply, error) { return Reply{}, s.noRoute(c, path) }}
	s.serve(&Call{Request: r, server: s, api: s.owner(path), route: unknown, writer: w})
}

// routingPath returns a path in which every slash is a separator. RawPath is empty only where Path is one.
func routingPath(r *http.Request) string {
	if r.URL.RawPath != "" {
		return r.URL.RawPath
	}
	return r.URL.Path
}

func (s *Server) noRoute(c *Call, path string) error {
	var allowed []string
	for _, method := range Methods() {
		if handle, _, _ := s.router.Lookup(method, path); handle != nil {
			allowed = append(allowed, method)
		}
	}
	if allowed == nil {
		return Errorf(cart.ErrNotFound, "There is no such route.")
	}
	allow := strings.Join(allowed, ", ")
	c.ReplyHeader().Set("Allow", allow)
	return Errorf(ErrMethodNotAllowed, "This route takes only %s.", allow)
}

func (s *Server) owner(path string) *API {
	for i, api := range s.apis {
		for _, root := range api.Roots {
			if path == root || strings.HasPrefix(path, root+"/") {
				return &s.apis[i]
			}
		}
	}
	return &s.apis[0]
}
