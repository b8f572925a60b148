package mvc

import (
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"reflect"

	"github.com/mvc/mvc/argresolve"
	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/internal/validate"
	"github.com/mvc/mvc/returnvalue"
)

// Component is a value to pass to [New], which also reports its mistakes: a controller, a
// filter, a strategy, or what a function such as [Static] or [StatusFor] returns.
//
//	components := []mvc.Component{&Users{}, mvc.StatusFor(sql.ErrNoRows, 404)}
//	app, err := mvc.New(mvc.Config{}, components...)
type Component = any

func generic[T any](name string) string {
	return name + "[" + reflectx.TypeName(reflect.TypeFor[T]()) + "]"
}

var errNilFunction = errors.New("its function is nil; pass one")

// Arg gives parameters of exactly type T the value of resolve, such as the
// current user. It runs before any input is bound, and at most once in a
// request, however many ask for it.
func Arg[T any](resolve func(x *Exchange) (T, error)) ArgumentResolver {
	return argresolve.Typed(resolve, diag.Caller(generic[T]("mvc.Arg")))
}

// Returns turns results of type T, or of any type that implements the
// interface T, into a [Result].
func Returns[T any](handle func(x *Exchange, value T) (*Result, error)) ReturnValueHandler {
	return returnvalue.Typed(handle, diag.Caller(generic[T]("mvc.Returns")))
}

// Convert makes T a scalar, which parse reads from a path variable, a query, a
// header, a cookie, a form or a default tag. Its error is a field error with
// the code "type", unless it carries a status.
//
// The error's text is not sent. To tell the client more, return [Invalid], from parse or
// from an UnmarshalText method: its errors keep their code, param and message, and get
// the field's name and source. A default tag is parsed once at start-up, and again
// whenever it is used.
func Convert[T any](parse func(text string) (T, error)) Component {
	c := &component.Conversion{Origin: component.Origin{Site: diag.Caller(generic[T]("mvc.Convert")), Serves: reflect.TypeFor[T]()}}
	if parse == nil {
		c.Err = errNilFunction
	}
	c.Parse = func(text string, dst reflect.Value) error {
		value, err := parse(text)
		if reflectx.ErrorOrNil(err) != nil {
			return err
		}
		p, _ := reflect.TypeAssert[*T](dst.Addr())
		*p = value
		return nil
	}
	return c
}

// Rule adds a rule for validate tags on fields of type T, pointers to it and
// Optionals of it. param is what follows "=" in the tag. The rule's name is the
// code of its field errors.
func Rule[T any](name string, valid func(value T, param string) bool) Component {
	r := &component.Rule{Origin: component.Origin{Site: diag.Caller(fmt.Sprintf("mvc.Rule(%q)", name))}}
	if valid == nil {
		r.Err = errNilFunction
	}
	t := reflect.TypeFor[T]()
	r.Rule = validate.Rule{Name: name, Type: t, Check: func(v reflect.Value, param string) bool {
		if v.Type() != t {
			v = v.Convert(t)
		}
		value, _ := reflect.TypeAssert[T](v)
		return valid(value, param)
	}}
	return r
}

// StatusFor gives a status to every error for which errors.Is(err, sentinel)
// holds. The error's text is not sent.
func StatusFor(sentinel error, status int) Component {
	return component.NewStatus(sentinel, status, diag.Caller("mvc.StatusFor"))
}

// Handle maps a pattern, "/x" or "GET /x", to a plain handler. It is a route
// like a controller's: the same syntax, precedence and interceptors apply, so a
// subtree is "/x/**" and not "/x/". The handler finds r.Pattern and r.PathValue
// set, and can call [ExchangeOf]. It gets no path with an encoded slash or a
// backslash. A handler that is an [Addon] is installed as one.
//
// A pattern may have several methods, as in "PUT POST /x". One without a method does not
// get OPTIONS; add "OPTIONS /x" for that. Unlike with [http.ServeMux], r.Pattern has no
// method. An encoded slash or a backslash is kept from the handler, and from
// Config.DefaultHandler, because r.URL.Path would show it other segments than its
// interceptors matched.
func Handle(pattern string, handler http.Handler) Component {
	u := &component.URL{Pattern: pattern, Handler: handler}
	u.Site = diag.CallerOutsideAddons("mvc.Handle", fmt.Sprintf("(%q)", pattern))
	if isNilHandler(handler) {
		u.Err = errors.New("its handler is nil; pass one")
	}
	return u
}

func isNilHandler(h http.Handler) bool {
	v := reflect.ValueOf(h)
	return reflectx.IsNil(h) || (v.Kind() == reflect.Func && v.IsNil())
}

// Tagged gives the result of [Handle], [ViewController] or [Static] the tags of a
// route: conditions, version, sunset, maxBody, timeout, name, security, those of the
// OpenAPI document, and keys that a component claims. A ViewController also takes
// status, and Static takes cacheControl.
//
//	mvc.Tagged(`security:"bearer" timeout:"5s"`, mvc.Handle("GET /metrics", metrics))
func Tagged(tag string, handler Component) Component {
	return &component.Tagged{Origin: component.Origin{Site: diag.Caller("mvc.Tagged")}, Tag: tag, Component: handler}
}

// Mount registers a controller under a prefix, which becomes part of its
// patterns. A trailing slash on the prefix does not count. One controller may
// be mounted under several.
func Mount(prefix string, controller Component) Component {
	return &component.Mounted{Origin: component.Origin{Site: diag.Caller("mvc.Mount")}, Prefix: prefix, Controller: controller}
}

// ViewController maps GET requests for a pattern straight to a view, which may
// be "redirect:…" or "forward:…". It is a route like that of [Handle].
func ViewController(pattern, viewName string) Component {
	u := &component.URL{Pattern: pattern, View: viewName}
	u.Site = diag.Caller(fmt.Sprintf("mvc.ViewController(%q)", pattern))
	if viewName == "" {
		u.Err = errors.New("its view has no name; pass one")
	}
	return u
}

// Static serves the files of fsys under a pattern such as "/static/**", looking
// up what the catch-all matched. It lists no folder and serves no dot file,
// .well-known aside. Files have an ETag, and Cache-Control: no-cache unless
// [Tagged] gives the route a cacheControl tag. A file system that is an [Addon] is installed as one.
//
// A pattern without a catch-all, such as "/favicon.ico", looks up its last segment. A
// folder is its index.html, after a 301 to the path with a trailing slash. A missing file
// is a 404 that does not go to Config.DefaultHandler.
//
// Interceptors run, and PostHandle can change the headers. Ranges and conditions work as
// for a [File], even if fsys cannot seek. The ETag is a hash of the content, so it is the
// same on every server and follows a change on disk. A file over 16 MiB that has a
// modification time is tagged by that and its size.
func Static(pattern string, fsys fs.FS) Component {
	u := &component.URL{Pattern: pattern, Files: fsys}
	u.Site = diag.CallerOutsideAddons("mvc.Static", fmt.Sprintf("(%q)", pattern))
	if reflectx.IsNil(fsys) {
		u.Err = errors.New("its file system is nil; pass an embed.FS or os.DirFS")
	} else if _, err := fs.Stat(fsys, "."); err != nil {
		u.Err = fmt.Errorf("its folder cannot be read: %w; check the path, which is relative to the working directory", err)
	}
	return u
}

// Scoped is a component that gives a request a unit of work, such as a database
// transaction, and commits it at the moment when that can still decide the response. Methods
// take it as a parameter of exactly type T, and other code asks [ArgOf] for it.
//
//	mvc.Scoped[*sql.Tx]{
//		Open:   func(x *mvc.Exchange) (*sql.Tx, error) { return db.BeginTx(x.Context(), nil) },
//		Commit: func(x *mvc.Exchange, tx *sql.Tx) error { return tx.Commit() },
//		Close:  func(x *mvc.Exchange, tx *sql.Tx) { tx.Rollback() },
//	}
//
// Pass it by value or by pointer. An application's own replaces its parent's. A nil Open, a
// second Scoped for one T, or an [Arg] for that T stops start-up. A forward, the exception
// handlers and Config.ErrorPath share the request's value. ArgOf, or a page's model attribute
// that takes a T, can open it before the input is read.
//
// Commit may set header fields, but cannot write the response. When it fails, the fields that
// filters and PreHandle set stay. An exception handler that takes a T gets the value whose
// Commit failed, and its own changes to the session are saved. A panic in Close is logged, and
// the other units still close.
//
// An error that is resolved to a status below 400, such as the 304 of CheckPreconditions, does
// not commit, since the method did not finish. A 304 for the result's ETag, or by filter.ETag,
// commits. If the client leaves or the timeout passes and the method still returns a body,
// Commit runs, and fails for a *sql.Tx that began with the request's context.
//
// The end of a stream's body waits for Commit, also under a Content-Length. A client of
// HTTP/1.0 cannot tell a broken connection from the end, unless the body has a length or a
// closing bracket. A stream's session is saved with its header, so a failed Commit does not
// undo that. A [File] commits before the header if the first read takes all of it, and else as
// a reader does.
//
// In an application with a Scoped, or during a recording, the writer's Unwrap leads no further
// than a writer that commits and records. http.NewResponseController works as usual.
type Scoped[T any] struct {
	// Open runs at most once in a request, just before the first method that takes a T:
	// so after the input is bound and has passed, or is in a [BindingResult]. ArgOf
	// opens it too, and fails once it has been committed.
	Open func(x *Exchange) (T, error)

	// Commit, unless nil, runs when the response is encoded and before its first byte is
	// sent, but only if nothing has failed, the status is below 400 and no BindingResult
	// has errors. Several commit in the reverse order of opening, up to the first failure.
	//
	// Its error is resolved like a handler's. The first result, its headers, and the
	// request's changes to the session and the flash are dropped.
	//
	// If the method writes for itself, Commit runs before its first write takes effect.
	// For a stream or a reader it runs after the last item, and a failure breaks the
	// connection. One that is cut short never commits.
	Commit func(x *Exchange, value T) error

	// Close, unless nil, runs once if Open succeeded, whether or not Commit did. It runs
	// last, after AfterCompletion, and several close in the reverse order of opening.
	Close func(x *Exchange, value T)
}

// anyScoped is a Scoped of any T, or a pointer to one.
type anyScoped interface{ adopt(c *component.Component) }

// adopt makes c, whose value s is, the resolver that does the work.
func (s Scoped[T]) adopt(c *component.Component) {
	if c.Type != reflect.TypeOf(s) && c.Type != reflect.TypeOf(&s) {
		c.Report.Addf("it embeds %s, which does nothing there; pass that to mvc.New by itself", generic[T]("mvc.Scoped"))
		return
	}
	if s.Open == nil {
		c.Report.Addf("its Open is nil; set it to the function that begins the work")
	}
	c.Value = argresolve.Scoped(s.Open, s.Commit, s.Close, diag.Site{Name: generic[T]("mvc.Scoped"), Position: c.Site.Position})
	c.Type = reflect.TypeOf(c.Value)
}
