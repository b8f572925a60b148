package filter_test

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/web/filter"
)

func everyFilter() map[string]mvc.Filter {
	return map[string]mvc.Filter{
		"Forwarded":          filter.Forwarded(filter.ForwardedOptions{TrustedProxies: []string{"192.0.2.1"}}),
		"RequestID":          filter.RequestID(),
		"AccessLog":          filter.AccessLog(slog.New(slog.NewTextHandler(io.Discard, nil))),
		"CORS":               filter.CORS(filter.CORSOptions{AllowedOrigins: []string{"*"}}),
		"MatchTrailingSlash": filter.MatchTrailingSlash(),
		"DefaultCharset":     filter.DefaultCharset("latin1"),
		"ForceCharset":       filter.ForceCharset("latin1"),
		"HiddenMethod":       filter.HiddenMethod(),
		"ETag":               filter.ETag(),
		"SecureHeaders":      filter.SecureHeaders("script-src {nonce}"),
		"Shed":               filter.Shed(8, 0),
	}
}

func TestCallersRequestGetsOnlyThePattern(t *testing.T) {
	for name, f := range everyFilter() {
		for _, panics := range []bool{false, true} {
			r := post("/items/?_method=PUT", pairsType, strings.NewReader("a=1"))
			headers("Origin", "https://app.example", "X-Forwarded-For", "203.0.113.9", "X-Forwarded-Proto", "https")(r)
			want := r.Clone(r.Context())
			want.Pattern = "/matched"
			func() {
				defer func() {
					if recovered := recover() != nil; recovered != panics {
						t.Errorf("%s: panicked: %t, want %t", name, recovered, panics)
					}
				}()
				f(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
					if r.Pattern = "/matched"; panics {
						panic("broken")
					}
				})).ServeHTTP(httptest.NewRecorder(), r)
			}()
			if !reflect.DeepEqual(r, want) {
				t.Errorf("%s left the request as\n%+v\nwant\n%+v", name, r, want)
			}
		}
	}
}

func TestOuterFilterSeesThePatternThroughAll(t *testing.T) {
	var pattern string
	components := []any{func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			next.ServeHTTP(w, r)
			pattern = r.Pattern
		})
	}}
	for _, f := range everyFilter() {
		components = append(components, f)
	}
	shop(t, components...).Post("/items/tea/", mvctest.Body(pairsType, "_method=delete"),
		headers("Origin", "https://app.example", "X-Forwarded-For", "203.0.113.9")).WantStatus(200).WantBody("tea")
	if pattern != "/items/{name}" {
		t.Errorf("got the pattern %q", pattern)
	}
}

// fetch starts a server for h and returns its response to a GET, with the body unread.
func fetch(t *testing.T, h http.Handler) *http.Response {
	t.Helper()
	server := httptest.NewServer(h)
	t.Cleanup(server.Close)
	r, err := http.NewRequestWithContext(t.Context(), http.MethodGet, server.URL, nil)
	if err != nil {
		t.Fatal(err)
	}
	res, err := server.Client().Do(r)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = res.Body.Close() })
	return res
}

func TestWritersKeepFlushAndDeadlines(t *testing.T) {
	for name, f := range everyFilter() {
		t.Run(name, func(t *testing.T) {
			res := fetch(t, f(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				control := http.NewResponseController(w)
				fmt.Fprintln(w, control.SetWriteDeadline(time.Time{}), control.SetReadDeadline(time.Time{}), control.EnableFullDuplex())
				w.(http.Flusher).Flush()
				<-r.Context().Done()
			})))
			const want = "<nil> <nil> <nil>\n"
			if got, err := io.ReadAll(io.LimitReader(res.Body, int64(len(want)))); string(got) != want || res.Header.Get("Etag") != "" {
				t.Errorf("got %q, %v with %v", got, err, res.Header)
			}
		})
	}
}

func TestWritersKeepHijack(t *testing.T) {
	for name, f := range everyFilter() {
		t.Run(name, func(t *testing.T) {
			res := fetch(t, f(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
				conn, _, err := w.(http.Hijacker).Hijack()
				if err != nil {
					t.Error(err)
					return
				}
				fmt.Fprint(conn, "HTTP/1.1 202 Accepted\r\nContent-Length: 0\r\n\r\n")
				_ = conn.Close()
			})))
			if res.StatusCode != http.StatusAccepted {
				t.Errorf("got %s", res.Status)
			}
		})
	}
}

func TestWrongOptionsStopStartUp(t *testing.T) {
	proxies := func(list ...string) mvc.Filter {
		return filter.Forwarded(filter.ForwardedOptions{TrustedProxies: list})
	}
	reading := func(list ...string) mvc.Filter {
		return filter.Forwarded(filter.ForwardedOptions{TrustedProxies: []string{"::1"}, Headers: list})
	}
	origins := func(list ...string) mvc.Filter { return filter.CORS(filter.CORSOptions{AllowedOrigins: list}) }
	star, anybody := []string{"*"}, func(string) bool { return true }
	for want, f := range map[string]mvc.Filter{
		`filter.RedirectTrailingSlash: "/a/{id": `:                         filter.RedirectTrailingSlash("/a/{id"),
		`filter.MatchTrailingSlash: "/a/**/b": `:                           filter.MatchTrailingSlash("/a/**/b"),
		`filter.DefaultCharset: "klingon" is not a known charset; write a`: filter.DefaultCharset("klingon"),
		`filter.ForceCharset: "" is not a known charset`:                   filter.ForceCharset(""),
		`no form can be in utf-16; remove the filter`:                      filter.ForceCharset("utf-16"),

		`filter.Forwarded: TrustedProxies is empty; list the addresses`: proxies(),
		`"proxy.internal" is not an address or a range; write one`:      proxies("proxy.internal"),
		`"10.0.0.0/33" is not an address or a range`:                    proxies("10.0.0.0/33"),
		`"0.0.0.0/0" lets every client choose its own address`:          proxies("0.0.0.0/0"),
		`"X-Real-IP" is not read; choose from Forwarded, X-Forwarded-`:  reading("X-Real-IP"),
		`both Forwarded and X-Forwarded-*`:                              reading("forwarded", "x-forwarded-for"),

		`filter.CORS: AllowedOrigins is empty, which would allow every origin; list yours`: origins(),

		`"app.example" is not an origin; write a scheme`:      origins("app.example"),
		`"https://app.example/" is not an origin`:             origins("https://app.example/"),
		`"*.example.com" is not an origin`:                    origins("*.example.com"),
		`"https://*.*.example.com" is not an origin`:          origins("https://*.*.example.com"),
		`leave out that port; write https://app.example`:      origins("https://app.example:443"),
		`"null" is an origin that any site can take`:          origins("null"),
		`write its xn-- form`:                                 origins("https://bücher.example"),
		`"https://*" matches other people's sites`:            origins("https://*"),
		`"https://*example.com" matches other people's sites`: origins("https://*example.com"),
		`"https://example.*" matches other people's sites`:    origins("https://example.*"),
		`"http://localhost*" matches other people's sites`:    origins("http://localhost*"),

		`list the origins, or drop AllowCredentials`: filter.CORS(filter.CORSOptions{AllowedOrigins: star, AllowCredentials: true}),
		`ignored beside an origin function`:          filter.CORS(filter.CORSOptions{AllowedOrigins: star, AllowOriginFunc: anybody}),
		`AllowedMethods: "*" matches nothing`:        filter.CORS(filter.CORSOptions{AllowedOrigins: star, AllowedMethods: star}),
		`AllowedMethods: "put" matches nothing`:      filter.CORS(filter.CORSOptions{AllowedOrigins: star, AllowedMethods: []string{"put"}}),
		`AllowedHeaders: "A, B" matches nothing`:     filter.CORS(filter.CORSOptions{AllowedOrigins: star, AllowedHeaders: []string{"A, B"}}),
		`OptionsSuccessStatus is 42`:                 filter.CORS(filter.CORSOptions{AllowedOrigins: star, OptionsSuccessStatus: 42}),
	} {
		if _, err := mvc.New(mvc.Config{}, f, &items{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v\nwant %s", err, want)
		}
	}

	_, err := mvc.New(mvc.Config{}, filter.RequestID(), proxies("a", "b"), origins(), &items{})
	if err == nil || !strings.Contains(err.Error(), "3 wiring mistakes") || strings.Count(err.Error(), "contract_test.go:") != 3 {
		t.Errorf("want three mistakes, each with its place; got %v", err)
	}
}

func TestWrongOptionsServeNothingWithoutAnApplication(t *testing.T) {
	log := defaultLog(t)
	h := filter.CORS(filter.CORSOptions{})(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { t.Error("the handler ran") }))
	mvctest.New(t, h).Get("/", headers("Origin", "https://app.example")).
		WantStatus(500).WantBody("Internal Server Error\n").WantHeader("Access-Control-Allow-Origin", "")
	if !strings.Contains(log.String(), "AllowedOrigins is empty") {
		t.Errorf("the log has %q", log)
	}
}

// defaultLog captures slog.Default until the test ends.
func defaultLog(t *testing.T) *strings.Builder {
	log, before := new(strings.Builder), slog.Default()
	slog.SetDefault(slog.New(slog.NewTextHandler(log, nil)))
	t.Cleanup(func() { slog.SetDefault(before) })
	return log
}

func withValue(key, value any) mvctest.Option {
	return func(r *http.Request) { *r = *r.WithContext(context.WithValue(r.Context(), key, value)) }
}
