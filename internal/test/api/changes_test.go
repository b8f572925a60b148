package api_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"testing"
)

const released = `package shop

import "example.com/shop/internal/plan"

const Limit = 10

var ErrGone error

type Store interface{ Load(id string) (Order, error) }

type Cache interface {
	Evict(id string)
	sealed()
}

type base struct{ Note string }

func (base) Kind() string

type Order struct {
	base
	ID int ` + "`json:\"id\"`" + `
}

func (o Order) Total() int
func (o *Order) Cancel()

type Box[T any] struct{ Value T }

type Item = Order

func Open(path string, options ...func(*Order)) Store

func Wire(f *plan.Frame)

type Table struct{ Size int }

func (t *Table) Match(f *plan.Frame)
`

type importerFunc func(path string) (*types.Package, error)

func (f importerFunc) Import(path string) (*types.Package, error) { return f(path) }

func compile(path, source string) (*types.Package, error) {
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, "a.go", source, 0)
	if err != nil {
		return nil, err
	}
	config := types.Config{Importer: importerFunc(func(path string) (*types.Package, error) {
		return compile(path, "package plan; type Frame struct{}")
	})}
	return config.Check(path, fset, []*ast.File{file}, nil)
}

func TestWhichChangesBreakThePromise(t *testing.T) {
	facts := func(t *testing.T, source string) []string {
		t.Helper()
		pkg, err := compile("example.com/shop", source)
		if err != nil {
			t.Fatal(err)
		}
		list, _ := factsOf(pkg)
		return list
	}
	// broken is the beginning of a line that is lost, or "" for a compatible change.
	for name, change := range map[string]struct{ from, to, broken string }{
		"a function removed":             {"func Open(", "func open(", "func Open("},
		"a variable removed":             {"var ErrGone error", "", "var ErrGone error"},
		"a method removed":               {"func (o *Order) Cancel()", "", "method (*Order) Cancel()"},
		"a field removed":                {"Value T", "value T", "field Box.Value T"},
		"a promoted field removed":       {"Note string", "", "field Order.Note string, promoted"},
		"a promoted method removed":      {"func (base) Kind() string", "", "method (Order) Kind() string"},
		"a parameter added":              {"Open(path string,", "Open(path string, mode int,", "func Open(string, ...func(*Order)) Store"},
		"a result changed":               {"Total() int", "Total() int64", "method (Order) Total() int"},
		"a list in place of dots":        {"...func", "[]func", "func Open("},
		"a method added to an interface": {"Store interface{", "Store interface{ Close();", "type Store interface{Load}"},
		"an interface sealed":            {"Store interface{", "Store interface{ sealed();", "type Store interface{Load}"},
		"an interface's method changed":  {"Load(id string)", "Load(id int)", "method (Store) Load(string)"},
		"a receiver made a pointer":      {"(o Order) Total", "(o *Order) Total", "method (Order) Total() int"},
		"a constant changed":             {"Limit = 10", "Limit = 11", "const Limit untyped int = 10"},
		"a field's tag changed":          {`json:"id"`, `json:"key"`, "field Order.ID int `json:\"id\"`"},
		"a struct made incomparable":     {"Note string", "Note string; lines []int", "type Order is comparable"},
		"a constraint narrowed":          {"[T any]", "[T comparable]", "type Box[T any] struct"},
		"an alias made a type":           {"Item = Order", "Item Order", "type Item = Order"},
		"a type turned into wiring":      {"func Wire(", "func (Order) Wire(", "type Order struct"},

		"a function added":               {"func Wire(", "func Close()\nfunc Wire(", ""},
		"a method added":                 {"func Wire(", "func (Order) Ship()\nfunc Wire(", ""},
		"a field added":                  {"Value T", "Value T; Count int", ""},
		"a sealed interface grown":       {"Evict(id string)", "Evict(id string); Clear()", ""},
		"a parameter renamed":            {"path string", "name string", ""},
		"a type parameter renamed":       {"[T any] struct{ Value T }", "[V any] struct{ Value V }", ""},
		"a type named by its alias":      {"(Order, error)", "(Item, error)", ""},
		"a receiver made a value":        {"(o *Order) Cancel", "(o Order) Cancel", ""},
		"wiring changed":                 {"Wire(f *plan.Frame)", "Wire(f plan.Frame) error", ""},
		"a field of a wiring type taken": {"Size int", "", ""},
	} {
		t.Run(name, func(t *testing.T) {
			if !strings.Contains(released, change.from) {
				t.Fatalf("the package has no %q to change", change.from)
			}
			got := lost(facts(t, released), facts(t, strings.Replace(released, change.from, change.to, 1)))
			if change.broken == "" && len(got) > 0 {
				t.Errorf("it is compatible, but loses %q", got)
			}
			isWanted := func(fact string) bool { return strings.HasPrefix(fact, "example.com/shop: "+change.broken) }
			if change.broken != "" && !slices.ContainsFunc(got, isWanted) {
				t.Errorf("it loses %q, want %q among them", got, change.broken)
			}
		})
	}
}
