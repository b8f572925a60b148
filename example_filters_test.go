package mvc_test

import (
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"strings"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/web/filter"
)

type Teahouse struct {
	mvc.RestController `path:"/teas"`

	_ mvc.Get    `path:"/{name}" handler:"Show"`
	_ mvc.Delete `path:"/{name}" handler:"Remove"`
	_ mvc.Post   `handler:"Add"`
	_ mvc.Get    `path:"/guest" handler:"Guest"`
	_ mvc.Get    `path:"/ticket" handler:"Ticket"`
}

type TeahouseOrder struct {
	Name string `form:"name"`
}

func (*Teahouse) Show(name string) string           { return "a pot of " + name }
func (*Teahouse) Remove(name string) string         { return "no more " + name }
func (*Teahouse) Add(order TeahouseOrder) string    { return "added " + order.Name }
func (*Teahouse) Ticket(ctx context.Context) string { return "ticket " + filter.RequestIDOf(ctx) }

func (*Teahouse) Guest(r *http.Request) string {
	return fmt.Sprintf("%s, TLS %t", r.RemoteAddr, r.TLS != nil)
}

func Example_filterTrailingSlash() {
	visit := visitor(mvc.New(mvc.Config{}, filter.RedirectTrailingSlash(), &Teahouse{}))
	fmt.Println(visit("DELETE /teas/assam/?now=1").Get("Location"))

	visit = visitor(mvc.New(mvc.Config{}, filter.MatchTrailingSlash(), &Teahouse{}))
	visit("GET /teas/assam/")
	// Output:
	// DELETE /teas/assam/?now=1 -> 308
	// /teas/assam?now=1
	// GET /teas/assam/ -> 200 a pot of assam
}

// The request comes from 192.0.2.1. That proxy appended the address that it saw;
// the one before it is only the client's claim.
func Example_filterForwarded() {
	for _, proxies := range []string{"192.0.2.0/24", "10.0.0.0/8"} {
		forwarded := filter.Forwarded(filter.ForwardedOptions{TrustedProxies: []string{proxies}})
		visit := visitor(mvc.New(mvc.Config{}, forwarded, &Teahouse{}))
		visit("GET /teas/guest", "X-Forwarded-For: 127.0.0.1, 203.0.113.9", "X-Forwarded-Proto: https")
	}
	// Output:
	// GET /teas/guest -> 200 203.0.113.9:0, TLS true
	// GET /teas/guest -> 200 192.0.2.1:1234, TLS false
}

func Example_filterETag() {
	visit := visitor(mvc.New(mvc.Config{}, filter.ETag(), &Teahouse{}))
	tag := visit("GET /teas/assam").Get("ETag")
	visit("GET /teas/assam", "If-None-Match: "+tag)
	// Output:
	// GET /teas/assam -> 200 a pot of assam
	// GET /teas/assam -> 304
}

func Example_filterCharset() {
	const form = "application/x-www-form-urlencoded"
	order := func(f mvc.Filter, contentType, name string) {
		w, r := httptest.NewRecorder(), httptest.NewRequest("POST", "/teas", strings.NewReader("name="+url.QueryEscape(name)))
		r.Header.Set("Content-Type", contentType)
		exampleAppOf(f, &Teahouse{}).ServeHTTP(w, r)
		fmt.Println(w.Body)
	}
	order(filter.DefaultCharset("windows-1252"), form, "mat\xe9")
	order(filter.ForceCharset("utf-8"), form+"; charset=iso-8859-1", "maté")
	// Output:
	// added maté
	// added maté
}

func Example_filterRequestID() {
	visit := visitor(mvc.New(mvc.Config{}, filter.RequestID(), &Teahouse{}))
	visit("GET /teas/ticket", "X-Request-Id: edge-42")
	made := visit("GET /teas/assam", "X-Request-Id: <not sane>").Get("X-Request-Id")
	fmt.Println(len(made), "random characters")
	// Output:
	// GET /teas/ticket -> 200 ticket edge-42
	// GET /teas/assam -> 200 a pot of assam
	// 26 random characters
}

func Example_filterAccessLog() {
	timeless := func(_ []string, a slog.Attr) slog.Attr {
		if a.Key == slog.TimeKey || a.Key == "duration" {
			return slog.Attr{}
		}
		return a
	}
	logger := slog.New(slog.NewTextHandler(os.Stdout, &slog.HandlerOptions{ReplaceAttr: timeless}))
	visit := visitor(mvc.New(mvc.Config{}, filter.RequestID(), filter.AccessLog(logger), &Teahouse{}))
	visit("GET /teas/assam?key=secret", "X-Request-Id: edge-42")
	// Output:
	// level=INFO msg=request method=GET path=/teas/assam pattern=/teas/{name} status=200 bytes=14 client=192.0.2.1 request_id=edge-42
	// GET /teas/assam?key=secret -> 200 a pot of assam
}

// An origin that the filter allows may also write, without Config.TrustedOrigins.
func Example_filterCORS() {
	cors := filter.CORS(filter.CORSOptions{AllowedOrigins: []string{"https://app.example"}, AllowedMethods: []string{"GET", "DELETE"}})
	visit := visitor(mvc.New(mvc.Config{}, cors, &Teahouse{}))
	preflight := visit("OPTIONS /teas/assam", "Origin: https://app.example", "Access-Control-Request-Method: DELETE")
	fmt.Println(preflight.Get("Access-Control-Allow-Origin"))
	visit("DELETE /teas/assam", "Origin: https://app.example")
	visit("DELETE /teas/assam", "Origin: https://other.example")
	// Output:
	// OPTIONS /teas/assam -> 204
	// https://app.example
	// DELETE /teas/assam -> 200 no more assam
	// DELETE /teas/assam -> 403
}

func Example_filterHiddenMethod() {
	visitor(mvc.New(mvc.Config{}, filter.HiddenMethod(), &Teahouse{}))("POST /teas/assam?_method=delete")
	// Output:
	// POST /teas/assam?_method=delete -> 200 no more assam
}
