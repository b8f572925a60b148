package filter_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/web/filter"
)

const (
	pairsType = "application/x-www-form-urlencoded"
	partsType = "multipart/form-data; boundary=B"
	mib       = 1 << 20
	bound     = 10 * mib
)

func post(target, contentType string, body io.Reader) *http.Request {
	r := httptest.NewRequestWithContext(context.Background(), http.MethodPost, target, body)
	r.Header.Set("Content-Type", contentType)
	return r
}

func through(r *http.Request, h http.HandlerFunc) {
	filter.HiddenMethod()(h).ServeHTTP(httptest.NewRecorder(), r)
}

func TestMethodAndWholeBody(t *testing.T) {
	put, file, end := apptest.Part(`name="_method"`, "put"), apptest.Part(`name="f"; filename="x"`, "X"), "--B--\r\n"
	filler := func(n int) string { return "a=" + strings.Repeat("x", n-2) }
	for name, c := range map[string]struct{ query, contentType, body, want string }{
		"put":                  {"", pairsType, "_method=PUT&a=1", "PUT"},
		"patch, last":          {"", pairsType + "; charset=UTF-8", "a=1&_method=patch", "PATCH"},
		"escaped":              {"", pairsType, "%5Fmethod=%44elete", "DELETE"},
		"the first counts":     {"", pairsType, "_method=&_method=PUT", "POST"},
		"never a read":         {"", pairsType, "_method=GET", "POST"},
		"nor any other":        {"", pairsType, "_method=TRACE", "POST"},
		"another key":          {"", pairsType, "x_method=PUT&a=_method=PUT", "POST"},
		"not a form":           {"", "text/plain", "_method=PUT", "POST"},
		"no body":              {"", pairsType, "", "POST"},
		"query":                {"?_method=delete", "application/json", "{}", "DELETE"},
		"query first":          {"?_method=PATCH", pairsType, "_method=PUT", "PATCH"},
		"ends at the bound":    {"", pairsType, filler(bound-12) + "&_method=PUT", "PUT"},
		"cut by the bound":     {"", pairsType, filler(bound-11) + "&_method=PUTTY", "POST"},
		"past the bound":       {"", pairsType, filler(bound) + "&_method=PUT", "POST"},
		"before a large value": {"", pairsType, "_method=PUT&" + filler(2*mib), "PUT"},
		"part":                 {"", partsType, apptest.Part("name=a", "1") + put + file + end, "PUT"},
		"part after a file":    {"", partsType, file + put + end, "POST"},
		"part past the bound":  {"", partsType, apptest.Part("name=a", filler(bound)) + put + end, "POST"},
		"part cut short":       {"", partsType, strings.TrimSpace(put), "POST"},
		"no boundary":          {"", "multipart/form-data", put + end, "POST"},
	} {
		t.Run(name, func(t *testing.T) {
			sent := strings.NewReader(c.body)
			r := post("/"+c.query, c.contentType, sent)
			original := r.Body
			through(r, func(_ http.ResponseWriter, r *http.Request) {
				if ahead := len(c.body) - sent.Len(); r.Method != c.want || ahead > bound+1 {
					t.Errorf("got %s after %d bytes, want %s", r.Method, ahead, c.want)
				}
				if got, err := io.ReadAll(r.Body); string(got) != c.body || err != nil {
					t.Errorf("the handler read %d of %d bytes: %v", len(got), len(c.body), err)
				}
				r.Pattern = "/matched"
			})
			if r.Method != http.MethodPost || r.Body != original || r.Form != nil || r.Pattern != "/matched" {
				t.Errorf("the caller's request is now %+v", r)
			}
		})
	}
}

func TestAMethodAfterAFileDoesNotRunThePost(t *testing.T) {
	type named struct {
		Name string `form:"name"`
	}
	file, name := apptest.Part("name=f; filename=x", "X"), apptest.Part("name=name", "Ann")+apptest.LastPart
	late := func(method string) apptest.Request {
		return apptest.Post(partsType, file+apptest.Part("name=_method", method)+name)
	}
	e := apptest.Taking[named](t, filter.HiddenMethod())
	e.Fails(late("delete"), 400, "put it first in the form")
	e.Binds(late("post"), named{"Ann"})
	e.Binds(late("delete").To("/x?_method=post"), named{"Ann"})
	e.Binds(apptest.Post(partsType, apptest.Part("name=_method", "put")+file+name), named{"Ann"})
	apptest.Taking[named](t).Binds(late("delete"), named{"Ann"})
}

func TestOnlyPostIsChanged(t *testing.T) {
	c := mvctest.New(t, filter.HiddenMethod()(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Method", r.Method)
	})))
	for _, method := range []string{"GET", "HEAD", "PUT", "OPTIONS"} {
		c.Do(method, "/?_method=DELETE", mvctest.Form(url.Values{"_method": {"DELETE"}})).WantHeader("Method", method)
	}
}

func TestReadErrorReachesTheHandler(t *testing.T) {
	body := iotest.TimeoutReader(strings.NewReader("_method=PUT")) // fails once, on the second read
	through(post("/", pairsType, body), func(_ http.ResponseWriter, r *http.Request) {
		got, err := io.ReadAll(r.Body)
		if r.Method != http.MethodPost || string(got) != "_method=PUT" || !errors.Is(err, iotest.ErrTimeout) {
			t.Errorf("got %s with %q, %v", r.Method, got, err)
		}
	})
}

func TestFormParsedEarlier(t *testing.T) {
	r := post("/", pairsType, strings.NewReader("_method=PUT&a=1"))
	if err := r.ParseForm(); err != nil {
		t.Fatal(err)
	}
	var got string
	through(r, func(_ http.ResponseWriter, r *http.Request) { got = fmt.Sprint(r.Method, r.PostForm["a"]) })
	if got != "PUT[1]" {
		t.Errorf("got %s", got)
	}
}

func TestFilesOfTheCopyAreRemoved(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	t.Setenv("TMP", dir)
	wantFiles := func(want int) {
		if left, err := os.ReadDir(dir); len(left) != want || err != nil {
			t.Errorf("got %d files, %v; want %d", len(left), err, want)
		}
	}
	body := apptest.Part("name=_method", "PUT") + apptest.Part("name=f; filename=x", "content") + "--B--"
	through(post("/", partsType, strings.NewReader(body)), func(_ http.ResponseWriter, r *http.Request) {
		if err := r.ParseMultipartForm(0); err != nil { //nolint:gosec // the test's own body
			t.Error(err)
		}
		wantFiles(1)
	})
	wantFiles(0)
}
