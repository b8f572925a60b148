package manual

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/mvc/mvc"
)

var (
	firstCell = regexp.MustCompile("(?m)^\\| (`[^|]*)\\|")
	qualified = regexp.MustCompile(`\b(\w+)\.([A-Z]\w*)`)
)

// entries returns the names that begin the rows of a page's tables: `name`, or
// `name:"example"`.
func (p page) entries() []string {
	names := captures(codeSpan, strings.Join(captures(firstCell, p.prose()), "\n"))
	for i, name := range names {
		names[i], _, _ = strings.Cut(name, ":")
	}
	return names
}

// wantEntries compares both ways, so it also fails if the search of the source
// stops finding names.
func wantEntries(t *testing.T, name string, inLibrary []string) {
	t.Helper()
	inPage := readPage(t, name).entries()
	if missing := without(inLibrary, inPage); len(missing) > 0 {
		t.Errorf("%s has no entry for %q", name, missing)
	}
	if stale := without(inPage, inLibrary); len(stale) > 0 {
		t.Errorf("%s has entries for %q, which were not found in the library", name, stale)
	}
}

func without(list, others []string) []string {
	sorted := slices.Compact(slices.Sorted(slices.Values(list)))
	return slices.DeleteFunc(sorted, func(s string) bool { return slices.Contains(others, s) })
}

func TestEachConfigFieldHasAnEntry(t *testing.T) {
	var fields []string
	for field := range reflect.TypeFor[mvc.Config]().Fields() {
		fields = append(fields, field.Name)
	}
	wantEntries(t, "docs/config.md", fields)
}

func TestAgainstTheSource(t *testing.T) {
	lib := loadLibrary(t)
	t.Run("each tag has an entry", func(t *testing.T) {
		// Other libraries' tags are read only to warn of them, and are not listed as ours.
		own := without(lib.tags(), []string{"binding", "protobuf", "protobuf_oneof", "time_format"})
		// The library asks gorilla/schema's decoder for its key, so the source does not have it.
		wantEntries(t, "docs/tags.md", append(own, "schema"))
	})
	t.Run("each status and code has an entry", func(t *testing.T) {
		wantEntries(t, "docs/errors.md", slices.Concat(lib.statuses(), lib.codes(), lib.rules()))
	})
	t.Run("each name in the prose exists", func(t *testing.T) {
		for _, p := range pages(t) {
			for _, name := range qualified.FindAllStringSubmatch(p.prose(), -1) {
				if lib.lacks(name[1], name[2]) {
					t.Errorf("%s speaks of %s, which the library does not have", p.name, name[0])
				}
			}
		}
	})
}

// owners are the words that the manual puts before a member of one of mvc's types.
var owners = map[string]string{"x": "Exchange", "app": "App", "Config": "Config", "Session": "Session"}

// lacks reports whether qualifier is a package or a type of the library's that has no such name.
func (lib *library) lacks(qualifier, name string) bool {
	if owner, ok := owners[qualifier]; ok {
		member, _, _ := types.LookupFieldOrMethod(lib.public["mvc"].Scope().Lookup(owner).Type(), true, nil, name)
		return member == nil
	}
	pkg, ok := lib.public[qualifier]
	return ok && pkg.Scope().Lookup(name) == nil
}

// tags returns the keys that the library looks up in a struct tag, those in the
// table of route tags, and those in its lists of allowed keys, which are named Sources or somethingTags.
func (lib *library) tags() []string {
	var keys []string
	each(lib, func(call *ast.CallExpr) {
		operands := make([]types.Type, len(call.Args))
		for i, arg := range call.Args {
			operands[i] = lib.TypeOf(arg)
		}
		isAddonTag := false
		if selector, ok := call.Fun.(*ast.SelectorExpr); ok {
			isAddonTag = selector.Sel.Name == "LookupTag" || selector.Sel.Name == "Tag"
			if f, ok := lib.Uses[selector.Sel].(*types.Func); ok && f.Signature().Recv() != nil {
				operands = append(operands, f.Signature().Recv().Type())
			}
		}
		if isAddonTag || slices.ContainsFunc(operands, isTag) {
			keys = append(keys, lib.texts(call.Args...)...)
		}
	})
	lib.eachGlobal(func(o types.Object, value ast.Expr) {
		if o.Name() == "Sources" || strings.HasSuffix(o.Name(), "Tags") {
			keys = append(keys, lib.members(value)...)
		}
	})
	each(lib, func(row *ast.CompositeLit) {
		if t := lib.TypeOf(row); t == nil || t.String() != module+"/internal/plan.RouteTag" {
			return
		}
		for _, element := range row.Elts {
			if pair := element.(*ast.KeyValueExpr); pair.Key.(*ast.Ident).Name == "Key" {
				keys = append(keys, lib.texts(pair.Value)...)
			}
		}
	})
	// Some of those calls also take the words of a message.
	return slices.DeleteFunc(keys, func(key string) bool { return !token.IsIdentifier(key) && !token.IsKeyword(key) })
}

func isTag(t types.Type) bool {
	return t != nil && (t.String() == "reflect.StructTag" || t.String() == module+"/internal/tags.Set")
}

// statuses returns those from 400 up among the constants named StatusSomething
// that the library uses. Those in package openapi only describe users' responses.
func (lib *library) statuses() []string {
	var list []string
	each(lib, func(file *ast.File) {
		if file.Name.Name == "openapi" {
			return
		}
		for node := range ast.Preorder(file) {
			id, _ := node.(*ast.Ident)
			if c, ok := lib.Uses[id].(*types.Const); ok && strings.HasPrefix(c.Name(), "Status") {
				if status, _ := constant.Int64Val(constant.ToInt(c.Val())); status >= 400 {
					list = append(list, strconv.FormatInt(status, 10))
				}
			}
		}
	})
	return list
}

// codes returns the constants that the library gives to a field named Code or code.
func (lib *library) codes() []string {
	var list []string
	each(lib, func(pair *ast.KeyValueExpr) {
		if key, ok := pair.Key.(*ast.Ident); ok && strings.EqualFold(key.Name, "code") {
			list = append(list, lib.texts(pair.Value)...)
		}
	})
	return list
}

// rules returns what a validate tag may name, since a broken rule's name is its
// code. The omit keywords cannot be broken, and endkeys only closes keys.
func (lib *library) rules() []string {
	var list []string
	lib.eachGlobal(func(o types.Object, value ast.Expr) {
		if o.Pkg().Name() == "validate" && slices.Contains([]string{"catalog", "formats", "conditions", "keywords"}, o.Name()) {
			list = append(list, lib.members(value)...)
		}
	})
	return slices.DeleteFunc(list, func(name string) bool { return strings.HasPrefix(name, "omit") || name == "endkeys" })
}
