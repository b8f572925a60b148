package filter_test

import (
	"net/http"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
)

type items struct {
	mvc.RestController `path:"/items"`

	_ mvc.Get    `handler:"List"`
	_ mvc.Get    `path:"/{name}" handler:"Show"`
	_ mvc.Post   `handler:"Add"`
	_ mvc.Delete `path:"/{name}" handler:"Show"`
}

type itemForm struct {
	Name string `form:"name"`
}

func (*items) List() []string          { return []string{"tea"} }
func (*items) Show(name string) string { return name }
func (*items) Add(f itemForm) string   { return "added " + f.Name }

// shop is a client of an application that has items and the components.
func shop(t *testing.T, components ...any) *mvctest.Client {
	t.Helper()
	return apptest.Serve(t, append(components, &items{})...)
}

// headers sends pairs of names and values; a name may be repeated.
func headers(pairs ...string) mvctest.Option {
	return func(r *http.Request) {
		for i := 0; i+1 < len(pairs); i += 2 {
			r.Header.Add(pairs[i], pairs[i+1])
		}
	}
}

func from(addr string) mvctest.Option { return func(r *http.Request) { r.RemoteAddr = addr } }
