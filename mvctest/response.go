package mvctest

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/mvc/mvc/web"
)

// Response is a handler's response. Its checks return it, so that they chain. One
// that fails shows the request line, what was wanted and the response.
// [Response.WantStatus] and [Response.Decode] stop the test; the others let it
// go on.
type Response struct {
	// Status is the final status, after any informational ones.
	Status int
	// Header is as it was when the status was written.
	Header http.Header
	// Body is the whole body.
	Body string

	t testing.TB

	// The request that was sent, for failures and for Follow.
	method, target string
	url            *url.URL
	options        []Option
}

// WantStatus stops the test unless the status is want: after a wrong status,
// the failures of further checks would only be noise.
func (r *Response) WantStatus(want int) *Response {
	r.t.Helper()
	if r.Status != want {
		r.fatalf("want status %d, got %d", want, r.Status)
	}
	return r
}

// WantHeader checks that the header has the given value, or is absent if value
// is empty. A header that is repeated matches each of its values, and all of
// them joined by ", ".
func (r *Response) WantHeader(name, value string) *Response {
	r.t.Helper()
	values := r.Header.Values(name)
	got := strings.Join(values, ", ")
	switch {
	case value == "":
		if len(values) > 0 {
			r.errorf("want no header %s, got %q", name, got)
		}
	case len(values) == 0:
		r.errorf("want header %s %q, got none", name, value)
	case got != value && !slices.Contains(values, value):
		r.errorf("want header %s %q, got %q", name, value, got)
	}
	return r
}

// WantBody checks that the body is exactly want.
func (r *Response) WantBody(want string) *Response {
	r.t.Helper()
	if r.Body != want {
		r.errorf("%s", describeTexts(want, r.Body))
	}
	return r
}

// WantBodyContains checks that want is part of the body.
func (r *Response) WantBodyContains(want string) *Response {
	r.t.Helper()
	if !strings.Contains(r.Body, want) {
		r.errorf("want a body that contains %q", clip(want, valueLimit))
	}
	return r
}

// WantJSON checks that the body is the JSON value want. A string or a []byte is
// JSON text; any other value is encoded first. White space and the order of keys
// do not count, and numbers are compared exactly, whatever their size and
// notation. A failure gives the path of the first difference.
func (r *Response) WantJSON(want any) *Response {
	r.t.Helper()
	text, err := jsonText(want)
	if err != nil {
		r.errorf("the wanted value is not JSON: %v", err)
	} else if err := compareAt(r.Body, "", text); err != nil {
		r.errorf("%v", err)
	}
	return r
}

// WantJSONAt checks one value of a JSON body, as [Response.WantJSON] checks all
// of it. Here want is always a Go value: a string is a JSON string, nil is null,
// and JSON text is a [json.RawMessage].
//
// A path is made of keys and indices, as in articles[0].slug or [2].id. A key
// that has a dot or a bracket is quoted: labels["app.name"].
func (r *Response) WantJSONAt(path string, want any) *Response {
	r.t.Helper()
	text, err := json.Marshal(want)
	if err != nil {
		r.errorf("the wanted value is not JSON: %v", err)
	} else if err := compareAt(r.Body, path, string(text)); err != nil {
		r.errorf("%v", err)
	}
	return r
}

// WantFieldError checks that the body is an RFC 9457 problem, one of whose
// errors has the given field and code.
func (r *Response) WantFieldError(field, code string) *Response {
	r.t.Helper()
	var problem web.Problem
	if err := json.Unmarshal([]byte(r.Body), &problem); err != nil {
		r.errorf("want a field error %s, got a body that is not a problem: %v", fieldError(field, code), err)
		return r
	}
	var got []string
	for _, e := range problem.Errors {
		if e.Field == field && e.Code == code {
			return r
		}
		got = append(got, fieldError(e.Field, e.Code))
	}
	if len(got) == 0 {
		got = []string{"none"}
	}
	r.errorf("want a field error %s, got %s", fieldError(field, code), clip(strings.Join(got, ", "), bodyLimit))
	return r
}

func fieldError(field, code string) string { return fmt.Sprintf("%q (%s)", field, code) }

// Decode reads the JSON body into dst, and stops the test if it cannot.
func (r *Response) Decode(dst any) *Response {
	r.t.Helper()
	if err := json.Unmarshal([]byte(r.Body), dst); err != nil {
		r.fatalf("cannot decode the body into %T: %v", dst, err)
	}
	return r
}

func (r *Response) cookies() []*http.Cookie { return (&http.Response{Header: r.Header}).Cookies() }
