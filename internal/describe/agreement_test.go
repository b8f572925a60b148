package describe_test

import (
	"cmp"
	"fmt"
	"io/fs"
	"log/slog"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/mvc/mvc"
)

// witness is what the dispatcher did with one request.
type witness struct {
	mapped                bool
	pattern, id           string
	interceptors, catches []string
}

func (w *witness) intercept(name string) (bool, error) {
	w.interceptors = append(w.interceptors, name)
	return true, nil
}

func (w *witness) catch(name string) error {
	w.catches = append(w.catches, name)
	return mvc.ErrDecline
}

type (
	// last sees every handler, and fails in its place.
	last struct {
		mvc.Interceptor `claims:"id role" order:"9"`
		w               *witness
	}
	byPath struct {
		mvc.Interceptor `paths:"/a/** /*/1" exclude:"/a/b" order:"1"`
		w               *witness
	}
	byTag struct {
		mvc.Interceptor `tag:"role"`
		w               *witness
	}
	pathAdvice struct {
		mvc.RestControllerAdvice `paths:"/b/**"`

		_ mvc.ExceptionHandler `handler:"Any"`
		_ mvc.ExceptionHandler `handler:"Path"`
		w *witness
	}
	items struct {
		mvc.RestController

		_ mvc.Get              `path:"/{x}" handler:"Do" id:"show"`
		_ mvc.Head             `path:"/{x:[0-9]+}" handler:"Do" id:"head"`
		_ mvc.Post             `path:"/{x}" handler:"Do" consumes:"text/csv" role:"x" id:"post"`
		_ mvc.Route            `path:"/b/**" handler:"Do" params:"q" id:"any"`
		_ mvc.ExceptionHandler `handler:"Any"`
		w *witness
	}
)

func (l last) PreHandle(x *mvc.Exchange) (bool, error) {
	l.w.mapped, l.w.pattern, l.w.id = true, x.Pattern(), x.Tag("id")
	l.w.interceptors = append(l.w.interceptors, "last.PreHandle")
	return false, &fs.PathError{Err: fs.ErrInvalid}
}

func (i byPath) PreHandle(*mvc.Exchange) (bool, error) { return i.w.intercept("byPath.PreHandle") }
func (i byTag) PreHandle(*mvc.Exchange) (bool, error)  { return i.w.intercept("byTag.PreHandle") }
func (a *pathAdvice) Any(error) error                  { return a.w.catch("pathAdvice.Any") }
func (a *pathAdvice) Path(*fs.PathError) error         { return a.w.catch("pathAdvice.Path") }
func (c *items) Any(error) error                       { return c.w.catch("items.Any") }
func (*items) Do()                                     {}

type chooser struct{ *rand.Rand }

func (c chooser) of(choices ...string) string { return choices[c.IntN(len(choices))] }

func (c chooser) path(segments ...string) (path string) {
	for range 1 + c.IntN(2) {
		path += "/" + c.of(segments...)
	}
	return path
}

// app returns nil if New refuses what was chosen.
func (c chooser) app(w *witness) (*mvc.App, mvc.Config) {
	cfg := mvc.Config{Prefix: c.of("", "", "/p"), ErrorIfNoHandlerFound: c.IntN(2) == 0, Development: c.IntN(2) == 0, Logger: slog.New(slog.DiscardHandler)}
	if c.IntN(4) == 0 {
		cfg.DefaultHandler = http.NotFoundHandler()
	}
	components := []any{
		last{w: w}, byPath{w: w}, byTag{w: w}, &pathAdvice{w: w}, mvc.Mount(c.of("", "/a", "/b", "/{m}"), &items{w: w}),
		mvc.Tagged(`id:"files"`, mvc.Static(c.of("/a/**", "/b/1/**", "/files/**"), fstest.MapFS{"a": {}})),
	}
	for i := range 6 {
		pattern := c.of("", "GET ", "POST ", "HEAD ", "OPTIONS ", "PUT PURGE ") + c.path("a", "b", "1", "*", "{n:[0-9]+}") + c.of("", "", "/", "/**")
		tag := c.of("", "", `params:"q=1"`, `params:"!q"`, `headers:"X-A"`, `consumes:"text/*"`, `produces:"text/csv"`, `role:"x"`)
		components = append(components, mvc.Tagged(fmt.Sprintf(`id:"%d" %s`, i, tag), ok(pattern)))
	}
	app, _ := mvc.New(cfg, components...)
	return app, cfg
}

func (c chooser) request(prefix string) *http.Request {
	return request(c.of("GET", "GET", "HEAD", "POST", "PUT", "OPTIONS", "PURGE")+" "+c.of(prefix, prefix, prefix, "")+
		c.path("a", "a", "a", "b", "b", "b", "1", "1", "files", "a;v=1", "a%2Fb", "%61", "..")+c.of("", "", "/", "/1")+c.of("", "?q", "?q=1"),
		c.of("", "Content-Type: text/csv", "Content-Type: application/x-www-form-urlencoded"),
		c.of("", "", "Accept: text/csv", "Accept: application/json"), c.of("", "", "X-A: 1", "X-A: 1", "Sec-Fetch-Site: cross-site"))
}

func names(rows []string) (list []string) {
	for _, row := range rows {
		list = append(list, strings.Fields(row)[0])
	}
	return list
}

func TestExplainAgreesWithTheDispatcher(t *testing.T) {
	c := chooser{rand.New(rand.NewPCG(7, 7))} //nolint:gosec // seeded, to be repeatable
	seen := map[string]int{}
	for range 150 {
		w := new(witness)
		app, cfg := c.app(w)
		for i := 0; app != nil && i < 60; i++ {
			r := c.request(cfg.Prefix)
			*w = witness{}
			text := app.Explain(r)
			if w.mapped || len(w.interceptors)+len(w.catches) > 0 {
				t.Fatalf("Explain ran %+v", w)
			}
			response := serve(app, r)
			headline, _, _ := strings.Cut(text, "\n")
			catches := names(rows(text, "On an error"))
			var agrees bool
			kind := fmt.Sprint(response.Code)
			switch {
			case w.id != "":
				kind = cmp.Or(strings.Trim(w.id, "012345"), "Handle")
				agrees = strings.Contains(headline, " takes ") && strings.HasSuffix(headline, " "+w.pattern) && strings.Contains(rows(text, "Handler")[0], `id:"`+w.id+`"`)
			case w.mapped:
				kind, agrees = "default", strings.HasSuffix(headline, "goes to Config.DefaultHandler")
			case response.Code == http.StatusOK:
				agrees, catches = strings.HasSuffix(headline, "implied response to OPTIONS"), nil
			default:
				agrees = strings.Contains(headline, " gets "+kind)
				catches = slices.DeleteFunc(catches, func(name string) bool { return name == "pathAdvice.Path" }) // for another error
			}
			if allow := response.Header().Get("Allow"); allow != "" {
				agrees = agrees && strings.Contains(text, "The path allows "+allow+".")
			}
			if !agrees || !slices.Equal(names(rows(text, "Interceptors")), w.interceptors) || !slices.Equal(catches, w.catches) {
				t.Fatalf("%s %s %v got %d after %+v, but:\n%s\n%s", r.Method, r.URL, r.Header, response.Code, w, text, app.Routes())
			}
			seen[kind]++
		}
	}
	for kind := range strings.FieldsSeq("show head post any files Handle default 200 400 403 404 405 406 415") {
		if seen[kind] == 0 {
			t.Errorf("no request came to %s; seen: %v", kind, seen)
		}
	}
}
