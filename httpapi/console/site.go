package console

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"fmt"
	"html"
	"io/fs"
	"net/http"
	"path"
	"strings"
	"time"
)

//go:embed assets
var assets embed.FS

// policy allows no inline script or style, no eval and no string that becomes markup. Only a product's picture
// may come from another host.
const policy = "default-src 'none'; script-src 'self'; style-src 'self'; font-src 'self'; connect-src 'self'; " +
	"img-src 'self' http: https:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; " +
	"require-trusted-types-for 'script'; trusted-types 'none'"

// site is the files of one page and of all that it loads, by path.
type site map[string]file

type file struct {
	content           []byte
	contentType, etag string
}

func newSite(name string, config Config) (http.Handler, error) {
	api, err := config.apiBase()
	if err != nil {
		return nil, err
	}
	page, err := assets.ReadFile("assets/" + name + ".html")
	if err != nil {
		return nil, err
	}
	page = bytes.Replace(page, []byte("{{api}}"), []byte(html.EscapeString(api)), 1)
	s := site{"/": newFile(page, "text/html; charset=utf-8")}
	for _, folder := range []string{name, "lib", "third_party"} {
		if err := s.addFolder("assets/" + folder); err != nil {
			return nil, err
		}
	}
	return s, nil
}

func (s site) addFolder(folder string) error {
	return fs.WalkDir(assets, folder, func(name string, _ fs.DirEntry, err error) error {
		contentType := contentTypeOf(name)
		if err != nil || contentType == "" {
			return err
		}
		content, err := assets.ReadFile(name)
		s[strings.TrimPrefix(name, "assets")] = newFile(content, contentType)
		return err
	})
}

func newFile(content []byte, contentType string) file {
	sum := sha256.Sum256(content)
	return file{content, contentType, fmt.Sprintf(`"%x"`, sum[:12])}
}

// contentTypeOf returns "" for what is not served. Package mime would ask the operating system, and a browser
// refuses a module of the wrong type.
func contentTypeOf(name string) string {
	switch path.Ext(name) {
	case ".js":
		return "text/javascript; charset=utf-8"
	case ".css":
		return "text/css; charset=utf-8"
	case ".txt":
		return "text/plain; charset=utf-8"
	case ".svg":
		return "image/svg+xml"
	case ".woff2":
		return "font/woff2"
	default:
		return ""
	}
}

func (s site) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	header.Set("Content-Security-Policy", policy)
	header.Set("Referrer-Policy", "no-referrer")
	header.Set("X-Content-Type-Options", "nosniff")

	// The slash is missing where a host has stripped a prefix that ends in one.
	f, found := s["/"+strings.TrimPrefix(r.URL.Path, "/")]
	switch {
	case !found:
		http.NotFound(w, r)
	case r.Method != http.MethodGet && r.Method != http.MethodHead:
		header.Set("Allow", "GET, HEAD")
		http.Error(w, "405 method not allowed", http.StatusMethodNotAllowed)
	default:
		header.Set("Content-Type", f.contentType)
		header.Set("Cache-Control", "no-cache")
		header.Set("ETag", f.etag)
		http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(f.content))
	}
}
