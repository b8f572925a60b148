package mvc_test

import (
	"net/http"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/witness"
)

// The methods that the faulty components below embed.
type (
	anyHandlers struct{}
	anyGuard    struct{}
)

func (anyHandlers) List() string                       { return "" }
func (anyHandlers) Show() string                       { return "" }
func (anyHandlers) Find(int) string                    { return "" }
func (anyHandlers) Failed(error) string                { return "" }
func (anyGuard) PreHandle(*mvc.Exchange) (bool, error) { return true, nil }

var (
	anyPlain = http.NotFoundHandler()
	position = regexp.MustCompile(` \(startup\w*_test\.go:\d+\)`)
)

// wantMistakes checks the whole of each mistake in err, with "@" for a position.
func wantMistakes(t *testing.T, err error, want ...string) {
	t.Helper()
	witness.WantRewritten(t, err, position, " @", want...)
}

func startUp(components ...any) error { return startUpWith(mvc.Config{}, components...) }

func startUpWith(cfg mvc.Config, components ...any) error {
	_, err := mvc.New(cfg, components...)
	return err
}

func TestStartUpReportsEverythingAtOnce(t *testing.T) {
	type Orders struct {
		mvc.RestController
		anyHandlers
		_ mvc.Get  `path:"/:id" handler:"Show"`
		_ mvc.Post `handler:"List" role:"admin"`
	}
	app, err := mvc.New(mvc.Config{MaxFormRows: -1}, &Orders{}, nil)
	const want = `mvc: 4 wiring mistakes:
  component 2 of mvc.New @: it is nil; remove it
  mvc.Config @: MaxFormRows is negative; leave it 0 for the default of 1000, or raise it
  Orders.Show @: pattern "/:id": write the variable :id as {id}
  Orders.List @: nothing reads the tag role: mvc has no such tag and no component claims it; register a component that embeds mvc.Interceptor ` + "`tag:\"role\"`" + `, or remove the tag`
	if app != nil || err == nil || position.ReplaceAllString(err.Error(), " @") != want {
		t.Errorf("New returned %v and\n%v", app, err)
	}
}

func TestStartUpPointsAtTheSource(t *testing.T) {
	source, err := os.ReadFile("startup_test.go")
	if err != nil {
		t.Fatal(err)
	}
	type Orders struct {
		mvc.RestController
		anyHandlers
		_ mvc.Get `handler:"Show" status:"ok"`
	}
	for want, err := range map[string]error{
		"func (anyHandlers) Show()": startUp(&Orders{}),
		"mvc.New(cfg":               startUp(nil),
		`mvc.Handle("x"`:            startUp(mvc.Handle("x", anyPlain)),
	} {
		before, _, _ := strings.Cut(string(source), want)
		at := "(startup_test.go:" + strconv.Itoa(strings.Count(before, "\n")+1) + "): "
		if err == nil || !strings.HasPrefix(err.Error(), "mvc: ") || !strings.Contains(err.Error(), at) {
			t.Errorf("%v\nis not at %s", err, at)
		}
	}
}

func TestStartUpChecksConfig(t *testing.T) {
	origin := func(text string) error { return startUpWith(mvc.Config{TrustedOrigins: []string{text}}) }
	wantMistakes(t, startUp())
	wantMistakes(t, origin("http://localhost:443"))
	wantMistakes(t, origin("https://*.example.com"),
		`mvc.Config @: TrustedOrigins: "https://*.example.com" has a wildcard, which matches nothing; list each origin, such as https://app.example.com`)
	wantMistakes(t, origin("example.com"),
		`mvc.Config @: TrustedOrigins: invalid origin "example.com": scheme is required; write a scheme and a host, such as https://app.example.com`)
	wantMistakes(t, origin("https://example.com/"),
		`mvc.Config @: TrustedOrigins: invalid origin "https://example.com/": path, query, and fragment are not allowed; write a scheme and a host, such as https://app.example.com`)
	wantMistakes(t, origin("https://example.com:443"),
		`mvc.Config @: TrustedOrigins: "https://example.com:443" matches nothing, as browsers leave out that port; write https://example.com`)
	wantMistakes(t, startUpWith(mvc.Config{RedirectHosts: []string{"https://example.com"}}),
		`mvc.Config @: RedirectHosts: "https://example.com" is not a host; write a name such as accounts.example.com, without a scheme or a wildcard`)
	wantMistakes(t, startUpWith(mvc.Config{MaxBodyBytes: -1}),
		"mvc.Config @: MaxBodyBytes is negative; leave it 0 for the default of 10485760, or raise it")
	wantMistakes(t, startUpWith(mvc.Config{DefaultHandler: (*http.ServeMux)(nil)}),
		"mvc.Config @: DefaultHandler is a nil *http.ServeMux; set it up, or leave the field out")
	wantMistakes(t, startUpWith(mvc.Config{DefaultHandler: anyPlain, ErrorIfNoHandlerFound: true}),
		"mvc.Config @: with a DefaultHandler every request has a handler, so ErrorIfNoHandlerFound has no effect; keep one")
}

type (
	wrongPreHandle struct{}
	pointerGuard   struct{}
	misspeltGuard  struct{}
	halfSpeltGuard struct{ anyGuard }
	halfAdapter    struct{}
	wrongMapping   struct{}
	halfAdvice     struct{}
	asyncGuard     struct{ anyGuard }
	wrongAsync     struct{ anyGuard }
	wideOrder      struct{ anyGuard }
	pointerOrder   struct{ anyGuard }
	twiceOrdered   struct {
		mvc.Interceptor `order:"0"`
		anyGuard
	}
)

func (wrongPreHandle) PreHandle(*mvc.Exchange) bool                { return true }
func (*pointerGuard) PreHandle(*mvc.Exchange) (bool, error)        { return true, nil }
func (misspeltGuard) PreHandler(*mvc.Exchange) (bool, error)       { return true, nil }
func (halfSpeltGuard) AfterComplete(*mvc.Exchange, error)          {}
func (halfAdapter) Handle(*mvc.Exchange, any) (*mvc.Result, error) { return nil, nil }
func (wrongMapping) Match(*http.Request) *mvc.Match                { return nil }
func (halfAdvice) BeforeBodyWrite(*mvc.Exchange, any) (any, error) { return nil, nil }
func (asyncGuard) AsyncStarted(*mvc.Exchange)                      {}
func (wrongAsync) AsyncStarted(*mvc.Exchange) error                { return nil }
func (wideOrder) Order() int64                                     { return 1 }
func (*pointerOrder) Order() int                                   { return 1 }
func (twiceOrdered) Order() int                                    { return 1 }

func TestStartUpChecksRoles(t *testing.T) {
	type Store struct{}
	type Idle struct {
		mvc.Interceptor `tag:"role"`
	}
	type IdleAdvice struct {
		mvc.RestControllerAdvice
		halfAdapter // a method named Handle does not make advice an adapter
	}
	guard, count := &pointerGuard{}, func(*mvc.Exchange) (int, error) { return 0, nil }
	wantMistakes(t, startUp((*Store)(nil)),
		"component 1 of mvc.New @: it is a nil *mvc_test.Store; pass a value that is set up")
	wantMistakes(t, startUp(&Store{}),
		"Store, component 1 of mvc.New @: it has no role; embed mvc.RestController, implement one of mvc's interfaces, or give it to the controller that needs it, in its literal or by an inject tag")
	wantMistakes(t, startUp([]any{guard}),
		"[]any, component 1 of mvc.New @: it has no role; pass its elements one by one, as in mvc.New(cfg, components...)")
	wantMistakes(t, startUp(http.NewServeMux()),
		`ServeMux, component 1 of mvc.New @: it has no role; give a handler its pattern, as in mvc.Handle("/x", handler)`)
	wantMistakes(t, startUp(func(h http.HandlerFunc) http.HandlerFunc { return h }),
		"func(http.HandlerFunc) http.HandlerFunc, component 1 of mvc.New @: it has no role; make it a filter, which is a func(http.Handler) http.Handler, or wrap it in mvc.Arg, mvc.Returns or mvc.Convert")
	wantMistakes(t, startUp(func(http.Handler) http.Handler { return nil }),
		"func(http.Handler) http.Handler, component 1 of mvc.New @: the filter returned no handler; return one that calls next")
	wantMistakes(t, startUp(func(http.Handler) http.Handler { return http.HandlerFunc(nil) }),
		"func(http.Handler) http.Handler, component 1 of mvc.New @: the filter returned no handler; return one that calls next")
	wantMistakes(t, startUp(wrongPreHandle{}),
		"wrongPreHandle, component 1 of mvc.New @: it has PreHandle(*mvc.Exchange) bool; an interceptor needs PreHandle(*mvc.Exchange) (bool, error)")
	wantMistakes(t, startUp(pointerGuard{}),
		"pointerGuard, component 1 of mvc.New @: only its pointer is an interceptor; pass &pointerGuard{…}")
	wantMistakes(t, startUp(misspeltGuard{}),
		"misspeltGuard, component 1 of mvc.New @: its method PreHandler is never called; name it PreHandle")
	wantMistakes(t, startUp(halfSpeltGuard{}),
		"halfSpeltGuard, component 1 of mvc.New @: its method AfterComplete is never called; name it AfterCompletion")
	wantMistakes(t, startUp(halfAdapter{}),
		"halfAdapter, component 1 of mvc.New @: it lacks Supports; a mvc.HandlerAdapter needs Supports(any) bool")
	wantMistakes(t, startUp(wrongMapping{}),
		"wrongMapping, component 1 of mvc.New @: it has Match(*http.Request) *mvc.Match; a mvc.HandlerMapping needs Match(*mvc.Exchange) (*mvc.Match, error)")
	wantMistakes(t, startUp(halfAdvice{}),
		"halfAdvice, component 1 of mvc.New @: it lacks Supports; a mvc.ResponseBodyAdvice needs Supports(*mvc.HandlerMethod) bool")
	wantMistakes(t, startUp(asyncGuard{}))
	wantMistakes(t, startUp(guard, guard))
	wantMistakes(t, startUp(wrongAsync{}),
		"wrongAsync, component 1 of mvc.New @: it has AsyncStarted(*mvc.Exchange) error; an interceptor needs AsyncStarted(*mvc.Exchange)")
	wantMistakes(t, startUp(Idle{}),
		"Idle, component 1 of mvc.New @: it embeds mvc.Interceptor, but has nothing that a scope applies to; give it PreHandle, PostHandle or AfterCompletion")
	wantMistakes(t, startUp(IdleAdvice{}),
		"IdleAdvice, component 1 of mvc.New @: it embeds mvc.RestControllerAdvice, but has nothing that a scope applies to; declare a mvc.ExceptionHandler, or give it the methods of a mvc.ResponseBodyAdvice")
	wantMistakes(t, startUp(wideOrder{}),
		"wideOrder, component 1 of mvc.New @: it has Order() int64, which gives it no order; write Order() int")
	wantMistakes(t, startUp(pointerOrder{}),
		"pointerOrder, component 1 of mvc.New @: Order has a pointer receiver, but a value was passed; pass &pointerOrder{…}")
	wantMistakes(t, startUp(twiceOrdered{}),
		"twiceOrdered, component 1 of mvc.New @: it has both an order tag and an Order method; keep one")
	wantMistakes(t, startUp(mvc.Arg(count), mvc.Arg(count)),
		"mvc.Arg[int] @: mvc.Arg[int] @ serves that type already; keep one")
	wantMistakes(t, startUp(mvc.Convert[Store](nil)),
		"mvc.Convert[mvc_test.Store] @: its function is nil; pass one")
	wantMistakes(t, startUp(mvc.StatusFor(nil, 404)),
		"mvc.StatusFor @: its error is nil; pass a sentinel such as sql.ErrNoRows")
	wantMistakes(t, startUp(mvc.StatusFor(http.ErrNoCookie, 200)),
		"mvc.StatusFor @: 200 is not the status of an error; pass one from 400 to 599")
	wantMistakes(t, startUp(mvc.RequestMappingHandlerAdapter{}),
		"RequestMappingHandlerAdapter, component 1 of mvc.New @: only its pointer is a mvc.HandlerAdapter; pass &RequestMappingHandlerAdapter{…}")
	wantMistakes(t, startUp(&mvc.RequestMappingHandlerAdapter{ArgumentResolvers: []mvc.ArgumentResolver{nil}}),
		"ArgumentResolvers[0] of RequestMappingHandlerAdapter, component 1 of mvc.New @: it is nil; remove it")
}

func TestStartUpChecksMarkers(t *testing.T) {
	type Orders struct {
		mvc.RestController `path:"/orders"`
		anyHandlers
		_ mvc.Get `handler:"List"`
	}
	type Unmarked struct {
		anyHandlers
		_ mvc.Get `handler:"List"`
	}
	type Empty struct{ mvc.RestController }
	type Catcher struct {
		anyHandlers
		_ mvc.ExceptionHandler `handler:"Failed"`
	}
	type Named struct {
		Base mvc.RestController
		Unmarked
	}
	type Twice struct {
		mvc.RestController `path:"/v2"`
		Orders
	}
	type Prefixed struct {
		Orders `path:"/v2"`
	}
	type Hollow struct{ *Orders }
	type Fields struct {
		Orders
		One   mvc.Post `handler:"Show"`
		_     struct{} `handler:"Show"`
		Store any      `inject:""`
	}
	orders := &Orders{}
	wantMistakes(t, startUp(Orders{}),
		"Orders, component 1 of mvc.New @: a controller must be a pointer; pass &Orders{…}")
	wantMistakes(t, startUp(&Unmarked{}),
		"Unmarked, component 1 of mvc.New @: it declares routes but is not a controller; embed mvc.RestController or mvc.Controller")
	wantMistakes(t, startUp(&Empty{}),
		"Empty, component 1 of mvc.New @: the controller has no routes; declare one as a blank field, such as _ mvc.Get `handler:\"List\"`")
	wantMistakes(t, startUp(&Catcher{}),
		"Catcher, component 1 of mvc.New @: it declares exception handlers but is neither a controller nor advice; embed mvc.RestControllerAdvice")
	wantMistakes(t, startUp(&Named{}),
		"Named, component 1 of mvc.New @: field Base: mvc.RestController is a marker; embed it, without a name or a pointer")
	wantMistakes(t, startUp(&Twice{}),
		"Twice, component 1 of mvc.New @: it embeds both mvc.RestController `path:\"/v2\"` and mvc.RestController `path:\"/orders\"`; keep one")
	wantMistakes(t, startUp(&Prefixed{}),
		"Prefixed, component 1 of mvc.New @: the tag `path:\"/v2\"` on the embedded Orders has no effect; put it on the marker, or use mvc.Mount for a prefix")
	wantMistakes(t, startUp(&Hollow{}),
		"Hollow, component 1 of mvc.New @: the embedded *mvc_test.Orders is nil, so its methods cannot be called; set it, or embed it by value")
	wantMistakes(t, startUp(&Fields{}),
		"Fields.Show @: mvc.Post is declared as the field One; make it a blank field: _ mvc.Post",
		"Fields, component 1 of mvc.New @: the field `_ struct{}` has a handler tag, but its type declares nothing; use mvc.Get, mvc.Post, mvc.ExceptionHandler or the like",
		"Fields, component 1 of mvc.New @: field Store: no component fits any; pass one")
	wantMistakes(t, startUp(orders, mvc.Mount("/", orders)),
		`Orders, component 2, in mvc.Mount @: it is registered twice at "/"; pass it once, or under another prefix with mvc.Mount`)
	wantMistakes(t, startUp(mvc.Mount("/a/**", orders)),
		`component 1, in mvc.Mount @: prefix "/a/**" has a catch-all, which no route can follow; remove it`)
	wantMistakes(t, startUp(mvc.Mount("/{a", orders)),
		`component 1, in mvc.Mount @: prefix "/{a": "{" is not closed in its segment; add "}", and write a slash in a regular expression as \/`)
	wantMistakes(t, startUp(mvc.Mount("/a", mvc.Handle("/b", anyPlain))),
		`mvc.Handle("/b") @: mvc.Mount takes a controller, which this is not; embed mvc.RestController, or put the prefix in the pattern of mvc.Handle`)
	wantMistakes(t, startUp(mvc.Tagged(`name:"a"`, orders)),
		"mvc.Tagged @: it cannot give tags to *mvc_test.Orders; it takes mvc.Handle, mvc.ViewController or mvc.Static, so put a controller's tags on its marker")
}

func TestStartUpChecksScopesAndClaims(t *testing.T) {
	type Sloppy struct {
		mvc.Interceptor `path:"/a" paths:"/a,/b" exclude:"GET /{c" tag:"role,plan" order:"first"`
		anyGuard
	}
	type Unreadable struct {
		mvc.Interceptor `tag:"role" tag:"plan"` //nolint:staticcheck // the mistake under test
		anyGuard
	}
	type Narrow struct {
		mvc.Interceptor `tag:"role" paths:"/admin/**" exclude:"/admin/login"`
		anyGuard
	}
	type Staff struct {
		mvc.RestController `role:"staff"`
		anyHandlers
		_ mvc.Get `path:"/a" handler:"List"`
		_ mvc.Get `path:"/b" handler:"Show"`
	}
	tagged := func(tag, pattern string) any { return mvc.Tagged(tag, mvc.Handle(pattern, anyPlain)) }
	// A guard with a mistake of its own is not also reported as missing.
	wantMistakes(t, startUp(Sloppy{}, tagged(`role:"a"`, "/x")),
		`Sloppy, component 1 of mvc.New @: mvc.Interceptor does not take the tag path; did you mean "paths"?`,
		`Sloppy, component 1 of mvc.New @: order:"first" is not an integer; write one, where lower comes first`,
		`Sloppy, component 1 of mvc.New @: paths:"/a,/b" has a comma; separate patterns by spaces`,
		`Sloppy, component 1 of mvc.New @: exclude: "GET" does not begin with a slash; list path patterns such as /admin/**, without methods`,
		`Sloppy, component 1 of mvc.New @: exclude: pattern "/{c": "{" is not closed in its segment; add "}", and write a slash in a regular expression as \/`,
		`Sloppy, component 1 of mvc.New @: "role,plan" is not the key of a tag; list bare keys, separated by spaces`)
	wantMistakes(t, startUp(Unreadable{}, tagged(`plan:"a"`, "/x")),
		"Unreadable, component 1 of mvc.New @: mvc.Interceptor: the tag tag is repeated; write it once, with a space between the items of a list")
	wantMistakes(t, startUp(&Staff{}),
		"Staff, component 1 of mvc.New @: nothing reads the tag role: mvc has no such tag and no component claims it; register a component that embeds mvc.Interceptor `tag:\"role\"`, or remove the tag")
	wantMistakes(t, startUp(Narrow{}, tagged(`roles:"a"`, "/admin/x")),
		`mvc.Handle("/admin/x") @: nothing reads the tag roles: mvc has no such tag and no component claims it; did you mean "role"?`)
	wantMistakes(t, startUp(Narrow{}, tagged(`role:"a"`, "/x")),
		`mvc.Handle("/x") @: the tag role is claimed by Narrow, component 1 of mvc.New @, whose scope does not cover all of /x; widen its paths, narrow its exclude, or remove the tag`)
	wantMistakes(t, startUp(Narrow{}, tagged(`role:"a"`, "/admin/{page}")),
		`mvc.Handle("/admin/{page}") @: the tag role is claimed by Narrow, component 1 of mvc.New @, whose scope does not cover all of /admin/{page}; widen its paths, narrow its exclude, or remove the tag`)
}
