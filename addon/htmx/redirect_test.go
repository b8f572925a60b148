package htmx_test

import (
	"context"
	"net/http"
	"net/url"
	"strconv"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/auth"
	"github.com/mvc/mvc/addon/idempotency"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/web/filter"
)

// Moves redirects to /list in each of the ways that there are, with a flash.
type Moves struct {
	mvc.Controller

	_ mvc.Post `path:"/name" handler:"Name"`
	_ mvc.Post `path:"/view" handler:"View"`
	_ mvc.Post `path:"/exchange" handler:"Exchange"`
	_ mvc.Post `path:"/writer" handler:"Writer"`
	_ mvc.Post `path:"/result" handler:"Result"`
	_ mvc.Post `path:"/forward" handler:"Forward"`
	_ mvc.Post `path:"/own" handler:"Own"`
	_ mvc.Post `path:"/to" handler:"To"`

	_ mvc.ModelAttribute `handler:"Notice"`
}

func (*Moves) Notice(flash *mvc.Flash) error  { return flash.Set("notice", "Saved.") }
func (*Moves) Name() string                   { return "redirect:/list" }
func (*Moves) View() mvc.View                 { return mvc.Redirect("/list") }
func (*Moves) Exchange(x *mvc.Exchange) error { return x.Redirect("/list") }
func (*Moves) Forward() string                { return "forward:/name" }

func (*Moves) Writer(w http.ResponseWriter, r *http.Request) {
	http.Redirect(w, r, "/list", http.StatusFound)
}

func (*Moves) Result() mvc.Result {
	return mvc.Result{Status: http.StatusSeeOther, Header: http.Header{"Location": {"/list"}}}
}

func (*Moves) Own() mvc.Result {
	return mvc.Result{Status: http.StatusNoContent, Header: http.Header{"HX-Redirect": {"/list"}}}
}

type toForm struct {
	To string `form:"to"`
}

func (*Moves) To(in toForm) mvc.View { return mvc.Redirect(in.To) }

const listWithNotice = "<main>Saved.<h1>List</h1><table></table></main>"

func wantPageLoad(res *mvctest.Response, target string) *mvctest.Response {
	return res.WantStatus(http.StatusOK).WantHeader("HX-Redirect", target).WantHeader("Location", "").WantHeader("Cache-Control", "no-store")
}

func TestARedirectOfASwapLoadsAPageAndKeepsItsFlash(t *testing.T) {
	for _, filters := range [][]any{nil, {filter.ETag(), filter.RequestID()}} {
		c := serve(t, mvc.Config{}, append(filters, &Moves{}, &Lists{}, views())...)
		for _, path := range []string{"/name", "/view", "/exchange", "/writer", "/result", "/forward"} {
			for _, kind := range []mvctest.Option{swap, swap4, bodySwap} {
				wantVary(t, wantPageLoad(c.Post(path, kind), "/list"), redirectVary...)
				c.Get("/list", load).WantBody(listWithNotice)
				c.Get("/list", load).WantBody(wholeList)
			}
		}
	}
}

func TestOtherRequestsGetTheRedirect(t *testing.T) {
	c := serve(t, mvc.Config{}, &Moves{}, &Lists{}, views())
	for _, kind := range []mvctest.Option{load, boosted, restore, restore4} {
		res := c.Post("/view", kind).WantStatus(http.StatusSeeOther).WantHeader("Location", "/list").WantHeader("HX-Redirect", "")
		wantVary(t, res, redirectVary...)
		c.Get("/list", kind).WantBody(listWithNotice)
	}
}

func TestAHandlersOwnHXRedirectKeepsItsFlashWithoutTheAddon(t *testing.T) {
	c := apptest.Serve(t, &Moves{}, mvc.ViewController("/list", "list"), views())
	c.Post("/own", swap).WantStatus(http.StatusNoContent).WantHeader("HX-Redirect", "/list")
	c.Get("/list", load).WantBody(listWithNotice)
}

func TestTheTargetHasThePrefix(t *testing.T) {
	c := serve(t, mvc.Config{Prefix: "/shop"}, &Moves{}, &Lists{}, views())
	wantPageLoad(c.Post("/shop/view", swap), "/shop/list")
	c.Get("/shop/list", load).WantBody(listWithNotice)
}

func TestAFiltersRedirectLoadsAPage(t *testing.T) {
	c := serve(t, mvc.Config{}, &Lists{}, views(), filter.RedirectTrailingSlash())
	wantPageLoad(c.Get("/list/?q=1", swap), "/list?q=1")
}

func TestUsersTextStaysInTheTarget(t *testing.T) {
	c := serve(t, mvc.Config{}, &Moves{}, views())
	to := func(target string) *mvctest.Response {
		return c.Post("/to", swap, mvctest.Form(url.Values{"to": {target}}))
	}
	wantPageLoad(to("/list?q=ü \"<\r\nHX-Trigger: x"), "/list?q=%C3%BC%20%22%3C%0D%0AHX-Trigger:%20x").WantHeader("HX-Trigger", "")
	for _, elsewhere := range []string{"//other.example/", "javascript:alert(1)", "\tJavaScript:alert(1)"} {
		to(elsewhere).WantStatus(http.StatusBadRequest).WantHeader("HX-Redirect", "")
	}
}

// writing responds with the status and the Location that the request's headers name.
var writing = mvc.Handle("/a/b", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
	status, _ := strconv.Atoi(r.Header.Get("Status"))
	w.Header().Set("Location", r.Header.Get("To"))
	w.WriteHeader(status)
}))

func TestTheTargetIsWhereABrowserWouldHaveGone(t *testing.T) {
	c := serve(t, mvc.Config{}, writing)
	for location, want := range map[string]string{
		"c":                        "/a/c",
		"../c?q=1":                 "/c?q=1",
		"?page=2":                  "/a/b?page=2",
		"#top":                     "/a/b?page=1#top",
		"/müller":                  "/m%C3%BCller",
		"https://pay.example/?a=b": "https://pay.example/?a=b",
		"mailto:ann@example.com":   "mailto:ann@example.com",
	} {
		wantPageLoad(c.Get("/a/b?page=1", swap, sending("Status", "302", "To", location)), want)
	}
}

func TestA307OfAReadIsAPageLoad(t *testing.T) {
	c := serve(t, mvc.Config{}, writing)
	for _, method := range []string{"GET", "HEAD"} {
		wantPageLoad(c.Do(method, "/a/b", swap, sending("Status", "307", "To", "/c")), "/c")
	}
}

func TestWhatAPageLoadCannotDoStaysAsItIs(t *testing.T) {
	c := serve(t, mvc.Config{}, writing)
	for _, test := range []struct {
		method   string
		status   int
		location string
	}{
		{"POST", http.StatusTemporaryRedirect, "/c"},
		{"PUT", http.StatusPermanentRedirect, "/c"},
		{"POST", http.StatusCreated, "/c"},
		{"GET", http.StatusNotModified, "/c"},
		{"GET", http.StatusMultipleChoices, ""},
		{"GET", http.StatusFound, "javascript:alert(1)"},
		{"GET", http.StatusFound, " JAVASCRIPT:alert(1)"},
		{"GET", http.StatusFound, "java\tscript:alert(1)"},
	} {
		c.Do(test.method, "/a/b", swap, sending("Status", strconv.Itoa(test.status), "To", test.location)).
			WantStatus(test.status).WantHeader("HX-Redirect", "")
	}
}

func TestARedirectToAnAnchorOfTheOpenPageReloadsIt(t *testing.T) {
	c := serve(t, mvc.Config{}, writing).With(swap, sending("Status", "303", "HX-Current-URL", "http://example.com/list?q=1"))
	for location, want := range map[string]string{"/list?q=1#new": "true", "/list?q=1": "", "/list#new": ""} {
		c.Post("/a/b", sending("To", location)).WantHeader("HX-Refresh", want)
	}
}

type Payments struct {
	mvc.Controller

	_ mvc.Post `path:"/pay" handler:"Pay"`
}

type work struct{}

func (*Payments) Pay(*work) string { return "redirect:/list" }

func TestARedirectWhoseWorkIsNotCommittedIsAnError(t *testing.T) {
	failing := mvc.Scoped[*work]{
		Open:   func(*mvc.Exchange) (*work, error) { return new(work), nil },
		Commit: func(*mvc.Exchange, *work) error { return errBroken },
	}
	serve(t, mvc.Config{}, &Payments{}, failing).Post("/pay", swap).
		WantStatus(http.StatusInternalServerError).WantHeader("HX-Redirect", "").WantText("h1", "Internal Server Error")
}

type Private struct {
	mvc.Controller `security:"staff"`

	_ mvc.Get  `path:"/count" handler:"Show" view:"list"`
	_ mvc.Post `path:"/count" handler:"Show" view:"list"`
	_ mvc.Get  `path:"/signin" handler:"Show" view:"other" security:"none"`
}

func (*Private) Show() {}

type member struct{}

func TestTheWayBackFromSigningInLeadsToAWholePage(t *testing.T) {
	staff := auth.Session("staff", "/signin", func(context.Context, string) (member, error) { return member{}, nil })
	c := serve(t, mvc.Config{}, &Private{}, staff, views())
	on := func(page string) mvctest.Option { return sending("HX-Current-URL", page) }
	const inbox = "http://example.com/inbox?q=a%26b"
	const back = "/signin?next=%2Finbox%3Fq%3Da%2526b"

	wantPageLoad(c.Get("/count", swap, on(inbox)), back)
	wantPageLoad(c.Get("/count", swap, sending("Referer", inbox)), back)
	wantPageLoad(c.Post("/count", swap4, on(inbox)), back+"&unsaved=1")
	for _, elsewhere := range []string{"", "http://other.example/inbox", "http://example.com//other.example", "javascript:alert(1)"} {
		wantPageLoad(c.Get("/count", swap, on(elsewhere)), "/signin")
	}
	for _, kind := range []mvctest.Option{boosted, restore, restore4} {
		c.Get("/count", kind, on(inbox)).WantStatus(http.StatusSeeOther).WantHeader("Location", "/signin?next=%2Fcount")
	}
	c.Get("/count").WantStatus(http.StatusUnauthorized)
}

type Orders struct {
	mvc.Controller

	_ mvc.Post `path:"/orders" handler:"Place" idempotent:"1h"`

	placed int
}

func (o *Orders) Place() mvc.View {
	o.placed++
	return mvc.Redirect("/orders/" + strconv.Itoa(o.placed))
}

func TestARecordedRedirectIsReplayedAsEachClientNeedsIt(t *testing.T) {
	oneOwner := idempotency.New(func(*mvc.Exchange) (string, error) { return "ann", nil })
	c := serve(t, mvc.Config{}, &Orders{}, oneOwner).With(sending("Idempotency-Key", "k"))
	wantPageLoad(c.Post("/orders", swap), "/orders/1")
	wantPageLoad(c.Post("/orders", swap), "/orders/1")
	c.Post("/orders", load).WantStatus(http.StatusSeeOther).WantHeader("Location", "/orders/1").WantHeader("HX-Redirect", "")
}
