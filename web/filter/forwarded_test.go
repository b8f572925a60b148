package filter_test

import (
	"fmt"
	"maps"
	"net"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/web/filter"
)

const xff, xfp, xfh, fwd = "X-Forwarded-For", "X-Forwarded-Proto", "X-Forwarded-Host", "Forwarded"

// behindProxies responds with the request's address, its site and the names of its headers.
func behindProxies(t testing.TB, believed ...string) *mvctest.Client {
	f := filter.Forwarded(filter.ForwardedOptions{TrustedProxies: []string{"10.0.0.0/8", "fd00::1", "unix"}, Headers: believed})
	return mvctest.New(t, f(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		site := "http://" + r.Host
		if r.TLS != nil {
			site = "https://" + r.Host
		}
		fmt.Fprint(w, strings.Join(append([]string{r.RemoteAddr, site}, slices.Sorted(maps.Keys(r.Header))...), " ")) //nolint:gosec // no browser reads it
	})), from("10.0.0.1:5000"))
}

func TestXForwardedChain(t *testing.T) {
	c := behindProxies(t, xff, xfp, xfh)
	for _, each := range []struct {
		sent []string
		want string
	}{
		{nil, "10.0.0.1:5000 http://example.com"},
		{[]string{xff, "203.0.113.9", xfp, "HTTPS", xfh, "shop.example:8443"}, "203.0.113.9:0 https://shop.example:8443"},
		{[]string{xfp, "https", xfh, "shop.example:443"}, "10.0.0.1:5000 https://shop.example"},
		{[]string{xff, "10.9.9.9, 198.51.100.1, 203.0.113.9, 10.0.0.2"}, "203.0.113.9:0 http://example.com"},
		{[]string{xff, "198.51.100.1", xff, "203.0.113.9:80", xff, "10.0.0.2"}, "203.0.113.9:80 http://example.com"},
		{[]string{xff, `", 203.0.113.9`}, "203.0.113.9:0 http://example.com"},
		{[]string{xff, "10.0.0.3, 10.0.0.2"}, "10.0.0.3:0 http://example.com"},
		{[]string{xff, "2001:db8::7, ::ffff:10.0.0.2, [fd00::1]:99"}, "[2001:db8::7]:0 http://example.com"},
		{[]string{xff, "10.0.0.3, unknown"}, "0.0.0.0:0 http://example.com"},
		{[]string{xff, "203.0.113.9", xfp, "https, http", xfh, "made.up, shop.example"}, "203.0.113.9:0 http://shop.example"},
		{[]string{xff, "203.0.113.9, 10.0.0.2", xfp, "https, http", xfh, "shop.example, inner"}, "203.0.113.9:0 https://shop.example"},
		{[]string{xff, "203.0.113.9, 10.0.0.2", xfp, "https"}, "203.0.113.9:0 https://example.com"},
		{[]string{xfp, "gopher", xfh, "a@other.example/x"}, "10.0.0.1:5000 http://example.com"},
		{[]string{xff, "203.0.113.9", fwd, "for=10.0.0.7;proto=https"}, "203.0.113.9:0 http://example.com"},
		{[]string{"X-Forwarded-User", "ada"}, "10.0.0.1:5000 http://example.com X-Forwarded-User"},
	} {
		c.Get("/", headers(each.sent...)).WantBody(each.want)
	}
	c.Get("https://example.com/", headers(xfp, "http")).WantBody("10.0.0.1:5000 http://example.com")
	c.Get("https://example.com/", headers(xff, "203.0.113.9")).WantBody("203.0.113.9:0 https://example.com")
}

func TestForwardedChain(t *testing.T) {
	c := behindProxies(t, fwd)
	for sent, want := range map[string]string{
		`for=203.0.113.9;proto=https;host=shop.example`:                          "203.0.113.9:0 https://shop.example",
		`For="[2001:db8::7]:4711"; Host="[2001:db8::1]:8080"`:                    "[2001:db8::7]:4711 http://[2001:db8::1]:8080",
		`for="203.0.113.9:_hidden"`:                                              "203.0.113.9:0 http://example.com",
		`for=_hidden;proto=https`:                                                "0.0.0.0:0 https://example.com",
		`for=203.0.113.9;proto=https;host=shop.example, for=10.0.0.2;proto=http`: "203.0.113.9:0 https://shop.example",
		`for=10.0.0.7;proto=https;host=made.up, for=203.0.113.9`:                 "203.0.113.9:0 http://example.com",
		`for=10.0.0.7;x=", for="203.0.113.9"`:                                    "203.0.113.9:0 http://example.com",
		`for=203.0.113.9;host="a\",for=10.0.0.7;x=\\"`:                           "203.0.113.9:0 http://example.com",
		`for=198.51.100.1, proto=https`:                                          "10.0.0.1:5000 https://example.com",
		`;;,="`:                                                                  "10.0.0.1:5000 http://example.com",
	} {
		c.Get("/", headers(fwd, sent, xff, "10.0.0.7", xfp, "https")).WantBody(want)
	}
}

func TestEmptyElementsAreSkipped(t *testing.T) {
	const want = "192.0.2.43:0 https://shop.example"
	for _, sent := range [][]string{
		{xff, "192.0.2.43, , 10.0.0.2", xfp, "https", xfh, "shop.example"},
		{xff, ",192.0.2.43,\t,", xfp, "https,", xfh, "shop.example, ,"},
		{xff, "192.0.2.43", xff, "", xfp, "https", xfp, "", xfh, "shop.example"},
		{xff, "192.0.2.43, 10.0.0.2", xfp, "https, , http", xfh, "shop.example,,inner"},
	} {
		behindProxies(t, xff, xfp, xfh).Get("/", headers(sent...)).WantBody(want)
	}
	for _, rest := range []string{",", ", , for=10.0.0.2", ";;, for=10.0.0.2;,,"} {
		behindProxies(t, fwd).Get("/", headers(fwd, "for=192.0.2.43;proto=https;host=shop.example"+rest)).WantBody(want)
	}
	behindProxies(t).Get("/", headers(xff, " , ,")).WantBody("10.0.0.1:5000 http://example.com")
}

func FuzzClientsTextChangesNothing(f *testing.F) {
	f.Add(`for="10.0.0.7\`)
	f.Add(`10.0.0.7,;"`)
	f.Fuzz(func(t *testing.T, claim string) {
		for name, appended := range map[string]string{fwd: `for="203.0.113.9"`, xff: "203.0.113.9"} {
			behindProxies(t, name).Get("/", headers(name, claim+", "+appended)).WantBody("203.0.113.9:0 http://example.com")
		}
	})
}

func TestHostIsNotBelievedByDefault(t *testing.T) {
	behindProxies(t).Get("/", headers(xff, "203.0.113.9", xfp, "https", xfh, "made.up", fwd, "host=made.up")).
		WantBody("203.0.113.9:0 https://example.com")
}

func TestStrangersHeadersAreRemoved(t *testing.T) {
	c := behindProxies(t, xff, xfp, xfh)
	claims := headers(xff, "10.0.0.7", xfp, "https", xfh, "made.up", fwd, "for=10.0.0.7", "X-Forwarded-User", "root", "X-Real-IP", "10.0.0.7", "Accept", "*/*")
	for _, peer := range []string{"203.0.113.9:5000", "[fd00::2]:5000", "@"} {
		c.Get("/", from(peer), claims).WantBody(peer + " http://example.com Accept")
	}
}

func TestProxyOnAUnixSocket(t *testing.T) {
	socket := withValue(http.LocalAddrContextKey, &net.UnixAddr{Name: "app.sock", Net: "unix"})
	behindProxies(t).Get("/", from("@"), socket, headers(xff, "203.0.113.9")).WantBody("203.0.113.9:0 http://example.com")
}

func TestApplicationBehindAProxy(t *testing.T) {
	remember := mvc.Handle("POST /remember", http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		session, err := mvc.ExchangeOf(r).Session()
		if err != nil || session.Set("seen", true) != nil {
			t.Errorf("no session: %v", err)
		}
	}))
	f := filter.Forwarded(filter.ForwardedOptions{TrustedProxies: []string{"10.0.0.1"}, Headers: []string{xfp, xfh}})
	proxied := headers(xfp, "https", xfh, "shop.example")
	for peer, secure := range map[string]bool{"10.0.0.1:5000": true, "203.0.113.9:5000": false} {
		cookie := shop(t, f, remember).Post("/remember", from(peer), proxied).Header.Get("Set-Cookie")
		if cookie == "" || strings.Contains(cookie, "Secure") != secure {
			t.Errorf("from %s: got the cookie %q", peer, cookie)
		}
	}
	c := shop(t, f).With(proxied, headers("Origin", "https://shop.example"))
	c.Post("/items", from("10.0.0.1:5000")).WantStatus(200)
	c.Post("/items", from("203.0.113.9:5000")).WantStatus(403)
}
