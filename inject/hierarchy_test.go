package inject_test

import (
	"errors"
	"net/http"
	"strings"
	"testing"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/exceptions"
	"github.com/mvc/mvc/inject"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/i18n"
	"github.com/mvc/mvc/web/session"
	"github.com/mvc/mvc/web/theme"
)

// step is an interceptor that adds its name to the header Steps.
type step struct {
	name  string
	order int
}

func (s *step) Order() int { return s.order }

func (s *step) PreHandle(x *mvc.Exchange) (bool, error) {
	x.Response().Header().Add("Steps", s.name)
	return true, nil
}

func filter(name string) mvc.Filter {
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			w.Header().Add("Filters", name)
			next.ServeHTTP(w, r)
		})
	}
}

// suffix is body advice.
type suffix string

func (suffix) Supports(*mvc.HandlerMethod) bool { return true }

func (s suffix) BeforeBodyWrite(_ *mvc.Exchange, body any) (any, error) {
	text, _ := body.(string)
	return text + " " + string(s), nil
}

func hello() *Responder { return responder(func(*mvc.Exchange) string { return "hello" }) }

func TestAParentsFiltersInterceptorsAndAdviceComeFirstOnTies(t *testing.T) {
	level := func(name string) []any { return []any{filter(name), &step{name: name}, suffix(name)} }
	parent := container(t, container(t, nil, append(level("outer"), &step{"last", 1})...), level("near")...)
	for range 2 {
		apptest.Client(t, under(parent), append(level("own"), hello(), &step{"first", -1})...).Get("/").
			WantHeader("Filters", "outer, near, own").
			WantHeader("Steps", "first, outer, near, own, last").
			WantBody("hello outer near own")
	}
}

func TestANameReplacesAParentsComponentInItsRoles(t *testing.T) {
	outer := container(t, nil, inject.Named("a", &step{name: "outer a"}), inject.Named("b", &step{name: "outer b"}))
	near := container(t, outer, inject.Named("a", &step{name: "near a"}))
	apptest.Client(t, under(near), hello()).Get("/").WantHeader("Steps", "outer b, near a")
	apptest.Client(t, under(near), hello(), inject.Named("b", &step{name: "own b"})).Get("/").WantHeader("Steps", "near a, own b")
	apptest.Client(t, under(near), hello(), inject.Named("a", struct{}{})).Get("/").WantHeader("Steps", "outer b")
}

func TestAnInterceptorPassedTwiceRunsTwice(t *testing.T) {
	s := &step{name: "s"}
	apptest.Serve(t, hello(), s, s).Get("/").WantHeader("Steps", "s, s")
	apptest.Client(t, under(container(t, nil, s, s)), hello(), s).Get("/").WantHeader("Steps", "s, s, s")
}

// resolver resolves every error with its status.
type resolver int

func (r resolver) ResolveException(*mvc.Exchange, error) *mvc.Result {
	return &mvc.Result{Status: int(r), Body: "resolved"}
}

type Catcher struct {
	mvc.RestControllerAdvice
	_ mvc.ExceptionHandler `handler:"Catch"`

	name string
}

func (c *Catcher) Catch(error) string { return c.name }

var errGone = errors.New("gone")

func TestTheNearestIsAskedFirstWhereOneDecides(t *testing.T) {
	near := container(t, container(t, nil, resolver(501)), resolver(502))
	apptest.Client(t, under(near), fails(errGone)).Get("/").WantStatus(502)
	apptest.Client(t, under(near), fails(errGone), resolver(503)).Get("/").WantStatus(503)

	apptest.Client(t, under(container(t, nil, &Catcher{name: "root"})), fails(errGone), &Catcher{name: "own"}).Get("/").WantBody("root")
}

func TestViewsAreOverriddenOneByOne(t *testing.T) {
	outer := container(t, nil, render.Negotiating(), render.Templates(apptest.Files("a.html", "outer a", "b.html", "outer b", "c.html", "outer c")))
	near := container(t, outer, render.Templates(apptest.Files("b.html", "near b", "c.html", "near c")))
	c := apptest.Client(t, under(near), render.Negotiating(), render.Templates(apptest.Files("c.html", "own c")),
		mvc.ViewController("/a", "a"), mvc.ViewController("/b", "b"), mvc.ViewController("/c", "c"))
	c.Get("/a").WantBody("outer a")
	c.Get("/b").WantBody("near b")
	c.Get("/c").WantBody("own c")
}

type (
	User  struct{ Name string }
	Code  struct{ Text string }
	Reply struct{ Text string }
	Query struct {
		Word string `query:"word" validate:"allowed"`
	}
	Forms struct {
		mvc.RestController
		_ mvc.Get `path:"/forms/{code}" handler:"Show"`
	}
)

func (*Forms) Show(u User, c Code, _ Query) Reply { return Reply{u.Name + " " + c.Text} }

func shortForms(name string, status int) []any {
	return []any{
		mvc.Arg(func(*mvc.Exchange) (User, error) { return User{name}, nil }),
		mvc.Convert(func(string) (Code, error) { return Code{name}, nil }),
		mvc.Returns(func(_ *mvc.Exchange, r Reply) (*mvc.Result, error) {
			return &mvc.Result{Body: r.Text + " " + name}, nil
		}),
		mvc.Rule("allowed", func(word, _ string) bool { return word == name }),
		mvc.StatusFor(errGone, status),
	}
}

func TestShortFormsAreOverridden(t *testing.T) {
	near := container(t, container(t, nil, shortForms("outer", 404)...), shortForms("near", 409)...)
	plain := apptest.Client(t, under(near), &Forms{}, fails(errGone))
	plain.Get("/forms/x?word=near").WantBody("near near near")
	plain.Get("/").WantStatus(409)

	own := apptest.Client(t, under(near), append(shortForms("own", 410), &Forms{}, fails(errGone))...)
	own.Get("/forms/x?word=own").WantBody("own own own")
	own.Get("/forms/x?word=near").WantFieldError("word", "allowed")
	own.Get("/").WantStatus(410)
}

func TestAnErrorsPageIsOverridden(t *testing.T) {
	root := container(t, nil, render.Templates(apptest.Files("a.html", "a", "b.html", "b")), exceptions.ViewFor(errGone, "a", 404))
	browser := mvctest.Header("Accept", "text/html")
	apptest.Client(t, under(root), fails(errGone)).Get("/", browser).WantStatus(404).WantBody("a")
	apptest.Client(t, under(root), fails(errGone), exceptions.ViewFor(errGone, "b", 410)).Get("/", browser).WantStatus(410).WantBody("b")
	apptest.Client(t, under(root), fails(errGone), mvc.StatusFor(errGone, 404)).Get("/", browser).WantStatus(404).WantBody("a")
	apptest.Client(t, under(root), fails(errGone), mvc.StatusFor(errGone, 410)).Get("/", browser).WantStatus(410)
}

func speaks() *Responder {
	return responder(func(x *mvc.Exchange) string { return x.Locale().String() })
}

func TestTheNearestFillsASingleRole(t *testing.T) {
	near := container(t, container(t, nil, i18n.Fixed(language.French)), i18n.Fixed(language.German))
	apptest.Client(t, under(near), speaks()).Get("/").WantBody("de")
	apptest.Client(t, under(near), speaks(), i18n.Fixed(language.Korean)).Get("/").WantBody("ko")
}

func TestAFixedChoiceTurnsOffAParentsChangeInterceptor(t *testing.T) {
	root := container(t, nil, i18n.Cookie("lang"), i18n.ChangeInterceptor("lang"))
	apptest.Client(t, under(root), speaks()).Get("/?lang=fr").WantBody("fr")
	apptest.Client(t, under(root), speaks(), theme.Fixed("dark")).Get("/?lang=fr").WantBody("fr")
	apptest.Client(t, under(root), speaks(), i18n.Fixed(language.German)).Get("/?lang=fr").WantBody("de")
}

func TestApplicationsShareTheirParentsSessionStore(t *testing.T) {
	remember := func(x *mvc.Exchange) (string, error) {
		s, err := x.Session()
		if err != nil {
			return "", err
		}
		return "", s.Set("k", 1)
	}
	for want, parent := range map[string]*inject.Container{"Path=/;": container(t, nil, session.Memory(0)), "Path=/shop;": container(t, nil)} {
		cookie := apptest.Client(t, mvc.Config{Parent: parent, Prefix: "/shop"}, &Responder{show: remember}).Get("/shop/").Header.Get("Set-Cookie")
		if !strings.Contains(cookie, want) {
			t.Errorf("the cookie %q lacks %s", cookie, want)
		}
	}
}

type RoleGuard struct {
	mvc.Interceptor `tag:"role"`
}

func (RoleGuard) PreHandle(*mvc.Exchange) (bool, error) { return false, nil }

func TestAParentsGuardClaimsTags(t *testing.T) {
	c := apptest.Client(t, under(container(t, nil, RoleGuard{})), hello(), mvc.Tagged(`role:"admin"`, mvc.Handle("/admin", http.NotFoundHandler())))
	c.Get("/").WantStatus(200)
	c.Get("/admin").WantStatus(403)
}

type Misspelt struct{}

func (Misspelt) Prehandle(*mvc.Exchange) (bool, error) { return false, nil }

func TestAParentsMistakesStopStartUp(t *testing.T) {
	const misplaced = ": a parent cannot hold a controller or a route, as each application has its own; pass it to mvc.New"
	outer := container(t, nil, settings("a=b"), hello())
	wantMistakes(t, appError(under(container(t, outer, mvc.Handle("/a", http.NotFoundHandler()), Misspelt{}))),
		`mvc.Handle("/a")`+misplaced,
		"Responder, component 2 of Config.Parent's parent"+misplaced,
		"Misspelt, component 2 of Config.Parent: its method Prehandle is never called; name it PreHandle")

	user := func(*mvc.Exchange) (User, error) { return User{}, nil }
	wantMistakes(t, appError(under(container(t, nil, mvc.Arg(user), mvc.Arg(user), i18n.Session(), i18n.Cookie("l")))),
		"mvc.Arg[User]: mvc.Arg[User] serves that type already; keep one",
		"i18n.Cookie: it is a second mvc.LocaleResolver, after i18n.Session; keep one")
}
