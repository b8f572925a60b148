package htmx_test

import (
	"errors"
	"log/slog"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/htmx"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/render"
)

// sending returns the option that sets headers, which are names and values in turn.
func sending(headers ...string) mvctest.Option {
	return func(r *http.Request) {
		for pair := range slices.Chunk(headers, 2) {
			r.Header.Set(pair[0], pair[1])
		}
	}
}

// The kinds of request, with the headers that htmx 2 and 4 send.
var (
	load     = sending("Accept", "text/html")
	swap     = sending("Accept", "*/*", "HX-Request", "true")
	swap4    = sending("Accept", "text/html", "HX-Request", "true", "HX-Request-Type", "partial")
	bodySwap = sending("Accept", "text/html", "HX-Request", "true", "HX-Request-Type", "full")
	boosted  = sending("Accept", "*/*", "HX-Request", "true", "HX-Boosted", "true")
	restore  = sending("Accept", "*/*", "HX-Request", "true", "HX-History-Restore-Request", "true")
	restore4 = sending("Accept", "*/*", "HX-History-Restore-Request", "true")
)

func views(more ...string) mvc.ViewResolver {
	return render.Templates(apptest.Files(append([]string{
		"layout.html", `<main>{{template "content" .}}</main>`,
		"list.html", `{{flash "notice"}}<h1>List</h1>{{block "table" .}}<table></table>{{end}}`,
		"other.html", `Other{{block "table" .}}<hr>{{end}}`,
	}, more...)...))
}

const (
	wholeList  = "<main><h1>List</h1><table></table></main>"
	tableAlone = "<table></table>"
)

var errBroken = errors.New("broken")

func serve(t *testing.T, cfg mvc.Config, components ...any) *mvctest.Client {
	t.Helper()
	cfg.Logger = slog.New(slog.DiscardHandler)
	return apptest.Client(t, cfg, append(components, htmx.Support())...)
}

// wantVary checks that the response's Vary has exactly these of htmx's headers.
func wantVary(t *testing.T, res *mvctest.Response, want ...string) {
	t.Helper()
	var got []string
	for name := range strings.SplitSeq(strings.Join(res.Header.Values("Vary"), ","), ",") {
		if name = strings.TrimSpace(name); strings.HasPrefix(name, "HX-") {
			got = append(got, name)
		}
	}
	slices.Sort(got)
	if !slices.Equal(got, want) {
		t.Errorf("Vary has %q, want %q", got, want)
	}
}

// What each kind of response depends on.
var (
	blockVary    = []string{"HX-Boosted", "HX-History-Restore-Request", "HX-Request", "HX-Request-Type"}
	redirectVary = blockVary[:3]
	errorVary    = blockVary[1:3]
)
