package i18n_test

import (
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"net/url"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/web/i18n"
)

func ExampleSwitch() {
	app, err := mvc.New(mvc.Config{}, &Greeter{}, greetings(), i18n.Cookie("lang"), i18n.Switch("lang"))
	if err != nil {
		log.Fatal(err)
	}
	w := httptest.NewRecorder()
	app.ServeHTTP(w, httptest.NewRequest(http.MethodGet, "/ping?page=2&lang=de", nil))
	fmt.Println(w.Code, w.Header().Get("Location"), w.Result().Cookies())
	// Output: 303 ./ping?page=2 [lang=de; Path=/; HttpOnly; SameSite=Lax]
}

func TestSwitchLeavesACleanAddress(t *testing.T) {
	c := greeter(t, i18n.Cookie("lang"), i18n.Switch("lang"))
	for target, want := range map[string]string{
		"/?lang=de":                           "./",
		"/ping?b=%2F+&lang=de&a=1&l%61ng=ko":  "./ping?b=%2F+&a=1",
		"/ping?lang":                          "./ping",
		"/ping?lang=unknown&language=English": "./ping?language=English",
	} {
		c.Follow(c.Get(target).WantStatus(303).WantHeader("Location", want)).WantStatus(200)
	}
	c.Get("/?slang=ko").WantStatus(200).WantBody("Hallo de UTC")

	// A redirect would lose the form.
	c.Post("/?lang=ko").WantBody("안녕하세요 ko UTC")
	c.Post("/", mvctest.Form(url.Values{"lang": {"en"}})).WantBody("Hello en UTC")
}

func TestSwitchKeepsAnyPrefix(t *testing.T) {
	app := apptest.New(t, mvc.Config{Prefix: "/shop"}, &Greeter{}, greetings(), i18n.Cookie("lang"), i18n.Switch("lang"))
	c := mvctest.New(t, http.StripPrefix("/outer", app))
	c.Follow(c.Get("/outer/shop/?lang=de")).WantBody("Hallo de UTC")
}

type settingsPage struct {
	mvc.RestController

	_ mvc.Post `path:"/settings" handler:"Save"`
	_ mvc.Get  `path:"/settings" handler:"Show"`
}

func (*settingsPage) Save(x *mvc.Exchange) error {
	if err := x.Flash().Set("notice", "Saved."); err != nil {
		return err
	}
	return x.Redirect("/settings?lang=de")
}

func (*settingsPage) Show(x *mvc.Exchange) (string, error) {
	var notice string
	_, err := x.Flash().Get("notice", &notice)
	return x.Locale().String() + " " + notice, err
}

func TestSwitchPassesAFlashOn(t *testing.T) {
	c := greeter(t, &settingsPage{}, i18n.Cookie("lang"), i18n.Switch("lang"))
	switched := c.Follow(c.Post("/settings")).WantStatus(303)
	c.Follow(switched).WantBody("de Saved.")
	c.Get("/settings").WantBody("de ")
	c.Follow(c.Get("/settings?lang=de")).WantBody("de ")
}

func TestSwitchNeedsAResolver(t *testing.T) {
	wantMistake(t, "mvc: i18n.Switch (here): nothing can keep the locale that it changes; pass i18n.Cookie or i18n.Session too", i18n.Switch("lang"))
}
