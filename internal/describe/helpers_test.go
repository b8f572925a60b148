package describe_test

import (
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"

	"github.com/mvc/mvc"
)

// request makes one from a line such as "GET /x", and headers such as "Accept: text/csv".
// One with a Content-Type has a body.
func request(line string, headers ...string) *http.Request {
	method, target, _ := strings.Cut(line, " ")
	r := httptest.NewRequest(method, target, nil)
	for _, header := range headers {
		name, value, _ := strings.Cut(header, ": ")
		if name == "Content-Type" {
			body := httptest.NewRequest(method, target, strings.NewReader("other=1"))
			r.Body, r.ContentLength = body.Body, body.ContentLength
		}
		if name != "" {
			r.Header.Set(name, value)
		}
	}
	return r
}

func serve(app *mvc.App, r *http.Request) *httptest.ResponseRecorder {
	response := httptest.NewRecorder()
	app.ServeHTTP(response, r)
	return response
}

var (
	position = regexp.MustCompile(`\(\w+\.go:\d+\)`)
	gap      = regexp.MustCompile(`(\S)  +`)
)

// plainly puts @ for each file:line, and | between columns.
func plainly(text string) string {
	return gap.ReplaceAllString(position.ReplaceAllString(text, "@"), "$1 | ")
}

// rows returns the lines of the section whose title begins so.
func rows(text, title string) []string {
	_, rest, found := strings.Cut(plainly(text), "\n\n"+title)
	if !found {
		return nil
	}
	section, _, _ := strings.Cut(rest, "\n\n")
	return strings.Split(strings.TrimSpace(section), "\n  ")[1:]
}

func ok(pattern string) any {
	return mvc.Handle(pattern, http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))
}
