package openapi_test

import (
	"net/http"
	"reflect"
	"regexp"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
)

func TestAVariablesPatternIsJavaScriptsOrLeftOut(t *testing.T) {
	for expr, want := range map[string]any{
		`[\w-.]+`:            `[\-.0-9A-Z_a-z]+`,
		`\d{2,4}?\-x{3}`:     `[0-9]{2,4}-x{3}`,
		`a\_b\@c\.d`:         `a_b@c\.d`,
		`[]a]]`:              `[\]a]\]`,
		`a{,2}`:              `a\{,2\}`,
		`\101\a`:             `A\x07`,
		`\S+`:                `[^\x09\x0a\x0c\x0d ]+`,
		`.{2,}`:              `[\s\S]{2,}`,
		`(?P<n>ab|cd)*e?`:    `(?:ab|cd)*e?`,
		`x(?:ab|cd)`:         `x(?:ab|cd)`,
		`(?:a+)?[[:lower:]]`: `(?:a+)?[a-z]`,
		`[ä-ü^]\b`:           `[\^ä-ü]\b`,
		`(?i)ab`:             nil,
		`\pL+`:               nil,
		`😀+`:                 nil,
	} {
		route := mvc.Tagged(`summary:"Any"`, mvc.Handle("GET /{s:"+expr+"}", http.NotFoundHandler()))
		if text, ok := want.(string); ok {
			want = "^(?:" + text + ")$"
		}
		if got := documentOf(t, route).at("paths /{s} get parameters 0 schema pattern").value; got != want {
			t.Errorf("%s:\n got %v\nwant %v", expr, got, want)
		}
	}
}

func TestAPatternAllowsWhatTheServerTakes(t *testing.T) {
	type contact struct {
		Phone  *string `validate:"omitnil,e164" example:"14155550123"`
		Site   *string `validate:"omitnil,http_url" example:"HTTP://example.com"`
		Secure *string `validate:"omitnil,https_url" example:"Https://example.com"`
		Link   *string `validate:"omitnil,uri" example:"/a/path"`
	}
	c := apptest.Serve(t, &takes[contact]{})
	properties := documentOf(t, &takes[contact]{}).schema("Contact").at("properties")
	for field := range reflect.TypeFor[contact]().Fields() {
		text := field.Tag.Get("example")
		c.Post("/", mvctest.JSON(map[string]string{field.Name: text})).WantStatus(204)
		if pattern, _ := properties.at(field.Name + " pattern").value.(string); !regexp.MustCompile(pattern).MatchString(text) {
			t.Errorf("%s refuses %s", pattern, text)
		}
	}
	properties.want("Link format", `'uri-reference'`)
}
