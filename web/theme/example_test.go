package theme_test

import (
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"testing/fstest"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/theme"
)

func ExampleSwitch() {
	themes := fstest.MapFS{"light.properties": {}, "dark.properties": {}}
	pages := fstest.MapFS{"inbox.html": {Data: []byte(`<a href="?theme=dark">Dark</a>`)}}
	app, err := mvc.New(mvc.Config{}, mvc.ViewController("/inbox", "inbox"), render.Templates(pages),
		theme.Source(themes, "light"), theme.Cookie("theme"), theme.Switch("theme"))
	if err != nil {
		log.Fatal(err)
	}
	w := httptest.NewRecorder()
	app.ServeHTTP(w, httptest.NewRequest(http.MethodGet, "/inbox?theme=dark", nil))
	fmt.Println(w.Code, w.Header().Get("Location"), w.Result().Cookies())
	// Output: 303 ./inbox [theme=dark; Path=/; HttpOnly; SameSite=Lax]
}
