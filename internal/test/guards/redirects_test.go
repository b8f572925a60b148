package guards_test

import (
	"math/rand/v2"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
)

var authority = regexp.MustCompile(`^(?:([a-zA-Z][a-zA-Z0-9+.-]*):|//)/*(?:[^/?#]*@)?([^/?#]*)`)

// hostOf returns the host that a browser on example.com goes to, after the URL
// standard, or the scheme if that is not the web's.
func hostOf(location string) string {
	location = strings.NewReplacer("\t", "", "\r", "", "\n", "", `\`, "/").Replace(location)
	switch m := authority.FindStringSubmatch(strings.TrimFunc(location, func(r rune) bool { return r <= ' ' })); {
	case m == nil:
		return "example.com"
	case m[1] != "" && !strings.EqualFold(m[1], "http") && !strings.EqualFold(m[1], "https"):
		return m[1] + ":"
	default:
		return strings.ToLower(m[2])
	}
}

func TestNoTargetLeavesTheSite(t *testing.T) {
	m := mutator{rand.New(rand.NewPCG(3, 4))} //nolint:gosec // the same cases on every run
	pieces := []string{
		"/", "/", "//", `\`, "http:", "https://", "HTTPS:", "javascript:", "example.com", "example.com", "other.test", "listed.test",
		"@", ":", ".", "..", "?", "#", ";", " ", "\t", "\n", "\x00", "%2F", "%09", "%", "。",
	}
	for _, prefix := range []string{"", "/shop"} {
		var target string
		c := apptest.Client(t, mvc.Config{Prefix: prefix, RedirectHosts: []string{"listed.test"}}, &responder{with: func(x *mvc.Exchange) (any, error) {
			switch m.IntN(3) {
			case 0:
				return mvc.Redirect(target), nil
			case 1:
				return mvc.ModelAndView{Name: "redirect:" + target}, nil
			default:
				return nil, x.Redirect(target)
			}
		}})
		statuses := map[int]int{}
		for range 5000 {
			target = ""
			for range 1 + m.IntN(6) {
				target += pick(m, pieces...)
			}
			res := c.Get(prefix + "/respond")
			statuses[res.Status]++
			location := res.Header.Get("Location")
			host := strings.TrimSuffix(hostOf(location), ":")
			if host != "example.com" && host != "listed.test" || !isPrintableASCII(location) || res.Status >= 500 {
				t.Fatalf("%q: %d to %q", target, res.Status, location)
			}
		}
		if min(statuses[http.StatusFound], statuses[http.StatusSeeOther], statuses[http.StatusBadRequest]) < 500 {
			t.Errorf("the targets are too alike: %v", statuses)
		}
	}
}

func TestTextInLinks(t *testing.T) {
	eachText(t, func(t *testing.T, text string) {
		c := apptest.Client(t, mvc.Config{Prefix: "/shop"}, &responder{with: func(x *mvc.Exchange) (any, error) {
			link, err := x.URL("user", text, "q", text)
			return mvc.Redirect(link), err
		}})
		c.Follow(c.Get("/shop/respond")).WantStatus(200).WantBody(text + "|" + text)
	})
}

func TestTextInTheRedirectOfAFolder(t *testing.T) {
	eachText(t, func(t *testing.T, text string) {
		folder := "a" + strings.NewReplacer("/", "", `\`, "", "\x00", "").Replace(text)
		c := apptest.Serve(t, mvc.Static("/**", filesOf(map[string]string{folder + "/index.html": "index"})))
		c.Follow(c.Get("/" + url.PathEscape(folder)).WantStatus(301)).WantStatus(200).WantBody("index")
	})
}
