package mvctest_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/mvc/mvc/mvctest"
)

type checkCase struct {
	name  string
	body  string
	check func(*mvctest.Response)
	want  string // the complaint; empty if the check passes
	fatal bool
}

func runChecks(t *testing.T, cases []checkCase) {
	for _, tc := range cases {
		t.Run(tc.name, func(t *testing.T) {
			handler := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				w.Header()["Vary"] = []string{"Accept", "Cookie"}
				w.Header().Set("X-Blank", "")
				responding(tc.body)(w, r)
			})
			if tc.want != "" {
				tc.want = "GET /x?y=1: " + tc.want
			}
			observe(func(t testing.TB) { tc.check(mvctest.New(t, handler).Get("/x?y=1")) }).
				wantFailure(t, tc.want, tc.fatal)
		})
	}
}

func TestChecks(t *testing.T) {
	const problem = `{"status":422,"errors":[{"field":"age","code":"min"},{"field":"name","code":"required"}]}`
	long := strings.Repeat("a", 500)
	runChecks(t, []checkCase{
		{name: "all pass", body: "hello", check: func(r *mvctest.Response) {
			r.WantStatus(200).WantBody("hello").WantBodyContains("ell").WantHeader("X-None", "").
				WantHeader("vary", "Cookie").WantHeader("Vary", "Accept, Cookie")
		}},
		{name: "status", check: func(r *mvctest.Response) { r.WantStatus(201).WantBody("not reached") },
			want: "want status 201, got 200", fatal: true},
		{name: "other header", check: func(r *mvctest.Response) { r.WantHeader("Vary", "Origin") },
			want: `want header Vary "Origin", got "Accept, Cookie"`},
		{name: "missing header", check: func(r *mvctest.Response) { r.WantHeader("Allow", "GET") },
			want: `want header Allow "GET", got none`},
		{name: "a blank header is not absent", check: func(r *mvctest.Response) { r.WantHeader("X-Blank", "") },
			want: `want no header X-Blank, got ""`},
		{name: "body", body: "hello\n", check: func(r *mvctest.Response) { r.WantBody("hello") },
			want: `want body "hello", got "hello\n"`},
		{name: "late difference", body: long + "b", check: func(r *mvctest.Response) { r.WantBody(long + "c") },
			want: fmt.Sprintf(`from byte 480, want body "%sc", got "%[1]sb"`, long[:20])},
		{name: "part of the body", body: "hello", check: func(r *mvctest.Response) { r.WantBodyContains("100%") },
			want: `want a body that contains "100%"`},
		{name: "field error", body: problem, check: func(r *mvctest.Response) { r.WantFieldError("name", "required") }},
		{name: "code of another field", body: problem, check: func(r *mvctest.Response) { r.WantFieldError("name", "min") },
			want: `want a field error "name" (min), got "age" (min), "name" (required)`},
		{name: "no field errors", body: `{}`, check: func(r *mvctest.Response) { r.WantFieldError("name", "min") },
			want: `want a field error "name" (min), got none`},
		{name: "no problem", check: func(r *mvctest.Response) { r.WantFieldError("name", "min") },
			want: `want a field error "name" (min), got a body that is not a problem: unexpected end of JSON input`},
		{name: "decode", body: `"x"`, check: func(r *mvctest.Response) { r.Decode(new(int)) }, fatal: true,
			want: "cannot decode the body into *int: json: cannot unmarshal string into Go value of type int"},
	})
}

func TestWantJSON(t *testing.T) {
	is := func(want any) func(*mvctest.Response) { return func(r *mvctest.Response) { r.WantJSON(want) } }
	runChecks(t, []checkCase{
		{name: "layout", body: `{"a":1,"b":[null,true,"\u003c"]}`, check: is(`{ "b": [null, true, "<"], "a": 1 }`)},
		{name: "bytes", body: `[]`, check: is([]byte(`[ ]`))},
		{name: "Go value", body: `{"a":[1]}`, check: is(map[string][]int{"a": {1}})},
		{name: "notation", body: `[1.0,100,-0]`, check: is(`[1,1e2,0]`)},
		{name: "big integer", body: `{"id":9007199254740993}`, check: is(`{"id":9007199254740992}`),
			want: "at id: want 9007199254740992, got 9007199254740993"},
		{name: "huge exponent", body: `1e999999999`, check: is(`1`), want: "want 1, got 1e999999999"},
		{name: "first difference", body: `{"a":[{"x":1},{"x":"<"}],"b":1}`, check: is(`{"b":2,"a":[{"x":1},{"x":">"}]}`),
			want: `at a[1].x: want ">", got "<"`},
		{name: "number and string", body: `["1"]`, check: is(`[1]`), want: `at [0]: want 1, got "1"`},
		{name: "missing is not null", body: `{}`, check: is(`{"a":null}`), want: "at a: want null, got nothing"},
		{name: "extra key", body: `{"a.b":{}}`, check: is(`{}`), want: `at ["a.b"]: want nothing, got {}`},
		{name: "extra item", body: `[1,2]`, check: is(`[1]`), want: "at [1]: want nothing, got 2"},
		{name: "null is not empty", body: `null`, check: is(`[]`), want: "want [], got null"},
		{name: "object and array", body: `{}`, check: is(`[]`), want: "want [], got {}"},
		{name: "two values", body: `{} {}`, check: is(`{}`),
			want: "want JSON, got a body that is not: invalid character '{' after top-level value"},
		{name: "bad text", body: `{}`, check: is(`{`), want: "the wanted value is not JSON: unexpected end of JSON input"},
		{name: "bad value", body: `{}`, check: is(func() {}), want: "the wanted value is not JSON: json: unsupported type: func()"},
	})
}

func TestWantJSONAt(t *testing.T) {
	const body = `{"items":[{"name":"7","note":null}],"labels":{"a.b":2}}`
	at := func(path string, want any) func(*mvctest.Response) {
		return func(r *mvctest.Response) { r.WantJSONAt(path, want) }
	}
	cases := []checkCase{
		{name: "string", body: body, check: at("items[0].name", "7")},
		{name: "null", body: body, check: at("items[0].note", nil)},
		{name: "quoted key", body: body, check: at(`labels["a.b"]`, 2)},
		{name: "raw text", body: body, check: at("labels", json.RawMessage(`{"a.b": 2}`))},
		{name: "array at the top", body: `[[1,2]]`, check: at("[0][1]", 2)},
		{name: "whole body", body: `"x"`, check: at("", "x")},
		{name: "other type", body: body, check: at("items[0].name", 7), want: `at items[0].name: want 7, got "7"`},
		{name: "difference below", body: body, check: at("labels", map[string]int{"a.b": 3}),
			want: `at labels["a.b"]: want 3, got 2`},
		{name: "missing index", body: body, check: at("items[1].note", nil),
			want: `at items[1].note: want null, got nothing: items is [{"name":"7","note":null}]`},
		{name: "key of an array", body: `[]`, check: at("a", 1), want: "at a: want 1, got nothing: the body is []"},
		{name: "bad value", body: body, check: at("items", func() {}),
			want: "the wanted value is not JSON: json: unsupported type: func()"},
	}
	for _, path := range []string{"a..b", "a.", "a[", "a[-1]", "a[0]b", `a["\q"]`, "a[99999999999999999999]"} {
		cases = append(cases, checkCase{name: path, body: body, check: at(path, 1),
			want: fmt.Sprintf(`%q is not a path such as items[0].name or labels["a.b"]`, path)})
	}
	runChecks(t, cases)
}

func TestFailureShowsTheResponse(t *testing.T) {
	const head = "want status 201, got 200\nresponse: 200 OK\n"
	const text = head + "Content-Type: text/plain; charset=utf-8\n"
	check := func(r *mvctest.Response) { r.WantStatus(201) }
	runChecks(t, []checkCase{
		{name: "text", body: "50% off\n", check: check, fatal: true, want: text + "50% off"},
		{name: "empty", check: check, fatal: true, want: head + "(no body)"},
		{name: "clipped between characters", body: strings.Repeat("語", 400), check: check, fatal: true,
			want: text + strings.Repeat("語", 333) + "... (201 more bytes)"},
		{name: "binary", body: "\x00\xff", check: check, fatal: true,
			want: head + "Content-Type: application/octet-stream\n" + `"\x00\xff"`},
	})
}

func TestDecode(t *testing.T) {
	var got struct{ ID int64 }
	mvctest.New(t, responding(`{"id":9007199254740993}`)).Get("/").Decode(&got)
	if got.ID != 9007199254740993 {
		t.Errorf("ID = %d", got.ID)
	}
}
