package guards_test

import (
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/mvctest"
)

// awkward are texts that mean something in a page, a header, a cookie, a URL,
// an event stream, a message or a log. The word "marker" shows where one ends up.
var awkward = []string{
	`<b id="marker">'&amp;</b>`, `"><i marker='1'>`, `</script></title></textarea><!--marker`, `]]><marker/>`,
	"a\r\nMarker: 1\r\n\r\nbody", "a\nmarker=1", "a\rmarker", "a\n\nevent: marker\ndata: 1", " marker ", ": marker",
	`a; Domain=marker.test; Path=/x`, `a"; filename="marker.html`, `a\"marker`, "a,marker=1", "a?marker=1&b#c", "%0D%0Amarker%2F%", "a+marker",
	"//marker.test", `/\marker.test`, "javascript:marker()", "redirect:/marker", "../marker",
	"{0}{1}{{.}}${marker}%s", "\x1b[2Jmarker\x00\x7f", "marker\u2028\u0085\u202egpj.exe", "märker 표시", "marker\xff\xc3",
}

// eachText calls test with each awkward text that a form could hold.
func eachText(t *testing.T, test func(t *testing.T, text string)) {
	eachBytes(t, func(t *testing.T, text string) {
		if utf8.ValidString(text) {
			test(t, text)
		}
	})
}

// eachBytes also has the text that is not UTF-8, as one from a database may be.
func eachBytes(t *testing.T, test func(t *testing.T, text string)) {
	for _, text := range awkward {
		t.Run(strings.ToValidUTF8(text, "?"), func(t *testing.T) { test(t, text) })
	}
}

// responder is a controller whose one route does what a test says.
type responder struct {
	mvc.RestController
	with func(x *mvc.Exchange) (any, error)

	_ mvc.Route `path:"/respond" handler:"Respond"`
	_ mvc.Get   `path:"/users/{name}" handler:"Echo" name:"user"`
}

func (c *responder) Respond(x *mvc.Exchange) (any, error) { return c.with(x) }

func (*responder) Echo(name string, q struct {
	Text string `query:"q"`
}) string {
	return name + "|" + q.Text
}

func returning(result any) *responder {
	return &responder{with: func(*mvc.Exchange) (any, error) { return result, nil }}
}

func failing(err error) *responder {
	return &responder{with: func(*mvc.Exchange) (any, error) { return nil, err }}
}

var browser = mvctest.Header("Accept", "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8")
