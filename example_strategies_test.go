package mvc_test

import (
	"errors"
	"fmt"
	"html"
	"io"
	"log"
	"mime/multipart"
	"net/http"
	"net/http/httptest"
	"reflect"
	"strings"
	"sync/atomic"
	"testing/fstest"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/exceptions"
	"github.com/mvc/mvc/render"
)

// Berth is a parameter that comes from a header.
type Berth string

// Knots is a result with a format of its own.
type Knots float64

type Harbour struct {
	mvc.RestController

	_ mvc.Get  `path:"/wind" handler:"Wind"`
	_ mvc.Get  `path:"/welcome" handler:"Welcome"`
	_ mvc.Post `path:"/manifest" handler:"Manifest"`
}

type HarbourManifest struct {
	Cargo string `form:"cargo"`
}

func (*Harbour) Wind() Knots                       { return 12.5 }
func (*Harbour) Welcome(x *mvc.Exchange) string    { return x.Message("welcome", "Ada") }
func (*Harbour) Manifest(m HarbourManifest) string { return m.Cargo }

type Moorings struct {
	mvc.RestController

	_ mvc.Get `path:"/mooring" handler:"Show"`
}

func (*Moorings) Show(b Berth) string { return "moored at " + string(b) }

type BerthResolver struct{}

func (BerthResolver) SupportsParameter(p mvc.Parameter) bool {
	return p.Type == reflect.TypeFor[Berth]()
}

func (BerthResolver) ResolveArgument(x *mvc.Exchange, _ mvc.Parameter) (any, error) {
	if berth := x.Request().Header.Get("Berth"); berth != "" {
		return Berth(berth), nil
	}
	return nil, &mvc.Problem{Status: http.StatusUnauthorized}
}

// A resolver chooses its parameters at start-up. For one type, mvc.Arg is shorter.
func ExampleArgumentResolver() {
	visit := visitor(mvc.New(mvc.Config{}, &Moorings{}, BerthResolver{}))
	visit("GET /mooring", "Berth: B4")
	visit("GET /mooring")
	// Output:
	// GET /mooring -> 200 moored at B4
	// GET /mooring -> 401
}

type KnotsHandler struct{}

func (KnotsHandler) SupportsReturnValue(_ *mvc.HandlerMethod, t reflect.Type) bool {
	return t == reflect.TypeFor[Knots]()
}

func (KnotsHandler) HandleReturnValue(_ *mvc.Exchange, value any) (*mvc.Result, error) {
	return &mvc.Result{Body: fmt.Sprint(value, " kn")}, nil
}

// A return value handler chooses its types at start-up. For one type, mvc.Returns is shorter.
func ExampleReturnValueHandler() {
	visitor(mvc.New(mvc.Config{}, &Harbour{}, KnotsHandler{}))("GET /wind")
	// Output: GET /wind -> 200 12.5 kn
}

// LocaleByHost takes the language from the host's first label.
type LocaleByHost struct{}

func (LocaleByHost) ResolveLocale(x *mvc.Exchange) mvc.Locale {
	label, _, _ := strings.Cut(x.Request().Host, ".")
	return mvc.Locale{Language: language.Make(label)}
}

func (LocaleByHost) SaveLocale(*mvc.Exchange, mvc.Locale) error { return errors.ErrUnsupported }

// Phrasebook is a mvc.MessageSource of format strings.
type Phrasebook map[language.Tag]map[string]string

func (Phrasebook) Languages() []language.Tag { return []language.Tag{language.English, language.Dutch} }

func (p Phrasebook) Message(tag language.Tag, code string, args ...any) (string, bool) {
	format, ok := p[tag][code]
	return fmt.Sprintf(format, args...), ok
}

var harbourPhrases = Phrasebook{
	language.English: {"welcome": "Welcome, %s"},
	language.Dutch:   {"welcome": "Welkom, %s"},
}

// A source is asked only for the languages that it offers.
func ExampleMessageSource() {
	visit := visitor(mvc.New(mvc.Config{}, &Harbour{}, harbourPhrases))
	visit("GET /welcome", "Accept-Language: nl-BE")
	visit("GET /welcome", "Accept-Language: ja")
	// Output:
	// GET /welcome -> 200 Welkom, Ada
	// GET /welcome -> 200 Welcome, Ada
}

func ExampleLocaleResolver() {
	visit := visitor(mvc.New(mvc.Config{}, &Harbour{}, harbourPhrases, LocaleByHost{}))
	visit("GET http://nl.example.com/welcome", "Accept-Language: en")
	// Output: GET http://nl.example.com/welcome -> 200 Welkom, Ada
}

// Liveries is a mvc.ThemeSource whose style sheets are named after its themes.
type Liveries []string

func (l Liveries) Themes() []string { return l }

func (Liveries) ThemeValue(theme string, _ language.Tag, key string) (string, bool) {
	return "/css/" + theme + ".css", key == "styles"
}

// ThemeByHint follows the browser's hint.
type ThemeByHint struct{}

func (ThemeByHint) ResolveTheme(x *mvc.Exchange) string {
	x.Response().Header().Add("Vary", "Sec-Ch-Prefers-Color-Scheme")
	return x.Request().Header.Get("Sec-Ch-Prefers-Color-Scheme")
}

func (ThemeByHint) SaveTheme(*mvc.Exchange, string) error { return errors.ErrUnsupported }

var liveryPages = fstest.MapFS{"home.html": {Data: []byte(`{{theme "styles"}}`)}}

// A source's first theme is the default.
func ExampleThemeSource() {
	visitor(mvc.New(mvc.Config{}, mvc.ViewController("/", "home"), render.Templates(liveryPages), Liveries{"light", "dark"}))("GET /")
	// Output: GET / -> 200 /css/light.css
}

// A name that the source does not offer gives the default.
func ExampleThemeResolver() {
	visit := visitor(mvc.New(mvc.Config{},
		mvc.ViewController("/", "home"), render.Templates(liveryPages), Liveries{"light", "dark"}, ThemeByHint{}))
	visit("GET /", "Sec-Ch-Prefers-Color-Scheme: dark")
	visit("GET /", "Sec-Ch-Prefers-Color-Scheme: plaid")
	// Output:
	// GET / -> 200 /css/dark.css
	// GET / -> 200 /css/light.css
}

// StandardMultipart parses uploads with mime/multipart, and trims their text fields.
type StandardMultipart struct{}

func (StandardMultipart) ResolveMultipart(x *mvc.Exchange) (*multipart.Form, error) {
	parts, err := x.Request().MultipartReader()
	if err != nil {
		return nil, err
	}
	form, err := parts.ReadForm(1 << 20)
	if err != nil {
		return nil, err
	}
	for _, values := range form.Value {
		for i := range values {
			values[i] = strings.TrimSpace(values[i])
		}
	}
	return form, nil
}

func ExampleMultipartResolver() {
	app, err := mvc.New(mvc.Config{}, &Harbour{}, StandardMultipart{})
	if err != nil {
		log.Fatal(err)
	}
	const body = "--b\r\nContent-Disposition: form-data; name=cargo\r\n\r\n  tea  \r\n--b--\r\n"
	w, r := httptest.NewRecorder(), httptest.NewRequest(http.MethodPost, "/manifest", strings.NewReader(body))
	r.Header.Set("Content-Type", "multipart/form-data; boundary=b")
	app.ServeHTTP(w, r)
	fmt.Printf("%d %q\n", w.Code, w.Body)
	// Output: 200 "tea"
}

// Pennant is a mvc.View that writes its text.
type Pennant string

func (Pennant) ContentType() string { return "image/svg+xml" }

func (p Pennant) Render(w io.Writer, _ *mvc.Exchange, _ any) error {
	_, err := fmt.Fprintf(w, "<svg><text>%s</text></svg>", html.EscapeString(string(p)))
	return err
}

type Pennants struct {
	mvc.Controller

	_ mvc.Get `path:"/pennants/{text}" handler:"Show"`
}

func (*Pennants) Show(text string) mvc.View { return Pennant(text) }

// A view that a handler returns needs no resolver.
func ExampleView() {
	header := visitor(mvc.New(mvc.Config{}, &Pennants{}))("GET /pennants/Ahoy")
	fmt.Println(header.Get("Content-Type"))
	// Output:
	// GET /pennants/Ahoy -> 200 <svg><text>Ahoy</text></svg>
	// image/svg+xml
}

// CountingAdapter wraps the call of every controller method.
type CountingAdapter struct{ Calls atomic.Int64 }

func (*CountingAdapter) Supports(handler any) bool {
	_, ok := handler.(*mvc.HandlerMethod)
	return ok
}

func (a *CountingAdapter) Handle(x *mvc.Exchange, handler any) (*mvc.Result, error) {
	a.Calls.Add(1)
	return new(mvc.RequestMappingHandlerAdapter).Handle(x, handler)
}

// One's own adapters are asked before the built-in ones, and may call them.
func ExampleHandlerAdapter() {
	counter := new(CountingAdapter)
	visitor(mvc.New(mvc.Config{}, &Harbour{}, counter))("GET /wind")
	fmt.Println(counter.Calls.Load(), "call")
	// Output:
	// GET /wind -> 200 12.5
	// 1 call
}

type Ferries struct {
	mvc.RestController

	_ mvc.Get `path:"/ferries/{n}" handler:"Show"`
}

func (*Ferries) Show(int) error { return errors.New("the timetable's server is down") }

// BlameUpstream resolves any error with a 502.
type BlameUpstream struct{}

func (BlameUpstream) ResolveException(*mvc.Exchange, error) *mvc.Result {
	return &mvc.Result{Body: &mvc.Problem{Status: http.StatusBadGateway}}
}

// The built-in resolvers can be placed before one's own, which then replaces
// only the default 500. If they are not placed, they get the errors that it declines.
func ExampleExceptionResolver_replacingTheBuiltInOnes() {
	visit := visitor(mvc.New(mvc.Config{}, &Ferries{}, exceptions.Methods(), exceptions.Statuses(), BlameUpstream{}))
	visit("GET /ferries/first")
	visit("GET /ferries/1")

	visit = visitor(mvc.New(mvc.Config{}, &Ferries{}, BlameUpstream{}))
	visit("GET /ferries/first")
	// Output:
	// GET /ferries/first -> 400
	// GET /ferries/1 -> 502
	// GET /ferries/first -> 502
}
