package mvctest_test

import (
	"cmp"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"strings"
	"testing"

	"github.com/mvc/mvc/mvctest"
)

// showing responds with page to the first request, and describes each later one.
func showing(page string, describe func(*http.Request) string) http.HandlerFunc {
	shown := false
	return func(w http.ResponseWriter, r *http.Request) {
		text := page
		if shown {
			text = describe(r)
		}
		shown = true
		_, _ = io.WriteString(w, text)
	}
}

// sent describes a request by its method, its target and its body, whose parts it lists.
func sent(r *http.Request) string {
	text := r.Method + " " + r.RequestURI
	parts, err := r.MultipartReader()
	if err != nil {
		body, _ := io.ReadAll(r.Body)
		return strings.TrimSuffix(text+" "+string(body), " ")
	}
	for part, err := parts.NextPart(); err == nil; part, err = parts.NextPart() {
		content, _ := io.ReadAll(part)
		text += fmt.Sprintf(" [%s %q]", strings.TrimPrefix(part.Header.Get("Content-Disposition"), "form-data; "), content)
	}
	return text
}

// The file has the controls of forms, each with its query. examples/internal/test/browser holds Chromium to the same.
func TestSubmitSendsTheFormsOwnValues(t *testing.T) {
	forms, err := os.ReadFile("testdata/forms.txt")
	if err != nil {
		t.Fatal(err)
	}
	for form := range strings.SplitSeq(string(forms), "---\n") {
		controls, want, _ := strings.Cut(strings.TrimSpace(form), "\nsends ?")
		c := mvctest.New(t, showing("<form id=f>"+controls+"</form>", func(r *http.Request) string { return r.URL.RawQuery }))
		c.Submit(c.Get("/"), "form", nil).WantBody(want)
	}
}

func TestSubmit(t *testing.T) {
	const (
		buttons = `<form method=post action=save><input name=a value=1><button name=do value=save>Save</button>
			<button name=do value=drop formaction=/drop>Drop</button><input type=image name=map formmethod=get></form><button id=far form=none></button>`
		upload = `<form method=POST enctype=multipart/form-data><input type=file name=f multiple><input name=t value=x><input type=file name=g></form>`
	)
	for _, c := range []struct {
		page, selector string
		values         url.Values
		files          []mvctest.File
		want           string
	}{
		{page: `<form method=post></form>`, want: "POST /a/page?q=1"},
		{page: `<form action="?x=1#top"><input name=a></form>`, want: "GET /a/page?a="},
		{page: `<form method=delete action=../b></form>`, want: "GET /b"},
		{page: `<base href=/c/><form method=post action="d?x=1"></form>`, want: "POST /c/d?x=1"},
		{page: `<form method=post enctype=text/plain><input name=a value="1 2"></form>`, want: "POST /a/page?q=1 a=1 2\r\n"},
		{page: `<form><input name=a></form><form id=two><input name=b></form>`, selector: "#two", want: "GET /a/page?b="},
		{
			page:     `<table><tr><form><td><input name=a></td></form></tr><tr><form id=two><td><input name=b></td></form></tr></table>`,
			selector: "#two", want: "GET /a/page?b=",
		},
		{
			page:   `<form><input name=a value=1><input name=b value=2><input name=a value=3><textarea name=c></textarea></form>`,
			values: url.Values{"a": {"x", "y"}, "c": {"1\n2"}}, want: "GET /a/page?a=x&a=y&b=2&c=1%0D%0A2",
		},
		{
			page:   `<form><input type=hidden name=a value=0><input type=checkbox name=a checked><input type=checkbox name=b><input type=hidden name=c></form>`,
			values: url.Values{"a": {}, "b": {"on"}, "c": {"forged"}}, want: "GET /a/page?a=0&b=on&c=forged",
		},
		{page: buttons, want: "POST /a/save a=1"},
		{page: buttons, selector: "button", want: "POST /a/save a=1&do=save"},
		{page: buttons, selector: "[value=drop]", want: "POST /drop a=1&do=drop"},
		{page: buttons, values: url.Values{"do": {"drop"}}, want: "POST /drop a=1&do=drop"},
		{page: buttons, selector: "[type=image]", want: "GET /a/save?a=1&map.x=0&map.y=0"},
		{
			page: upload, files: []mvctest.File{{Field: "f", Name: "1.txt", Content: "a\nb"}, {Field: "f", Name: "2.txt"}},
			want: `POST /a/page?q=1 [name="f"; filename="1.txt" "a\nb"] [name="f"; filename="2.txt" ""] [name="t" "x"] [name="g"; filename="" ""]`,
		},
	} {
		client := mvctest.New(t, showing(c.page, sent))
		client.Submit(client.Get("/a/page?q=1"), cmp.Or(c.selector, "form"), c.values, c.files...).WantBody(c.want)
	}
}

func TestSubmitSaysWhereItComesFrom(t *testing.T) {
	headers := func(r *http.Request) string { return r.Header.Get("Origin") + "|" + r.Header.Get("Referer") }
	for page, want := range map[string]string{
		`<form method=post>`: "https://example.com|https://example.com/page?q=1",
		`<form>`:             "|https://example.com/page?q=1",
		`<form method=post action=//other.example>`:                                     "https://example.com|https://example.com/",
		`<form method=post action=http://example.com>`:                                  "null|",
		`<meta name=referrer content=no-referrer><form method=post>`:                    "null|",
		`<meta name=referrer content=same-origin><form method=post action=//b.example>`: "null|",
	} {
		c := mvctest.New(t, showing(page, headers))
		c.Submit(c.Get("https://example.com/page?q=1"), "form", nil).WantBody(want)
	}
}

func TestSubmitAcceptsHTMLUnlessTheClientSaysOtherwise(t *testing.T) {
	c := mvctest.New(t, showing("<form>", func(r *http.Request) string { return r.Header.Get("Accept") }))
	page := c.Get("/")
	c.Submit(page, "form", nil).WantBodyContains("text/html,")
	c.With(mvctest.Header("Accept", "application/json")).Submit(page, "form", nil).WantBody("application/json")
}

func TestSubmitFailures(t *testing.T) {
	const form = `<form id=f><input name=a><input name=off disabled><input type=file name=photo><button disabled></button></form>`
	photo := mvctest.File{Field: "photo", Name: "a.png"}
	for _, c := range []struct {
		page, selector string
		values         url.Values
		files          []mvctest.File
		want           string
	}{
		{page: `<p>`, want: "nothing matches, and the page has no form"},
		{selector: "#g", want: `nothing matches; the page has <form id="f">`},
		{selector: "form[", want: "it is not a CSS selector: expected identifier, found EOF instead"},
		{selector: "input", want: `want a form or a submit button, got <input name="a">`},
		{selector: "button", want: "the button is disabled"},
		{page: `<button>`, selector: "button", want: "the button belongs to no form"},
		{values: url.Values{"b": nil}, want: `no control is named "b"; the form has a, off, photo`},
		{page: `<form></form><input name=a>`, values: url.Values{"a": nil}, want: `no control is named "a"; the form has no named control`},
		{values: url.Values{"off": {"1"}}, want: `the control "off" is disabled`},
		{values: url.Values{"photo": {"1"}}, want: `the control "photo" is a file input; pass a mvctest.File`},
		{files: []mvctest.File{{Field: "a"}}, want: `the control "a" is not a file input`},
		{files: []mvctest.File{photo, photo}, want: `the file input "photo" takes one file; give it the attribute multiple`},
		{files: []mvctest.File{photo}, want: `a browser would send only the name of the file; give the form method="post" and enctype="multipart/form-data"`},
		{page: `<form method=dialog>`, want: `its method is "dialog", which sends nothing`},
		{page: `<form action="mailto:a@example.com">`, want: `its action, "mailto:a@example.com", is not an HTTP URL`},
	} {
		selector := cmp.Or(c.selector, "form")
		observe(func(t testing.TB) {
			client := mvctest.New(t, responding(cmp.Or(c.page, form)))
			client.Submit(client.Get("/"), selector, c.values, c.files...)
		}).wantFailure(t, "GET /: cannot submit "+selector+": "+c.want, true)
	}
}
