package openapi_test

import (
	"encoding/json"
	"log/slog"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/openapi"
)

var (
	quiet = mvc.Config{Logger: slog.New(slog.DiscardHandler)}
	info  = openapi.Info{Title: "Test", Version: "1"}
)

// node is a part of a document.
type node struct {
	t     *testing.T
	path  string
	value any
}

func documentOf(t *testing.T, components ...any) node {
	t.Helper()
	return documentWith(t, quiet, info, components...)
}

func documentWith(t *testing.T, cfg mvc.Config, info openapi.Info, components ...any) node {
	t.Helper()
	app, err := mvc.New(cfg, components...)
	if err != nil {
		t.Fatal(err)
	}
	text, err := openapi.Document(app, info)
	if err != nil {
		t.Fatal(err)
	}
	n := node{t: t}
	if err := json.Unmarshal(text, &n.value); err != nil {
		t.Fatal(err)
	}
	return n
}

// at follows keys and indices, separated by spaces. What is missing is null.
func (n node) at(path string) node {
	for key := range strings.FieldsSeq(path) {
		list, _ := n.value.([]any)
		object, _ := n.value.(map[string]any)
		n.path, n.value = n.path+" "+key, object[key]
		if i, err := strconv.Atoi(key); err == nil && i < len(list) {
			n.value = list[i]
		}
	}
	return n
}

func (n node) schema(name string) node { return n.at("components schemas " + name) }

// want compares a part with JSON, in which ' stands for " and # for the path of the schemas.
func (n node) want(path, text string) {
	n.t.Helper()
	var want any
	if err := json.Unmarshal([]byte(strings.NewReplacer(`'#`, `"#/components/schemas/`, `'`, `"`).Replace(text)), &want); err != nil {
		n.t.Fatalf("%s: %v", text, err)
	}
	if got := n.at(path); !reflect.DeepEqual(got.value, want) {
		encoded, _ := json.Marshal(got.value)
		n.t.Errorf("%s:\n got %s\nwant %s", got.path, strings.ReplaceAll(string(encoded), `"`, `'`), text)
	}
}

func (n node) wantKeys(path, keys string) {
	n.t.Helper()
	object, _ := n.at(path).value.(map[string]any)
	if got := strings.Join(slices.Sorted(maps.Keys(object)), " "); got != keys {
		n.t.Errorf("the keys of %s:\n got %s\nwant %s", n.at(path).path, got, keys)
	}
}

// sends has a T as its response body, and takes as its request's body.
type (
	sends[T any] struct {
		mvc.RestController
		_ mvc.Get `handler:"Get"`
	}
	takes[T any] struct {
		mvc.RestController
		_ mvc.Post `handler:"Post"`
	}
)

func (*sends[T]) Get() (zero T)    { return zero }
func (*takes[T]) Post(mvc.Body[T]) {}

const (
	responseSchema = "paths / get responses 200 content application/json schema"
	request        = "paths / post requestBody content application/json schema"
)
