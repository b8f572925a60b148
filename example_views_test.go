package mvc_test

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing/fstest"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/exceptions"
	"github.com/mvc/mvc/render"
)

func printGalleryPage(app http.Handler, target, accept string) {
	r, w := httptest.NewRequest(http.MethodGet, target, nil), httptest.NewRecorder()
	r.Header.Set("Accept", accept)
	app.ServeHTTP(w, r)
	fmt.Println(w.Code, w.Body)
}

var galleryTemplates = fstest.MapFS{
	"layout.html":    {Data: []byte(`<nav>{{attr "museum"}}</nav>{{template "content" .}}`)},
	"paintings.html": {Data: []byte(`<h1>{{block "title" .}}{{.Title}}{{end}}</h1>`)},
	"lent.html":      {Data: []byte(`<p>On loan ({{.Status}})</p>`)},
	"hours.html":     {Data: []byte(`<p>10 to 18</p>`)},
}

var errPaintingLent = errors.New("the painting is on loan")

type Painting struct {
	Title string `json:"title"`
}

type PaintingPages struct {
	mvc.Controller `path:"/paintings"`

	_ mvc.ModelAttribute `handler:"Museum" name:"museum"`
	_ mvc.Get            `path:"/{id}" handler:"Show"`
	_ mvc.Get            `path:"/{id}/title" handler:"Show" view:"paintings#title"`
}

func (*PaintingPages) Museum() string { return "Town Gallery" }

func (*PaintingPages) Show(id int) (Painting, error) {
	if id != 1 {
		return Painting{}, errPaintingLent
	}
	return Painting{"Pears & Plums"}, nil
}

func ExampleController_pages() {
	app := exampleAppOf(&PaintingPages{}, render.Templates(galleryTemplates), exceptions.ViewFor(errPaintingLent, "lent", 410))
	printGalleryPage(app, "/paintings/1", "text/html")
	printGalleryPage(app, "/paintings/1/title", "text/html")
	printGalleryPage(app, "/paintings/2", "text/html")
	printGalleryPage(app, "/paintings/2", "application/json")
	// Output:
	// 200 <nav>Town Gallery</nav><h1>Pears &amp; Plums</h1>
	// 200 Pears &amp; Plums
	// 410 <nav>Town Gallery</nav><p>On loan (410)</p>
	// 410 {"title":"Gone","status":410,"instance":"/paintings/2"}
}

func ExampleController_withoutCompiling() {
	app := exampleAppOf(&PaintingPages{}, render.Templates(galleryTemplates, render.NoCompile()))
	printGalleryPage(app, "/paintings/1", "text/html")
	// Output:
	// 200 <nav>Town Gallery</nav><h1>Pears &amp; Plums</h1>
}

func ExampleViewController() {
	app := exampleAppOf(render.Templates(galleryTemplates), mvc.ViewController("/hours", "hours#content"), mvc.ViewController("/", "forward:/hours"))
	printGalleryPage(app, "/", "text/html")
	// Output: 200 <p>10 to 18</p>
}

// Placards is a view resolver for the names that begin with placard/.
type Placards struct{}

func (Placards) ResolveView(_ *mvc.Exchange, name string) (mvc.View, error) {
	if heading, ok := strings.CutPrefix(name, "placard/"); ok {
		return placardView(heading), nil
	}
	return nil, nil
}

type placardView string

func (placardView) ContentType() string { return "text/plain; charset=utf-8" }

func (v placardView) Render(w io.Writer, _ *mvc.Exchange, _ any) error {
	_, err := fmt.Fprintf(w, "*** %s ***", strings.ToUpper(string(v)))
	return err
}

func ExampleViewResolver() {
	app := exampleAppOf(render.Cached(Placards{}), render.Templates(galleryTemplates),
		mvc.ViewController("/exit", "placard/exit"), mvc.ViewController("/hours", "hours#content"))
	printGalleryPage(app, "/exit", "*/*")
	printGalleryPage(app, "/hours", "*/*")
	// Output:
	// 200 *** EXIT ***
	// 200 <p>10 to 18</p>
}

// PlacardByMethod names a view after the handler's method.
type PlacardByMethod struct{}

func (PlacardByMethod) ViewName(x *mvc.Exchange) string {
	return "placard/" + x.HandlerMethod().Method().Name
}

func ExampleViewNameTranslator() {
	printGalleryPage(exampleAppOf(&PaintingPages{}, Placards{}, PlacardByMethod{}), "/paintings/1", "*/*")
	// Output: 200 *** SHOW ***
}
