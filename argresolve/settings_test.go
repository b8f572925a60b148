package argresolve_test

import (
	"regexp"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/inject"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/internal/test/witness"
)

type (
	mailer struct {
		credentials

		Port  int      `value:"port" default:"25" validate:"even"`
		Hosts []string `value:"hosts" default:"a.example,?" validate:"dive,hostname"`
		Least int      `value:"least" default:"1" validate:"ltefield=Port"`
		Typo  string   `value:"typo" default:"" validate:"requird"`
		Other string   `validate:"required"`
	}
	credentials struct {
		Secret string `value:"secret" validate:"required"`
	}
	sender struct {
		mvc.RestController

		_ mvc.Get `path:"/" handler:"Send"`

		Mailer *mailer `inject:""`
	}
)

func (*mailer) Validate() error { panic("a component's Validate is its own") }
func (*sender) Send()           {}

func TestSettingThatBreaksItsRule(t *testing.T) {
	even := mvc.Rule("even", func(n int, _ string) bool { return n%2 == 0 })
	want := func(app *mvc.App, texts ...string) {
		t.Helper()
		witness.WantRewritten(t, app.Check(), regexp.MustCompile(`^mailer.*?\): `), "", texts...)
	}
	const typo = `field Typo: nothing checks the setting: validate:"requird": there is no rule "requird"; did you mean "required"?`
	broken := []string{
		`field Secret: the setting secret is required; correct it, or change validate:"required"`,
		`field Port: the setting port is not valid; correct it, or change validate:"even"`,
		`field Hosts: the setting hosts[1] must be a valid host name; correct it, or change validate:"dive,hostname"`,
		typo,
	}
	settings := func(text string) any { return inject.Properties(apptest.Files("a.properties", text), "a.properties") }
	want(apptest.New(t, mvc.Config{}, &sender{}, &mailer{}, even, settings("secret=")), broken...)
	want(apptest.New(t, mvc.Config{}, &sender{}, &mailer{}, even, settings("secret=s\nport=26\nhosts=a.example")), typo)

	parent, err := inject.New(nil, &mailer{}, settings("secret="))
	if err != nil {
		t.Fatal(err)
	}
	want(apptest.New(t, mvc.Config{Parent: parent}, &sender{}, even), broken...)
}
