package mvctest_test

import (
	"testing"

	"github.com/mvc/mvc/mvctest"
)

func TestHTMLChecks(t *testing.T) {
	const page = `<h1>Tom &amp;
		<b>Jerry</b><script>code()</script></h1><ul id="pets"><li>Rex<li class="ill">Leo<br>12,50&nbsp;€</ul>
		<template><li>row</li></template><!-- <li>old</li> -->`
	text := func(selector, text string) func(*mvctest.Response) {
		return func(r *mvctest.Response) { r.WantText(selector, text) }
	}
	count := func(selector string, n int) func(*mvctest.Response) {
		return func(r *mvctest.Response) { r.WantCount(selector, n) }
	}
	for _, c := range []struct {
		body  string
		check func(*mvctest.Response)
		want  string
	}{
		{page, text("h1", "Tom &  Jerry"), ""},
		{page, text("li.ill", "Leo 12,50 €"), ""},
		{page, text("script", "code()"), ""},
		{page, count("li", 2), ""},
		{page, count("h1, #pets > li", 3), ""},
		{page, count(".error", 0), ""},
		{`<tr id="a"><td>1<td>2`, count("tr#a > td", 2), ""},
		{page, text("h1", "code"), `GET /: want h1 with the text "code", got "Tom & Jerry"`},
		{page, text("li", "Leo"), `GET /: want li with the text "Leo", got "Rex"; only the first match counts, and match 2 of 2 has the text`},
		{page, text("h1 i", ""), `GET /: want h1 i with the text "", got no such element; h1 matches <h1>Tom & Jerry`},
		{page, count("li", 1), `GET /: want 1 of li, got 2: <li>Rex, <li class="ill">Leo 12,50 €`},
		{page, count("table", 1), `GET /: want 1 of table, got 0`},
		{"<p><p><p><p><p><p><p>", count("p", 0), `GET /: want 0 of p, got 7: <p>, <p>, <p>, <p>, <p>, and 2 more`},
		{page, count("li[", 0), `GET /: "li[" is not a CSS selector: expected identifier, found EOF instead`},
		{page, text("li[", ""), `GET /: "li[" is not a CSS selector: expected identifier, found EOF instead`},
	} {
		observe(func(t testing.TB) { c.check(mvctest.New(t, responding(c.body)).Get("/")) }).wantFailure(t, c.want, false)
	}
}
