package i18n_test

import (
	"testing"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/internal/test/witness"
	"github.com/mvc/mvc/web/i18n"
)

func TestATranslationIsHeldAgainstTheDefaultLanguage(t *testing.T) {
	const english = "hello=Hello, {0}\nlate=By {1}\npets.one=A pet\npets.other=Pets\nvisits={0} visits\nmin=Too small"
	for german, want := range map[string][]string{
		"# A comment\nhelo=Hallo": {`messages_de.properties:2: the default language has no key "helo"; did you mean "hello"?`},
		"goodbye.one=Tschüs":      {`messages_de.properties:1: the default language has no key "goodbye.one"; add it there, or remove it here`},
		"hello=Hallo, {1}":        {`messages_de.properties:1: "hello" has {1}, which its text in the default language lacks; use the same arguments in both`},

		"":                               nil,
		"hello=Hallo\nlate={0} bis {1}":  nil,
		"pets={0} Tiere\nvisits.few={0}": nil,
		"colour=Farbe":                   nil,
		"min=Mindestens {0}\ntype.age=Zahl\nrequired.rows[0].a=Fehlt\nisbn=ISBN\neven=Gerade\nsize=Groß\nmaxsize=Groß": nil,
		"problem.404.title=Weg\nOut\\ of\\ stock=Ausverkauft":                                                          nil,
	} {
		files := apptest.Files("messages.properties", english, "messages_en.properties", "colour=Colour", "messages_de.properties", german)
		even := mvc.Rule("even", func(n int, _ string) bool { return n%2 == 0 })
		for _, cfg := range []mvc.Config{{}, {Development: true}} {
			witness.WantWarnings(t, apptest.New(t, cfg, i18n.Messages(files, language.English), even), want...)
		}
	}
}

type (
	enrolment struct {
		Name string `form:"name"`
		Term string `matrix:"term"`
	}
	order struct {
		Lines []struct {
			Quantity int `json:"qty"`
		} `json:"lines"`
	}
	rejecter struct {
		mvc.RestController
		_ mvc.Post `path:"/enrolments" handler:"Enrol"`
		_ mvc.Post `path:"/orders" handler:"Order"`
	}
)

func (*rejecter) Enrol(_ enrolment, result *mvc.BindingResult) error {
	result.Add(mvc.FieldError{Field: "name", Code: "taken", Message: "is taken"})
	return mvc.Invalid(result.Errors()...)
}

func (*rejecter) Order(mvc.Body[order]) {}

func TestACodeOfTheApplicationNeedsNoDefaultText(t *testing.T) {
	for german, want := range map[string][]string{
		"taken=Vergeben\ntoken=Marke":                        nil,
		"closed.term=Geschlossen":                            nil,
		"full.name=Voll\nfull.lines[0].qty=Voll\nfull.one=1": nil,

		"helo=Hallo":      {`messages_de.properties:1: the default language has no key "helo"; did you mean "hello"?`},
		"pet.nmae=Name":   {`messages_de.properties:1: the default language has no key "pet.nmae"; did you mean "pet.name"?`},
		"pte.name=Name":   {`messages_de.properties:1: the default language has no key "pte.name"; did you mean "pet.name"?`},
		"menu.help=Hilfe": {`messages_de.properties:1: the default language has no key "menu.help"; add it there, or remove it here`},
	} {
		files := apptest.Files("messages.properties", "hello=Hello\ntoken=Token\npet.name=Name", "messages_de.properties", german)
		witness.WantWarnings(t, apptest.New(t, mvc.Config{}, &rejecter{}, i18n.Messages(files, language.English)), want...)
	}
}
