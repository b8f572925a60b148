package mvc_test

import (
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"testing/fstest"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/i18n"
	"github.com/mvc/mvc/web/theme"
)

type Mailbox struct {
	mvc.RestController

	_ mvc.Get `path:"/unread/{count}" handler:"Unread"`
}

func (*Mailbox) Unread(x *mvc.Exchange, count int) string { return x.Message("unread", count) }

// Accept-Language decides until the user chooses a language, which a cookie then keeps.
func Example_languages() {
	texts := fstest.MapFS{
		"messages.properties":    {Data: []byte("unread.one=One new message\nunread.other={0} new messages")},
		"messages_de.properties": {Data: []byte("unread.one=Eine neue Nachricht\nunread.other={0} neue Nachrichten")},
	}
	app, err := mvc.New(mvc.Config{}, &Mailbox{},
		i18n.Messages(texts, language.English), i18n.Cookie("lang"), i18n.ChangeInterceptor("lang"))
	if err != nil {
		log.Fatal(err)
	}
	for _, target := range []string{"/unread/1", "/unread/3", "/unread/3?lang=en"} {
		w, r := httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, target, nil)
		r.Header.Set("Accept-Language", "de-AT, en;q=0.5")
		app.ServeHTTP(w, r)
		fmt.Println(w.Body, w.Result().Cookies())
	}
	// Output:
	// Eine neue Nachricht []
	// 3 neue Nachrichten []
	// 3 new messages [lang=en; Path=/; HttpOnly; SameSite=Lax]
}

// A theme takes what it lacks from the default, and a name that is not offered gives the default.
func Example_themes() {
	themes := fstest.MapFS{
		"light.properties": {Data: []byte("css=/light.css\nlogo=/logo.svg")},
		"dark.properties":  {Data: []byte("css=/dark.css")},
	}
	pages := fstest.MapFS{"home.html": {Data: []byte(`<link href="{{theme "css"}}"><img src="{{theme "logo"}}">`)}}
	app, err := mvc.New(mvc.Config{}, mvc.ViewController("/", "home"), render.Templates(pages),
		theme.Source(themes, "light"), theme.Cookie("theme"), theme.ChangeInterceptor("theme"))
	if err != nil {
		log.Fatal(err)
	}
	for _, target := range []string{"/?theme=dark", "/?theme=pink"} {
		w := httptest.NewRecorder()
		app.ServeHTTP(w, httptest.NewRequest(http.MethodGet, target, nil))
		fmt.Println(w.Body)
	}
	// Output:
	// <link href="/dark.css"><img src="/logo.svg">
	// <link href="/light.css"><img src="/logo.svg">
}
