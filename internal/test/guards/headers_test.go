package guards_test

import (
	"io"
	"maps"
	"mime"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/web/filter"
	"github.com/mvc/mvc/web/i18n"
	"github.com/mvc/mvc/web/theme"
)

// TestTextInHeaders uses real connections, as it is on the wire that a line break would do harm.
func TestTextInHeaders(t *testing.T) {
	results := map[string]func(x *mvc.Exchange, text string) (any, error){
		"entity": func(_ *mvc.Exchange, text string) (any, error) {
			return mvc.Entity[string]{Header: http.Header{"Note": {text}}, Body: "body"}, nil
		},
		"problem": func(_ *mvc.Exchange, text string) (any, error) {
			return nil, &mvc.Problem{Status: 409, Header: http.Header{"Note": {text}}}
		},
		"file": func(_ *mvc.Exchange, text string) (any, error) {
			return mvc.File{Name: text + ".txt", ContentType: "text/plain; note=" + text, Content: strings.NewReader("body")}, nil
		},
		"redirect": func(_ *mvc.Exchange, text string) (any, error) { return mvc.Redirect("/a" + text), nil },
		"external": func(_ *mvc.Exchange, text string) (any, error) {
			return mvc.ExternalRedirect("https://example.org/" + text), nil
		},
		"etag": func(x *mvc.Exchange, text string) (any, error) {
			return "body", x.CheckPreconditions(`"`+text+`"`, time.Time{})
		},
	}
	app := apptest.New(t, mvc.Config{}, &responder{with: func(x *mvc.Exchange) (any, error) {
		query := x.Request().URL.Query()
		return results[query.Get("kind")](x, query.Get("text"))
	}})
	for _, http2 := range []bool{false, true} {
		server := httptest.NewUnstartedServer(app)
		server.EnableHTTP2 = http2
		server.StartTLS()
		t.Cleanup(server.Close)
		// namesIn returns the names in a response's header. The transport follows no redirect.
		namesIn := func(t *testing.T, kind, text string) []string {
			r, _ := http.NewRequest(http.MethodGet, server.URL+"/respond?"+url.Values{"kind": {kind}, "text": {text}}.Encode(), nil)
			res, err := server.Client().Transport.RoundTrip(r)
			if err != nil {
				t.Fatalf("%s: %v", kind, err)
			}
			defer func() { _ = res.Body.Close() }()
			if _, err := io.Copy(io.Discard, res.Body); err != nil {
				t.Fatalf("%s: %v", kind, err)
			}
			return slices.Sorted(maps.Keys(res.Header))
		}
		eachBytes(t, func(t *testing.T, text string) {
			for kind := range results {
				if got, want := namesIn(t, kind, text), namesIn(t, kind, "plainword"); !slices.Equal(got, want) {
					t.Errorf("%s, HTTP/2 %t: the header has %q, want %q", kind, http2, got, want)
				}
			}
		})
	}
}

func TestARequestIDIsNotEchoedUnlessItIsPlain(t *testing.T) {
	app := apptest.New(t, mvc.Config{}, filter.RequestID(), returning("body"))
	eachBytes(t, func(t *testing.T, text string) {
		r, w := httptest.NewRequest(http.MethodGet, "/respond", nil), httptest.NewRecorder()
		r.Header.Set("X-Request-Id", text)
		app.ServeHTTP(w, r)
		if id := w.Header().Get("X-Request-Id"); id == "" || strings.ContainsAny(id, "<>\"'; ,\r\n\\%") {
			t.Errorf("the id is %q", id)
		}
	})
}

func isPrintableASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' })
}

// themes offers any names, as a source in a database might.
type themes []string

func (t themes) Themes() []string                                     { return t }
func (themes) ThemeValue(string, language.Tag, string) (string, bool) { return "", false }

func TestTextInCookies(t *testing.T) {
	eachText(t, func(t *testing.T, text string) {
		keep := &responder{with: func(x *mvc.Exchange) (any, error) {
			session, err := x.Session()
			if err != nil {
				return nil, err
			}
			if x.Request().Method == http.MethodGet {
				var kept string
				_, err := session.Get(text, &kept)
				return []string{kept, x.Theme(), x.Locale().String()}, err
			}
			for _, err := range []error{session.Set(text, text), x.SetTheme(text), x.SetTimeZone(time.FixedZone(text, 3600)), x.Flash().Set("text", text)} {
				if err != nil {
					return nil, err
				}
			}
			return mvc.Redirect("/a" + strings.ReplaceAll(text, "%", "%25")), nil
		}}
		c := apptest.Serve(t, keep, themes{"light", text}, theme.Cookie("theme"), i18n.Cookie("locale"), i18n.ChangeInterceptor("lang"))
		var names []string
		for _, line := range c.Post("/respond?lang=" + url.QueryEscape(text)).WantStatus(303).Header["Set-Cookie"] {
			cookie, err := http.ParseSetCookie(line)
			if err != nil || !isPrintableASCII(line) || cookie.Domain != "" || len(cookie.Unparsed) > 0 || !cookie.HttpOnly || cookie.Name != "flash" && cookie.Path != "/" {
				t.Fatalf("%q: %v", line, err)
			}
			names = append(names, cookie.Name)
		}
		if slices.Sort(names); !slices.Equal(names, []string{"flash", "locale", "session", "theme"}) {
			t.Errorf("the cookies are %q", names)
		}
		var kept []string
		if decodeJSON(t, c.Get("/respond").Body, &kept); kept[0] != text || kept[1] != text {
			t.Errorf("the session and the theme are %q", kept[:2])
		}
	})
}

func TestTextInDownloadNames(t *testing.T) {
	eachBytes(t, func(t *testing.T, text string) {
		file := mvc.File{Name: text, Attachment: true, Content: strings.NewReader("<b>")}
		res := apptest.Serve(t, returning(file)).Get("/respond", browser).WantStatus(200).WantHeader("X-Content-Type-Options", "nosniff")
		header := res.Header.Get("Content-Disposition")
		kind, params, err := mime.ParseMediaType(header)
		if err != nil || kind != "attachment" || len(params) != 1 || !isPrintableASCII(header) {
			t.Fatalf("%q: %v", header, err)
		}
		// All of the name arrives but its folders and what cannot be seen.
		want := strings.Map(func(r rune) rune {
			if !unicode.IsPrint(r) {
				return -1
			}
			return r
		}, text[strings.LastIndexAny(text, `/\`)+1:])
		if params["filename"] != want {
			t.Errorf("the name in %q is %q, want %q", header, params["filename"], want)
		}
		if strings.HasPrefix(res.Header.Get("Content-Type"), "text/html") {
			res.WantHeader("Content-Security-Policy", "sandbox")
		}
	})
}
