package bench

import (
	"encoding/json"
	"fmt"
	"html"
	"mime"
	"net/http"
	"net/http/httptest"
	"reflect"
	"strings"
	"testing"

	"github.com/mvc/mvc/bench/drive"
)

type expectation struct{ mediaType, body string }

// expectations are written out here, not taken from any peer's response.
func expectations() map[string]expectation {
	const user = `{"id":42,"name":"Ada Lovelace","email":"ada@example.com","active":true,"quota":10,"ref":"req-7f3a9c"}`
	var list []string
	for n := 1; n <= 100; n++ {
		list = append(list, fmt.Sprintf(`{"id":%d,"name":"User Number %[1]d","email":"user%[1]d@example.com","active":%t,"quota":%d,"ref":"ref-%04[1]d"}`, n, n%2 == 0, n*10))
	}
	table := "<!DOCTYPE html>\n<html><head><title>Fortunes</title></head><body><table>\n<tr><th>id</th><th>message</th></tr>\n"
	for _, f := range fortunes {
		table += fmt.Sprintf("<tr><td>%d</td><td>%s</td></tr>\n", f.ID, html.EscapeString(f.Message))
	}
	return map[string]expectation{
		"plaintext":  {"text/plain", "Hello, World!"},
		"json":       {mimeJSON, `{"message":"Hello, World!"}`},
		"param":      {mimeJSON, user},
		"create":     {mimeJSON, `{"id":1001,` + createBody[1:]},
		"invalid":    {mimeJSON, `{"status":422,"message":"validation failed","fields":["age","email"]}`},
		"form":       {mimeJSON, `{"name":"Ada Lovelace","email":"ada@example.com","age":36,"city":"London","zip":"SW1Y 4JH","newsletter":true}`},
		"list":       {mimeJSON, "[" + strings.Join(list, ",") + "]"},
		"error":      {mimeJSON, `{"status":404,"message":"account: not found"}`},
		"middleware": {mimeJSON, user},
		"page":       {"text/html", table + "</table></body></html>\n"},
		"routing":    {},
		"context":    {},
	}
}

// TestScenarios goes twice through the driver's own reused request.
func TestScenarios(t *testing.T) {
	want := expectations()
	for _, p := range All {
		h := p.New()
		for _, s := range Scenarios {
			if s.Name == "owners" { // it has a test of its own
				continue
			}
			t.Run(p.Name+"/"+s.Name, func(t *testing.T) {
				h := App(s, p.Name, h)
				d := drive.NewDriver(h, s)
				for range 2 * d.Turns() {
					r, rec := d.Next(), httptest.NewRecorder()
					if r.Form != nil || r.PostForm != nil || r.Pattern != "" || r.PathValue("id") != "" {
						t.Fatal("the request kept state from the last call")
					}
					sent := r.Header.Clone()
					h.ServeHTTP(rec, r)
					if rec.Code != s.Status {
						t.Fatalf("%s %s: status %d, want %d: %s", r.Method, r.URL, rec.Code, s.Status, rec.Body)
					}
					check(t, rec, want[s.Name])
					if !reflect.DeepEqual(r.Header, sent) {
						t.Fatalf("the request's shared header map was changed: %v", r.Header)
					}
				}
				d.Run(len(s.Calls))
			})
		}
	}
}

func check(t *testing.T, rec *httptest.ResponseRecorder, want expectation) {
	t.Helper()
	// Result has the headers as they were at WriteHeader, as a client sees them.
	mediaType, _, _ := mime.ParseMediaType(rec.Result().Header.Get("Content-Type"))
	if want.mediaType != "" && mediaType != want.mediaType {
		t.Fatalf("media type %q, want %q", mediaType, want.mediaType)
	}
	var got, expected any = rec.Body.String(), want.body
	if want.mediaType == mimeJSON {
		got, expected = decode(t, rec.Body.String()), decode(t, want.body)
	}
	if !reflect.DeepEqual(got, expected) {
		t.Fatalf("body %s\nwant %s", rec.Body, want.body)
	}
}

func decode(t *testing.T, text string) (v any) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &v); err != nil {
		t.Fatalf("%v: %s", err, text)
	}
	return v
}

// TestNoWorkIsSkipped checks work that the measured responses do not show.
func TestNoWorkIsSkipped(t *testing.T) {
	cases := []struct {
		name   string
		call   drive.Call
		status int
	}{
		{"recovery", drive.Call{Method: "GET", Target: "/panic"}, http.StatusInternalServerError},
		{"unknown route", drive.Call{Method: "GET", Target: "/api/v1/orgs/1/nothing"}, http.StatusNotFound},
		{"form validation", post("/signup", mimeForm, strings.Replace(formBody, "%40", ".", 1))[0], http.StatusUnprocessableEntity},
		{"nested validation", post("/users", mimeJSON, strings.Replace(createBody, `"GB"`, `"GBR"`, 1))[0], http.StatusUnprocessableEntity},
	}
	for _, p := range All {
		if p.Name == "bare" {
			continue
		}
		h := p.New()
		for _, c := range cases {
			rec := httptest.NewRecorder()
			h.ServeHTTP(rec, c.call.Request(drive.Curl))
			if rec.Code != c.status {
				t.Errorf("%s: %s: status %d, want %d", p.Name, c.name, rec.Code, c.status)
			}
		}
	}
}

// Benchmark is for profiling one cell; cmd/compare is for comparing.
func Benchmark(b *testing.B) {
	for _, s := range Scenarios {
		b.Run(s.Name, func(b *testing.B) {
			for _, p := range All {
				b.Run(p.Name, func(b *testing.B) {
					h := App(s, p.Name, p.New())
					if h == nil {
						b.Skip("the peer takes no part")
					}
					d := drive.NewDriver(h, s)
					b.ReportAllocs()
					for b.Loop() {
						d.Run(1)
					}
				})
			}
		})
	}
}
