package guards_test

import (
	"net/http"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/inject"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/internal/test/witness"
)

type (
	prefixedGuard struct {
		mvc.Interceptor `paths:"/admin/**"`
		*watch
	}
	prefixedExclusion struct {
		mvc.Interceptor `exclude:"/admin/login"`
		*watch
	}
	cancelledGuard struct {
		mvc.Interceptor `paths:"/users/**" exclude:"/**"`
		*watch
	}
)

func anyHandler(pattern string) any { return mvc.Handle(pattern, http.NotFoundHandler()) }

func TestAScopeThatRepeatsThePrefixIsAWarning(t *testing.T) {
	const (
		own  = "prefixedGuard, component 1 of mvc.New (apptest.go): "
		text = "paths: /admin/** begins with Config.Prefix, which scopes do not see; write /**"
	)
	cfg := mvc.Config{Prefix: "/admin"}
	witness.WantWarnings(t, apptest.New(t, cfg, prefixedGuard{}, anyHandler("/users")), own+text)
	witness.WantWarnings(t, apptest.New(t, cfg, prefixedGuard{}, anyHandler("/{page}")), own+text)
	witness.WantWarnings(t, apptest.New(t, cfg, prefixedGuard{}, anyHandler("/admin/users")))
	witness.WantWarnings(t, apptest.New(t, mvc.Config{Prefix: "/adm"}, prefixedGuard{}, anyHandler("/**")))
	witness.WantWarnings(t, apptest.New(t, cfg, prefixedExclusion{}, anyHandler("/login")),
		"prefixedExclusion, component 1 of mvc.New (apptest.go): exclude: /admin/login begins with Config.Prefix, which scopes do not see; write /login")
	witness.WantWarnings(t, apptest.New(t, mvc.Config{Prefix: "/admin", DefaultHandler: http.NotFoundHandler()}, prefixedGuard{}), own+text)

	parent, err := inject.New(nil, prefixedGuard{})
	if err != nil {
		t.Fatal(err)
	}
	witness.WantWarnings(t, apptest.New(t, mvc.Config{Prefix: "/admin", Parent: parent}, anyHandler("/users")),
		"prefixedGuard, component 1 of Config.Parent (apptest.go): "+text)
	witness.WantWarnings(t, apptest.New(t, mvc.Config{Prefix: "/shop", Parent: parent}, anyHandler("/users")))
}

func TestAScopeThatExcludesItsOwnPathsIsAWarning(t *testing.T) {
	witness.WantWarnings(t, apptest.New(t, mvc.Config{DefaultHandler: http.NotFoundHandler()}, cancelledGuard{}),
		"cancelledGuard, component 1 of mvc.New (apptest.go): exclude: /** covers all of /users/** in paths, so the component never runs there; narrow it")
}
