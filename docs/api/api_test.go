// Package api_test holds the exported API to the listing in this folder.
package api_test

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const (
	module  = "github.com/cartwright/cartwright"
	listing = "exported.txt"
)

var update = flag.Bool("update", false, "add new names to "+listing)

func TestTheExportedAPIOnlyGrows(t *testing.T) {
	file, err := os.ReadFile(listing)
	require.NoError(t, err)
	promised, present := strings.FieldsFunc(string(file), func(r rune) bool { return r == '\n' || r == '\r' }), exportedAPI(t)

	require.Empty(t, missingFrom(present, promised), "these were removed or changed, which breaks programs that use them")
	if *update {
		require.NoError(t, os.WriteFile(listing, []byte(strings.Join(present, "\n")+"\n"), 0o644))
		return
	}
	assert.Empty(t, missingFrom(promised, present), "these are new; to promise them for good, run: go test ./docs/api -update")
}

func TestAHostLinksOnlyWhatItUses(t *testing.T) {
	var outside []string
	for _, pkg := range goList(t, module+"/cart", module+"/storage") {
		if pkg.Module.Path != "" && pkg.Module.Path != module {
			outside = append(outside, pkg.ImportPath)
		}
	}
	require.Contains(t, outside, "github.com/uptrace/bun")
	for _, unwanted := range []string{"sqlite", "modernc", "pgdriver", "pgx", "httprouter", "jwt", "kong", "prometheus", "cron", "testify"} {
		assert.NotContains(t, strings.Join(outside, " "), unwanted)
	}
}

func missingFrom(list, wanted []string) []string {
	return slices.DeleteFunc(slices.Clone(wanted), func(line string) bool { return slices.Contains(list, line) })
}

type listedPackage struct {
	ImportPath, Name, Export string
	Module                   struct{ Path string }
}

// goList returns the packages and all that they import, compiled.
func goList(t *testing.T, patterns ...string) (packages []listedPackage) {
	t.Helper()
	list := exec.CommandContext(t.Context(), "go", append([]string{"list", "-deps", "-export", "-json=ImportPath,Name,Export,Module"}, patterns...)...)
	list.Stderr = os.Stderr
	out, err := list.Output()
	require.NoError(t, err)
	for decoder := json.NewDecoder(bytes.NewReader(out)); decoder.More(); {
		var pkg listedPackage
		require.NoError(t, decoder.Decode(&pkg))
		packages = append(packages, pkg)
	}
	return packages
}

// exportedAPI has a sorted line for each thing that a program outside the module can depend on.
func exportedAPI(t *testing.T) (lines []string) {
	t.Helper()
	packages, exports := goList(t, module+"/..."), map[string]string{}
	for _, pkg := range packages {
		exports[pkg.ImportPath] = pkg.Export
	}
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })
	for _, listed := range packages {
		name, ours := strings.CutPrefix(listed.ImportPath, module+"/")
		if !ours || listed.Name == "main" || listed.Export == "" || strings.Contains(name, "/internal") {
			continue
		}
		pkg, err := compiled.Import(listed.ImportPath)
		require.NoError(t, err)
		d := describer{pkg: pkg, prefix: name}
		for _, name := range pkg.Scope().Names() {
			d.object(pkg.Scope().Lookup(name))
		}
		lines = append(lines, d.lines...)
	}
	slices.Sort(lines)
	return lines
}

type describer struct {
	pkg    *types.Package
	prefix string
	lines  []string
}

func (d *describer) add(format string, args ...any) {
	d.lines = append(d.lines, strings.TrimSpace(d.prefix+": "+fmt.Sprintf(format, args...)))
}

func (d *describer) object(object types.Object) {
	if !object.Exported() {
		return
	}
	switch object := object.(type) {
	case *types.Const:
		d.add("const %s %s = %s", object.Name(), d.typeName(object.Type()), object.Val().ExactString())
	case *types.Var:
		d.add("var %s %s", object.Name(), d.typeName(object.Type()))
	case *types.Func:
		d.add("func %s%s", object.Name(), d.signature(object.Signature()))
	case *types.TypeName:
		d.namedType(object.Name(), object.Type())
	}
}

func (d *describer) namedType(name string, named types.Type) {
	switch underlying := named.Underlying().(type) {
	case *types.Struct:
		d.add("type %s struct", name)
		for i := range underlying.NumFields() {
			if field := underlying.Field(i); field.Exported() {
				d.add("field %s.%s %s %s", name, field.Name(), d.typeName(field.Type()), underlying.Tag(i))
			}
		}
	case *types.Interface:
		// One line names every method, because a new one breaks each implementation.
		var methods []string
		for method := range underlying.Methods() {
			methods = append(methods, method.Name())
		}
		d.add("type %s interface { %s }", name, strings.Join(methods, ", "))
	default:
		d.add("type %s %s", name, d.typeName(underlying))
	}
	if !types.IsInterface(named) {
		named = types.NewPointer(named)
	}
	for method := range types.NewMethodSet(named).Methods() {
		if fn := method.Obj().(*types.Func); fn.Exported() && strings.HasPrefix(fn.Pkg().Path(), module) {
			d.add("method %s.%s%s", name, fn.Name(), d.signature(fn.Signature()))
		}
	}
}

// signature leaves out the names of parameters, which no caller depends on.
func (d *describer) signature(sig *types.Signature) string {
	list := func(tuple *types.Tuple) (names []string) {
		for variable := range tuple.Variables() {
			names = append(names, d.typeName(variable.Type()))
		}
		return names
	}
	params := list(sig.Params())
	if last := len(params) - 1; sig.Variadic() {
		params[last] = "..." + strings.TrimPrefix(params[last], "[]")
	}
	var generic string
	for param := range sig.TypeParams().TypeParams() {
		generic += fmt.Sprintf("[%s %s]", param, d.typeName(param.Constraint()))
	}
	return fmt.Sprintf("%s(%s) (%s)", generic, strings.Join(params, ", "), strings.Join(list(sig.Results()), ", "))
}

func (d *describer) typeName(t types.Type) string {
	if sig, isFunc := t.(*types.Signature); isFunc {
		return "func" + d.signature(sig)
	}
	return types.TypeString(t, func(pkg *types.Package) string {
		if pkg == d.pkg {
			return ""
		}
		return pkg.Name()
	})
}
