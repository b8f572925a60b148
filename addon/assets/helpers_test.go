package assets_test

import (
	"io/fs"
	"net/http"
	"regexp"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/assets"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/render"
)

const forAYear = "public, max-age=31536000, immutable"

var hash = regexp.MustCompile(`-[0-9a-f]{16}\b`)

// masked writes each hash in text as -#.
func masked(text string) string { return hash.ReplaceAllString(text, "-#") }

// Links shows the URL of the asset that its query names.
type Links struct {
	mvc.Controller

	_ mvc.Get `path:"/link" handler:"Show" view:"link" security:"none"`
}

type linkQuery struct {
	Name string `query:"name"`
}

func (*Links) Show(q linkQuery) linkQuery { return q }

type site struct {
	*mvctest.Client
	t      *testing.T
	prefix string
}

// newSite serves fsys under /assets/.
func newSite(t *testing.T, cfg mvc.Config, fsys fs.FS, more ...any) site {
	t.Helper()
	return siteOf(t, cfg, append(more, assets.New("/assets/**", fsys))...)
}

func siteOf(t *testing.T, cfg mvc.Config, components ...any) site {
	t.Helper()
	views := render.Templates(apptest.Files("link.html", `{{asset .Name}}`))
	return site{apptest.Client(t, cfg, append(components, views, &Links{})...), t, cfg.Prefix}
}

func (s site) link(name string) *mvctest.Response {
	s.t.Helper()
	return s.Get(s.prefix+"/link", func(r *http.Request) {
		query := r.URL.Query()
		query.Set("name", name)
		r.URL.RawQuery = query.Encode()
	})
}

// url returns what {{asset name}} prints.
func (s site) url(name string) string {
	s.t.Helper()
	return s.link(name).WantStatus(http.StatusOK).Body
}
