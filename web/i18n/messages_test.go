package i18n_test

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"math"
	"testing"
	"time"

	"golang.org/x/text/language"

	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/web"
	"github.com/mvc/mvc/web/i18n"
)

// wantMessage checks a text; "" stands for a code that is missing.
func wantMessage(t *testing.T, source web.MessageSource, want, tag, code string, args ...any) {
	t.Helper()
	if got, ok := source.Message(language.MustParse(tag), code, args...); got != want || ok != (want != "") {
		t.Errorf("%s in %s with %v = %q, %v; want %q", code, tag, args, got, ok, want)
	}
}

func TestLanguagesBeginWithTheFallback(t *testing.T) {
	source := i18n.Messages(apptest.Files("messages.properties", "", "messages_de.properties", "", "messages_ko.properties", "", "messages_ar.properties", ""), language.Korean)
	source.Languages()[0] = language.French
	if got := fmt.Sprint(source.Languages()); got != "[ko ar de]" {
		t.Errorf("got %s, want [ko ar de]", got)
	}
}

func TestParentFallBack(t *testing.T) {
	source := i18n.Messages(apptest.Files(
		"messages.properties", "a=base\nb=base\nc=base\nd=base",
		"messages_en.properties", "d=en",
		"messages_de.properties", "a=de\nb=de\nonly=de",
		"messages_de_CH.properties", "a=de-CH",
	), language.English)
	for _, c := range [][3]string{
		{"de-CH", "a", "de-CH"}, {"de-CH", "b", "de"}, {"de-CH", "c", "base"}, {"de-CH", "d", "en"}, {"de-CH", "none", ""},
		{"de", "a", "de"}, {"de-AT", "a", "de"}, {"en", "d", "en"}, {"en", "only", ""}, {"fr", "a", "base"}, {"und", "a", "base"},
	} {
		wantMessage(t, source, c[2], c[0], c[1])
	}
}

func TestRegionalFallbackPrefersItsOwnFile(t *testing.T) {
	source := i18n.Messages(apptest.Files("messages.properties", "a=color", "messages_en.properties", "a=colour\nb=grey"), language.AmericanEnglish)
	wantMessage(t, source, "color", "en-US", "a")
	wantMessage(t, source, "grey", "en-US", "b")
	wantMessage(t, source, "colour", "en-GB", "a")
}

func TestFallbackMayHaveANamedFile(t *testing.T) {
	greeter := start(t, &Greeter{}, i18n.Messages(apptest.Files("messages_de.properties", "hello=Hallo"), language.German))
	mvctest.New(t, greeter).Get("/", speaks("fr")).WantBody("Hallo de UTC")
}

func TestArguments(t *testing.T) {
	for _, c := range []struct {
		text, want string
		args       []any
	}{
		{"{1}, {0}, {1}", "b, a, b", []any{"a", "b"}},
		{"l'{0} n''est '{0}'", "l'a n''est 'a'", []any{"a"}},
		{"{0} {1} {name} {} {-0} {+0} a{1,3} {{0}} {0", "a {1} {name} {} {-0} {+0} a{1,3} {a} {0", []any{"a"}},
		{"{0} {1}", "{1} <b>", []any{"{1}", "<b>"}},
		{"${HOME} 100% {0}", "${HOME} 100% {0}", nil},
		{"{0} {1} {2}", "2500000000000000000000 0.1 12345", []any{2.5e21, float32(0.1), 12345}},
		{"{0} [{1}{2}] {3}", "7 [] 1m0s", []any{new(7), nil, (*time.Time)(nil), time.Minute}},
	} {
		wantMessage(t, i18n.Messages(apptest.Files("messages.properties", "m="+c.text), language.English), c.want, "en", "m", c.args...)
	}
}

const allForms = "n.zero=zero\nn.one=one\nn.two=two\nn.few=few\nn.many=many\nn.other=other"

func TestPluralForms(t *testing.T) {
	type count uint8
	source := i18n.Messages(apptest.Files(
		"messages.properties", allForms, "messages_ru.properties", allForms, "messages_ar.properties", allForms,
		"messages_fr_CA.properties", allForms, "messages_ko.properties", allForms,
	), language.English)
	for tag, forms := range map[string]map[string][]any{
		"en":    {"one": {1, -1, "1", 1.0, count(1), new(1), json.Number("1")}, "other": {0, 2, 1.5, "1.0", 10_000_001, "x", "1.", "", math.NaN(), nil}},
		"ru":    {"one": {1, 21, 1_000_001, "100000000000000000000001"}, "few": {2, 24}, "many": {0, 5, 11, uint64(math.MaxUint64)}, "other": {1.5}},
		"ar":    {"zero": {0}, "one": {1}, "two": {2}, "few": {3, 103}, "many": {11}, "other": {100}},
		"fr-CA": {"one": {0, 1, 1.5}, "other": {2}},
		"ko":    {"other": {1, 2}},
	} {
		for want, counts := range forms {
			for _, n := range counts {
				wantMessage(t, source, want, tag, "n", n)
			}
		}
	}
}

func TestPluralChoice(t *testing.T) {
	source := i18n.Messages(apptest.Files(
		"messages.properties", "pets.one={0} has a pet\npets.other={0} has {1} pets\nvets.one=a vet\nvets.other={0} vets\n"+
			"days={0} days\ndays.one=a day\nspecies=Species\nspecies.other=Other",
		"messages_ru.properties", "days.one={0} день\ndays.other={0} дн.",
		"messages_ko.properties", "vets=수의사 {0}명",
	), language.English)
	wantMessage(t, source, "Ada has a pet", "en", "pets", "Ada", 1, 2)
	wantMessage(t, source, "Ada has 2 pets", "en", "pets", "Ada", 2, 1)
	wantMessage(t, source, "{0} vets", "en", "vets")
	wantMessage(t, source, "a day", "en", "days", 1)
	wantMessage(t, source, "2 days", "en", "days", 2)
	wantMessage(t, source, "Species", "en", "species")
	wantMessage(t, source, "Other", "en", "species.other")
	wantMessage(t, source, "21 день", "ru", "days", 21)
	wantMessage(t, source, "5 дн.", "ru", "days", 5)
	// A translation without forms wins over the fallback's forms.
	wantMessage(t, source, "수의사 1명", "ko", "vets", 1)
	// An English text is chosen by English rules, although 21 is "one" in Russian.
	wantMessage(t, source, "21 vets", "ru", "vets", 21)
}

func TestMessagesMistakes(t *testing.T) {
	for want, fsys := range map[string]fs.FS{
		"its file system is nil; pass one, such as an embed.FS":                                           nil,
		"its file system has no messages.properties; add it, or pass the folder that has it, with fs.Sub": apptest.Files(),
		`texts/messages.properties is not at the root of its file system; pass fs.Sub(fsys, "texts")`:     apptest.Files("texts/messages.properties", ""),
		"no file is in its fallback language, en; add messages.properties":                                apptest.Files("messages_de.properties", ""),

		"messages_de.properties:2: the byte 0xFC is not UTF-8, so the file may be Latin-1; save it as UTF-8": apptest.Files(
			"messages.properties", "", "messages_de.properties", "a=1\nb=Gr\xfc\xdfe"),
		"messages_german.properties: its name has no language; name it like messages_de.properties or messages_de_CH.properties": apptest.Files(
			"messages.properties", "", "messages_german.properties", ""),
		"messages.properties: n: {0,choice…} is not supported; write the keys n.one and n.other": apptest.Files(
			"messages.properties", "n={0,choice,1#one|1<many}"),
		"messages_en_GB.properties: due: {1, date…} is not supported; write {1}, and format the argument before passing it": apptest.Files(
			"messages.properties", "", "messages_en_GB.properties", "due={0} on {1, date, short}"),
	} {
		wantMistake(t, "mvc: i18n.Messages (here): "+want, i18n.Messages(fsys, language.English))
	}
	wantMistake(t, "mvc: i18n.Messages (here): its fallback is no language; pass that of messages.properties, such as language.English",
		i18n.Messages(apptest.Files("messages.properties", ""), language.Und))
}

func TestSourceThatFailedToLoadHasNoMessage(t *testing.T) {
	wantMessage(t, i18n.Messages(apptest.Files("messages.properties", "a=base"), language.Und), "", "en", "a")
	wantMessage(t, i18n.Messages(apptest.Files(), language.English), "", "en", "a")
}
