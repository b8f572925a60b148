package render_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/i18n"
)

type (
	orderForm struct {
		Email string `form:"email"`
		Lines []struct {
			Quantity int `form:"quantity"`
		} `form:"lines"`
	}
	noteForm struct {
		Note string `form:"note"`
	}
	bookSearch struct {
		Words string `query:"words"`
	}
	orderPage struct {
		Form  orderForm
		Saved bool
	}
)

// orders shows the view "a" at /orders/new, where it also takes the form.
type orders struct {
	mvc.Controller

	_ mvc.Get  `path:"/orders/new" handler:"New" view:"a" name:"new"`
	_ mvc.Post `path:"/orders/new" handler:"Create" params:"!draft"`
	_ mvc.Put  `path:"/notes/{id}" handler:"Note" name:"note"`
	_ mvc.Post `path:"/raw" handler:"Raw" name:"raw"`
	_ mvc.Post `path:"/confirm" handler:"Confirm" name:"confirm"`
	_ mvc.Get  `path:"/search" handler:"Search" name:"search"`
}

func (*orders) New() orderPage                        { return orderPage{} }
func (*orders) Create(orderForm) mvc.View             { return mvc.Redirect("/") }
func (*orders) Note(int, noteForm) mvc.View           { return mvc.Redirect("/") }
func (*orders) Raw(*http.Request, orderForm) mvc.View { return mvc.Redirect("/") }
func (*orders) Confirm() mvc.View                     { return mvc.Redirect("/") }
func (*orders) Search(bookSearch) mvc.View            { return mvc.Redirect("/") }

// readsAnswer is an interceptor that may read any key.
type readsAnswer struct{}

func (readsAnswer) PreHandle(*mvc.Exchange) (bool, error) { return true, nil }

func posted(controls string) string {
	return `<form method="post" action="{{url "new"}}">` + controls + `</form>`
}

func TestAControlThatTheFormLacks(t *testing.T) {
	const lacks = ` fills no field of render_test.orderForm, which its form is posted to; `
	const misspelt, extra = `<input name="emial">`, `<input name="answer">`
	noEmial := []string{`a.html:1: the control "emial"` + lacks + `did you mean "email"?`}
	runChecked(t, []checkedCase{
		{name: "by url", page: posted(`<input name="email">` + misspelt), want: noEmial},
		{name: "by a path", page: `<FORM METHOD=POST action='/orders/new?a=b'><SELECT NAME=emial></SELECT></FORM>`, want: noEmial},
		{name: "without an action", page: `<form method="post"><textarea name="emial"></textarea></form>`, want: noEmial},
		{name: "in a fieldset", page: posted(`<fieldset disabled></fieldset><template></template><fieldset>` + misspelt + `</fieldset>`), want: noEmial},
		{name: "by htmx", page: `<form hx-post="{{url "new"}}">` + misspelt + `</form>`, want: noEmial},
		{name: "in a branch", page: posted(`{{if .Saved}}<input name="emial"{{if .Saved}} required{{end}}>{{end}}`), want: noEmial},
		{
			name: "near to no field", page: posted("\n" + extra),
			want: []string{`a.html:2: the control "answer"` + lacks + `add a field with the tag form:"answer", or remove the name`},
		},
		{
			name: "in a row", page: posted(`{{range $i, $_ := .Form.Lines}}<input name="lines[{{$i}}].quantity"><input name="lines[{{$i}}].quantiy">{{end}}`),
			want: []string{`a.html:1: the control "lines[0].quantiy"` + lacks + `did you mean "lines.quantity"?`},
		},
		{
			name: "handed to a partial", page: posted(`{{template "input" "email"}}{{template "input" "emial"}}`),
			files: []string{"partials/p.html", `{{define "input"}}<input name="{{.}}" value="{{(field .).Value}}">{{end}}`}, want: noEmial,
		},
		{
			name: "among the targets of a choice",
			want: []string{strings.Replace(noEmial[0], "field of", "field of render_test.noteForm or", 1)},
			page: `<form method="post" action="{{if .Saved}}{{url "note" 1}}{{else}}{{url "new"}}{{end}}"><input name="note"><input name="email">` + misspelt + `</form>`,
		},
		{name: "a near miss, where the handler reads the request", page: `<form method="post" action="{{url "raw"}}">` + extra + misspelt + `</form>`, want: noEmial},
		{name: "a near miss, under an interceptor", page: posted(extra + misspelt), with: []any{readsAnswer{}}, want: noEmial},
	}, &orders{})
}

func TestControlsThatAreNotJudged(t *testing.T) {
	const misspelt = `<input name="emial">`
	var cases []checkedCase
	for name, page := range map[string]string{
		"buttons":                  posted(`<button name="a"></button><input type="submit" name="b"><input name="c" type=IMAGE>`),
		"hidden":                   posted(`<input type="hidden" name="a"><input type="{{.Form.Email}}" name="b">`),
		"not sent":                 posted(`<input name="a" disabled><input name="b" form="other"><output name="c"></output>`),
		"in a disabled fieldset":   posted(`<fieldset disabled><fieldset></fieldset><input name="a"></fieldset>`),
		"a row for a script":       posted(`<template><input name="lines[ROW].quantity"></template>`),
		"keys of others":           posted(`<input name="draft"><input name="lang"><input name="_method">`),
		"computed":                 posted(`<input name="{{.Form.Email}}"><input name="{{if .Saved}}email{{else}}lines{{end}}"><input name="x{{len .Form.Lines}}">`),
		"no markup":                posted(`<!-- ` + misspelt + ` --><script>"` + misspelt + `"</script><textarea name="email">` + misspelt + `</textarea>`),
		"outside the form":         misspelt + posted("") + misspelt,
		"a GET form":               `<form action="{{url "new"}}">` + misspelt + `</form>`,
		"an unknown action":        `<form method="post" action="{{.Form.Email}}">` + misspelt + `</form>`,
		"an action or none":        `<form method="post" action="{{if .Saved}}{{url "note" 1}}{{end}}"><input name="email"></form>`,
		"the attribute or none":    `<form method="post" {{if .Saved}}action="{{url "note" 1}}"{{end}}><input name="email"></form>`,
		"a path after the URL":     `<form method="post" action="{{url "new"}}/more">` + misspelt + `</form>`,
		"another site":             `<form method="post" action="https://example.com/orders/new">` + misspelt + `</form>`,
		"no route":                 `<form method="post" action="/elsewhere">` + misspelt + `</form>`,
		"no struct":                `<form method="post" action="{{url "confirm"}}">` + misspelt + `</form>`,
		"a button's own action":    posted(`<input name="note"><button formaction="{{url "note" 1}}"></button>`),
		"a request of htmx within": posted(`<input name="words" hx-get="{{url "search"}}">`),
		"a tag in each branch":     `{{if .Saved}}<form method="post" action="/notes/1">{{else}}<form method="post">{{end}}<input name="note"><input name="email"></form>`,
	} {
		cases = append(cases, checkedCase{name: name, page: page})
	}
	runChecked(t, cases, &orders{}, i18n.ChangeInterceptor("lang"), i18n.Cookie("lang"))
}

func TestAFieldThatTheFormLacks(t *testing.T) {
	noEmial := []string{`a.html:1: field: render_test.orderForm has no field "emial"; did you mean "email"?`}
	runChecked(t, []checkedCase{
		{name: "of the dot", page: `{{(field "emial").Value}}`, want: noEmial},
		{name: "of the target", page: posted(`{{(field "emial").Errors}}`), with: []any{render.Expect[book]("a")}, want: noEmial},
		{
			name: "of another form than the target", page: posted(`{{(field "note").Value}}`),
			want: []string{`a.html:1: field: render_test.orderForm has no field "note"; add one with the tag form:"note", or name another`},
		},
		{name: "those that it has", page: posted(`{{field ""}}{{field "email"}}{{field "lines"}}{{field "lines[2].quantity"}}{{field .Form.Email}}`)},
		{name: "another form of the page", page: `<form action="/search">{{field "words"}}</form><form method="post" action="/notes/1">{{field "note"}}</form>`},
		{name: "a page without a form", page: `{{field "emial"}}`, with: []any{render.Expect[book]("a")}},
		{name: "a dot that can hold any form", page: `{{field "emial"}}`, with: []any{render.Expect[struct {
			Order orderForm
			Other any
		}]("a")}},
	}, &orders{})
}
