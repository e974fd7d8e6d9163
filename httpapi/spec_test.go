package httpapi_test

import (
	_ "embed"
	"encoding/json"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"github.com/stretchr/testify/assert"
)

//go:embed openapi.json
var specText string

// spec is the OpenAPI document, ready to check exchanges against.
type spec struct {
	operations []*operation
	parameters map[string]parameter
	responses  map[string]response

	mu sync.Mutex
	// replies is stricter than the document: it refuses any field that is not described.
	requests, replies *jsonschema.Compiler
}

type operation struct {
	OperationID string
	Security    []map[string][]string
	Parameters  []parameter
	RequestBody *struct{ Required bool }
	Responses   map[string]response

	method, path, pointer string
	pattern               *regexp.Regexp
}

type parameter struct {
	Ref      string `json:"$ref"`
	Name, In string
}

type response struct {
	Ref         string `json:"$ref"`
	Description string
	Headers     map[string]json.RawMessage
	Content     map[string]json.RawMessage
}

const jsonSchema = "/content/application~1json/schema"

var pathParameter = regexp.MustCompile(`\{(\w+)\}`)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func decodeAs[T any](raw []byte) T {
	value := new(T)
	return *must(value, json.Unmarshal(raw, value))
}

var theSpec = sync.OnceValue(func() *spec {
	document := decodeAs[struct {
		Paths      map[string]map[string]json.RawMessage
		Components struct {
			Parameters map[string]parameter
			Responses  map[string]response
		}
	}]([]byte(specText))
	s := &spec{parameters: document.Components.Parameters, responses: document.Components.Responses}
	s.requests = compilerOf(must(parseJSON(specText)))
	s.replies = compilerOf(closed(must(parseJSON(specText)), "", ""))
	for path, item := range document.Paths {
		for method, raw := range item {
			if method != "parameters" {
				s.add(strings.ToUpper(method), path, decodeAs[*operation](raw), item["parameters"])
			}
		}
	}
	slices.SortFunc(s.operations, func(a, b *operation) int { return strings.Compare(a.name(), b.name()) })
	return s
})

func (s *spec) add(method, path string, op *operation, shared json.RawMessage) {
	op.method, op.path = method, path
	op.pointer = "#/paths/" + url.PathEscape(strings.ReplaceAll(path, "/", "~1")) + "/" + strings.ToLower(method)
	op.pattern = regexp.MustCompile("^" + prefix + pathParameter.ReplaceAllString(path, "[^/]+") + "$")
	if shared != nil {
		op.Parameters = append(op.Parameters, decodeAs[[]parameter](shared)...)
	}
	for i, p := range op.Parameters {
		if p.Ref != "" {
			op.Parameters[i] = s.parameters[strings.TrimPrefix(p.Ref, "#/components/parameters/")]
		}
	}
	s.operations = append(s.operations, op)
}

func compilerOf(document any) *jsonschema.Compiler {
	compiler := jsonschema.NewCompiler()
	compiler.DefaultDraft(jsonschema.Draft2020)
	compiler.AssertFormat()
	return must(compiler, compiler.AddResource("mem:openapi.json", document))
}

// closed refuses undescribed fields wherever a schema is used whole, and not as a base for another.
func closed(node any, key, parentKey string) any {
	switch node := node.(type) {
	case []any:
		for _, item := range node {
			closed(item, key, parentKey)
		}
	case map[string]any:
		for childKey, child := range node {
			closed(child, childKey, key)
		}
		ref, _ := node["$ref"].(string)
		if (node["properties"] != nil || strings.Contains(ref, "/schemas/")) && key != "allOf" && parentKey != "schemas" {
			node["unevaluatedProperties"] = false
		}
	}
	return node
}

func (s *spec) validate(compiler *jsonschema.Compiler, pointer string, value any) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	schema, err := compiler.Compile("mem:openapi.json" + pointer)
	if err != nil {
		return err
	}
	return schema.Validate(value)
}

func (s *spec) find(req *http.Request) *operation {
	for _, op := range s.operations {
		if op.method == req.Method && op.pattern.MatchString(req.URL.EscapedPath()) {
			return op
		}
	}
	return nil
}

// under returns the operations whose path starts with any of the roots.
func (s *spec) under(roots ...string) []*operation {
	return slices.DeleteFunc(slices.Clone(s.operations), func(op *operation) bool {
		return !slices.ContainsFunc(roots, func(root string) bool { return strings.HasPrefix(op.path, root) })
	})
}

func (op *operation) name() string { return op.method + " " + op.path }

func (op *operation) takes(in, name string) bool {
	return slices.ContainsFunc(op.Parameters, func(p parameter) bool { return p.In == in && strings.EqualFold(p.Name, name) })
}

// checkRequest asserts that the document allows a request that the server took.
func (op *operation) checkRequest(t *testing.T, req *http.Request, body string) {
	t.Helper()
	for name := range req.URL.Query() {
		assert.True(t, op.takes("query", name), "%s does not describe ?%s", op.name(), name)
	}
	for _, name := range []string{"x-tenant", "x-platform", "x-price-list", "x-cart-version", "Idempotency-Key"} {
		assert.True(t, req.Header.Get(name) == "" || op.takes("header", name), "%s does not describe %s", op.name(), name)
	}
	if body == "" {
		assert.False(t, op.RequestBody != nil && op.RequestBody.Required, "%s is said to need a body", op.name())
	} else if mediaType, _, _ := strings.Cut(req.Header.Get("Content-Type"), ";"); mediaType != "text/csv" && mediaType != "multipart/form-data" {
		s := theSpec()
		assert.NoError(t, s.validate(s.requests, op.pointer+"/requestBody"+jsonSchema, must(parseJSON(body))), op.name())
	}
}

// checkReply asserts that the document describes a reply: its status, token header, error code and every field.
func (op *operation) checkReply(r *reply) {
	r.t.Helper()
	s, status := theSpec(), strconv.Itoa(r.status)
	listed, found := op.Responses[status]
	if !found && r.status >= 400 {
		listed = op.Responses["default"]
	}
	described, pointer := listed, op.pointer+"/responses/"+status
	if listed.Ref != "" {
		described, pointer = s.responses[strings.TrimPrefix(listed.Ref, "#/components/responses/")], listed.Ref
	}
	if !assert.NotEmpty(r.t, described.Description, "%s does not describe status %d", op.name(), r.status) {
		return
	}
	if described.Content == nil {
		assert.Empty(r.t, r.raw, r.request)
		return
	}
	assert.NoError(r.t, s.validate(s.replies, pointer+jsonSchema, r.json), "%s: %.2000s", r.request, r.raw)
	assert.Equal(r.t, strconv.Itoa(len(r.raw)), r.header.Get("Content-Length"), r.request)
	assert.Equal(r.t, "application/json; charset=utf-8", r.header.Get("Content-Type"), r.request)
	if r.status < 400 {
		assert.Equal(r.t, described.Headers["x-cart-token"] != nil, r.header.Get("x-cart-token") != "", "%s: x-cart-token", r.request)
		return
	}
	object, _ := r.json.(map[string]any)
	codes := strings.FieldsFunc(listed.Description+" "+described.Description, func(r rune) bool { return strings.ContainsRune(" ,;.", r) })
	assert.Contains(r.t, codes, object["errorCode"], "%s does not list this code", op.name())
}
