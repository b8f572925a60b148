package i18n_test

import (
	"testing"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/web/i18n"
)

type regional struct {
	mvc.RestController

	_ mvc.Get `handler:"Get"`
}

func (*regional) Get(x *mvc.Exchange) string { return x.Message("file") }

func TestALanguageFindsTheTextsOfOneOfItsRegions(t *testing.T) {
	files := []string{"messages.properties", "file=default"}
	for _, name := range []string{"de_AT", "de_DE", "pt_BR", "es_ES", "es_MX", "zh_CN", "en_GB", "en_US"} {
		files = append(files, "messages_"+name+".properties", "file="+name)
	}
	messages := i18n.Messages(apptest.Files(files...), language.Korean)
	c := apptest.Serve(t, &regional{}, messages, i18n.Cookie("lang"), i18n.ChangeInterceptor("lang"))
	for header, want := range map[string]string{
		"de": "de_DE", "de-CH": "de_DE", "pt": "pt_BR", "pt-PT": "pt_BR", "es": "es_ES", "es-AR": "es_MX", "en": "en_US", "en-AU": "en_GB",
		"de-CH, en-US;q=0.5": "de_DE", "de-CH, de;q=0.9, de-AT;q=0.8": "de_AT", "de, de-DE;q=0": "de_AT", "de-CH, de;q=0": "default",
		"zh": "zh_CN", "zh-Hans": "zh_CN", "zh-SG": "zh_CN", "zh-TW": "default", "fr": "default",
	} {
		if got := c.Get("/", mvctest.Header("Accept-Language", header)).Body; got != want {
			t.Errorf("%s gets %s, want %s", header, got, want)
		}
	}
	c.Get("/?lang=pt").WantBody("pt_BR")
	c.Get("/").WantBody("pt_BR")
}
