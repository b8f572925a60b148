package mvc

import "github.com/mvc/mvc/web"

// The markers, which a component embeds.

// RestController is embedded to make a struct a controller whose results are bodies,
// by default JSON. Its tags hold for all its routes; [web.RestController] lists them.
//
//	type Users struct {
//		mvc.RestController `path:"/users"`
//
//		_ mvc.Get `path:"/{id}" handler:"Show"`
//	}
//
//	func (c *Users) Show(ctx context.Context, id int64) (User, error)
type RestController = web.RestController

// Controller is embedded to make a struct a controller whose results are pages. A string
// names a view or is "redirect:…", and any other value is the dot of the route's view.
//
//	type Owners struct {
//		mvc.Controller `path:"/owners"`
//
//		_ mvc.Get `path:"/{id}" handler:"Show" view:"owners/show"`
//	}
//
//	func (c *Owners) Show(id int64) (Owner, error)
//
// It is [web.Controller].
type Controller = web.Controller

// Interceptor is embedded to give an interceptor the tags of its scope: paths, exclude,
// tag, claims and order. An interceptor is a component with any of PreHandle, PostHandle,
// AsyncStarted and AfterCompletion; [web.Interceptor] says when each runs.
//
//	type Audit struct {
//		mvc.Interceptor `paths:"/admin/**"`
//	}
//
//	func (*Audit) PreHandle(x *mvc.Exchange) (bool, error) // false stops the request
//	func (*Audit) AfterCompletion(x *mvc.Exchange, err error)
type Interceptor = web.Interceptor

// ControllerAdvice is embedded to make a struct's exception handlers and model attributes
// serve many controllers. Its results are pages, and its tags are those of [Interceptor].
//
//	type Site struct {
//		mvc.ControllerAdvice
//
//		_ mvc.ModelAttribute   `handler:"Menu" name:"menu"`
//		_ mvc.ExceptionHandler `handler:"Closed" status:"503" view:"closed"`
//	}
//
// It is [web.ControllerAdvice].
type ControllerAdvice = web.ControllerAdvice

// RestControllerAdvice is [ControllerAdvice] whose results are bodies.
//
//	type APIErrors struct {
//		mvc.RestControllerAdvice `paths:"/api/**"`
//
//		_ mvc.ExceptionHandler `handler:"Taken" status:"409"`
//	}
//
// It is [web.RestControllerAdvice].
type RestControllerAdvice = web.RestControllerAdvice

// The declarations, which a component has as blank fields.

// Get declares a route for GET, and so for HEAD, as a blank field of a controller. The tag
// path is its pattern, after the controller's, and handler names the method. One scalar
// parameter takes the path's one variable. Where there are more, args names each parameter's.
//
//	_ mvc.Get `path:"/{id}" handler:"Show"`
//	_ mvc.Get `path:"/{id}/pages/{n}" handler:"Page" args:"id n"`
//
// [web.Get] lists the other tags.
type Get = web.Get

// Post declares a route for POST, with the tags of [Get]. The tag status replaces 200.
//
//	_ mvc.Post `handler:"Create" status:"201"`
//
// It is [web.Post].
type Post = web.Post

// Put declares a route for PUT, with the tags of [Get].
//
//	_ mvc.Put `path:"/{id}" handler:"Replace"`
//
// It is [web.Put].
type Put = web.Put

// Patch declares a route for PATCH, with the tags of [Get]. Its method usually takes a
// [MergePatch], or a [Body] with [Optional] fields.
//
//	_ mvc.Patch `path:"/{id}" handler:"Update"`
//
// It is [web.Patch].
type Patch = web.Patch

// Delete declares a route for DELETE, with the tags of [Get].
//
//	_ mvc.Delete `path:"/{id}" handler:"Remove"`
//
// It is [web.Delete].
type Delete = web.Delete

// Head declares a route for HEAD, in place of the one that [Get] implies.
//
//	_ mvc.Head `path:"/{id}" handler:"Exists"`
//
// It is [web.Head].
type Head = web.Head

// Options declares a route for OPTIONS, in place of the automatic response.
//
//	_ mvc.Options `path:"/uploads" handler:"Capabilities"`
//
// It is [web.Options].
type Options = web.Options

// Route declares a route for the methods in its method tag, or without that tag for every
// method but OPTIONS. Its other tags are those of [Get].
//
//	_ mvc.Route `method:"PURGE QUERY" handler:"Search"`
//
// It is [web.Route].
type Route = web.Route

// ExceptionHandler declares a method that handles errors, as a blank field of a controller
// or advice. The method's error parameter selects the errors, as errors.As would. Its tags
// are handler, status, view, produces and args.
//
//	_ mvc.ExceptionHandler `handler:"Taken" status:"409"`
//
//	func (c *Users) Taken(err *NameTaken) Suggestions
//
// It is [web.ExceptionHandler].
type ExceptionHandler = web.ExceptionHandler

// ModelAttribute declares a method that runs before each page, as a blank field of a
// controller or advice. A template reads its result by the name tag: {{attr "menu"}}.
//
//	_ mvc.ModelAttribute `handler:"Menu" name:"menu"`
//
//	func (s *Site) Menu(ctx context.Context) ([]Link, error)
//
// It is [web.ModelAttribute].
type ModelAttribute = web.ModelAttribute

// What handlers take and return.

// Exchange is one request on its way through the dispatcher. Interceptors and strategies
// are given a *Exchange, and a handler may take one:
//
//	func (c *Owners) Update(x *mvc.Exchange, id int64) (any, error) {
//		owner, err := c.Store.Find(x.Context(), id)
//		if err != nil {
//			return nil, err
//		}
//		result, err := x.Bind(&owner) // the form's fields, over the stored ones
//		…
//	}
//
// Its methods, which [web.Exchange] describes one by one:
//
//   - The request: Request, Context, SetContext, PathValue.
//   - Its route: Pattern, Tag, HandlerMethod.
//   - Input: Bind, Validate, CheckPreconditions.
//   - The response: Response, Redirect, Result, Err, Record.
//   - The user: Session, Flash, Locale, TimeZone, Theme, and Set… for the last three.
//   - The application: URL, Message, Components.
//
// The functions [ArgOf], [Memo], [PeekBody], [PrefersHTML], [OriginalRequest] and
// [ProblemOf] take one too.
//
// It is never reused, so it may be kept. The methods that only read are safe on any
// goroutine; the others are for one at a time, before your code returns.
type Exchange = web.Exchange

// Body is a parameter that takes the request's body, decoded and validated, in its field
// Value. With a pointer T the body is optional; otherwise an empty one is 400.
//
//	func (c *Users) Create(in mvc.Body[NewUser]) (User, error) {
//		return c.Store.Add(in.Value)
//	}
//
// It is [web.Body].
type Body[T any] = web.Body[T]

// MergePatch is a parameter that takes a JSON merge patch (RFC 7396). Its method Apply
// returns a patched and validated copy of a T, or an error with the field errors.
//
//	func (c *Users) Update(id int64, patch mvc.MergePatch[User]) (User, error) {
//		…
//		next, err := patch.Apply(current)
//
// It is [web.MergePatch].
type MergePatch[T any] = web.MergePatch[T]

// Optional is a field that tells absent, null and a value apart, by its methods Present,
// IsNull and Get. The zero Optional is absent; [Some] and [Null] make the others.
//
//	type Change struct {
//		Bio mvc.Optional[string] `json:"bio,omitzero" validate:"max=500"`
//	}
//
//	if bio, ok := change.Bio.Get(); ok {
//		user.Bio = bio
//	}
//
// [web.Optional] says how rules treat it.
type Optional[T any] = web.Optional[T]

// BindingResult is a parameter that takes the field errors in place of the automatic 400
// or 422, so that the method can show a form again. HasErrors and Errors read them, Reject
// and Add add one, and Clear drops them.
//
//	func (c *Owners) Create(form OwnerForm, result *mvc.BindingResult) string {
//		if result.HasErrors() {
//			return "owners/form"
//		}
//		…
//	}
//
// It is [web.BindingResult].
type BindingResult = web.BindingResult

// Entity is a result with its own Status and Header beside its Body. A Status of 0 is the
// route's. With an ETag or Last-Modified header, it handles conditional requests.
//
//	return mvc.Entity[User]{
//		Status: http.StatusCreated,
//		Header: http.Header{"Location": {"/users/7"}},
//		Body:   user,
//	}, nil
//
// It is [web.Entity]. A [Reply] has typed headers.
type Entity[T any] = web.Entity[T]

// Reply is embedded in a result whose other fields are headers, which the OpenAPI document
// then lists. It has the fields Status and Body. A header that is zero is not sent.
//
//	type Saved struct {
//		mvc.Reply[Invoice]
//
//		ETag string `header:"ETag"`
//	}
//
// It is [web.Reply].
type Reply[T any] = web.Reply[T]

// Result is what a handler decided, before a byte of it is written: a Status and a Header,
// and either a Body or a ViewName with its Data and Model. Strategies return one, and
// PostHandle may change it.
//
//	func (*Stamp) PostHandle(x *mvc.Exchange, r *mvc.Result) error {
//		r.Header.Set("X-Build", build)
//		return nil
//	}
//
// It is [web.Result].
type Result = web.Result

// View writes a page, in any engine or format. A handler or a [ViewResolver] returns one.
// Its output is buffered, so a failure is resolved like any error. Its methods are
//
//	ContentType() string
//	Render(w io.Writer, x *mvc.Exchange, data any) error
//
// It is [web.View].
type View = web.View

// Model is a map of the named values that a page gets beside its dot. A handler may take
// it as a parameter, and a template reads a value with {{attr "title"}}.
//
//	func (c *Owners) List(model mvc.Model) []Owner {
//		model["title"] = "Owners"
//		return c.Store.All()
//	}
//
// It is [web.Model].
type Model = web.Model

// ModelAndView is a result that chooses its view at run time. Name is the view, Data is
// the template's dot, Model has more named values, and Status replaces the route's.
//
//	return mvc.ModelAndView{Name: "owners/show", Data: owner}, nil
//
// It is [web.ModelAndView].
type ModelAndView = web.ModelAndView

// Fragments is a result of several views, which are sent one after another, as for the
// out-of-band swaps of htmx. It is a slice of [ModelAndView].
//
//	return mvc.Fragments{{Name: "cart/row", Data: row}, {Name: "cart/total", Data: total}}, nil
//
// It is [web.Fragments].
type Fragments = web.Fragments

// Event is one server-sent event, with the fields ID, Name, Data and Retry. A handler that
// returns an iterator or a channel of them responds with text/event-stream. Data is sent
// as text if it is a string, is rendered if it is a [ModelAndView], and is otherwise JSON.
//
//	func (c *Prices) Watch(ctx context.Context) iter.Seq[mvc.Event]
//
// It is [web.Event].
type Event = web.Event

// File is a result that is sent as a file, with ranges and conditional requests. Content
// is closed afterwards. ContentType defaults to that of Name's extension.
//
//	return mvc.File{Name: "report.pdf", Content: f, ModTime: changed, Attachment: true}, nil
//
// It is [web.File].
type File = web.File

// FileChoice is what an add-on has a route of [Static] send, through [RouteSetup.ChooseFile]:
// the file of another Name, other Content, or more in the Header. The zero value changes nothing.
//
//	route.ChooseFile(func(r *http.Request, name string) mvc.FileChoice {
//		return mvc.FileChoice{Name: "index.html"}
//	})
//
// It is [web.FileChoice].
type FileChoice = web.FileChoice

// Recording is a copy of a response, for an interceptor that caches or audits. It has the
// Status, Header and Body, and says whether that is the Whole response and whether the
// request's work was Committed.
//
//	recording := x.Record(1 << 20) // in PreHandle; it is filled in before AfterCompletion
//
// It is [web.Recording].
type Recording = web.Recording

// Session is what the server keeps for one browser, as JSON values by key. Get, Set and
// Delete work on those. Renew gives it a new id, as a sign-in must; Remember makes it
// outlast the browser; Destroy ends it. There is no cookie until something is set.
//
//	func (c *Cart) Add(s *mvc.Session, item string) error {
//		var items []string
//		if _, err := s.Get("cart", &items); err != nil {
//			return err
//		}
//		return s.Set("cart", append(items, item))
//	}
//
// It is [web.Session].
type Session = web.Session

// Flash carries values across exactly one redirect. Set leaves one, and the target reads
// it with Get, or in its template with {{flash "notice"}}.
//
//	func (c *Owners) Create(form OwnerForm, flash *mvc.Flash) (string, error) {
//		…
//		return "redirect:/owners", flash.Set("notice", "Saved.")
//	}
//
// It is [web.Flash].
type Flash = web.Flash

// The errors.

// Problem is a response in the format of RFC 9457, and an error. Its fields are Status,
// Type, Title, Detail, Instance, Errors, Extensions and Header. It is sent unchanged, so
// everything in it must be fit for the client to read.
//
//	return &mvc.Problem{Status: http.StatusConflict, Detail: "That room is taken."}
//
// It is [web.Problem].
type Problem = web.Problem

// FieldError says what is wrong with one value of a request. In is its source and Field
// the client's name for it; Code and Param are the broken rule, as in min=4; and Message
// continues a sentence that begins with the field's name.
//
//	return mvc.Invalid(mvc.FieldError{Field: "email", Code: "taken", Message: "is taken"})
//
// It is [web.FieldError].
type FieldError = web.FieldError

// BindError is the error of input that has field errors, which are in its field Errors.
// It is 400 if some input could not be read, and 422 if it breaks a rule. An
// [ExceptionHandler] takes it to respond in a format of your own:
//
//	func (*APIErrors) Invalid(err *mvc.BindError) Complaints
//
// It is [web.BindError].
type BindError = web.BindError

// PanicError is a panic as exception handlers and interceptors see it, with its Value and
// its Stack. It does not unwrap, so it is a 500 whatever the value.
//
//	if p, ok := errors.AsType[*mvc.PanicError](err); ok {
//		report(p.Value, p.Stack)
//	}
//
// It is [web.PanicError].
type PanicError = web.PanicError

// NoHandlerError is the 404 of a request that nothing is mapped to, with its Method and
// Path. With Config.ErrorIfNoHandlerFound, an [ExceptionHandler] of advice can take it:
//
//	func (*Site) NotFound(err *mvc.NoHandlerError) string
//
// It is [web.NoHandlerError].
type NoHandlerError = web.NoHandlerError

// The roles of components, and what they are given.

// Filter is net/http middleware around the whole dispatcher. Pass any function of this
// form to [New]; the first is the outermost. Package web/filter has the usual ones.
//
//	func(next http.Handler) http.Handler
//
// It is [web.Filter].
type Filter = web.Filter

// Versions is the component that says where a request names its API version: in a Header
// or a Query key, or else by Default. The tag version then chooses among the routes of a path.
//
//	mvc.Versions{Header: "API-Version", Default: "1"}
//
//	_ mvc.Get `path:"/{id}" handler:"ShowOld" version:"1"`
//	_ mvc.Get `path:"/{id}" handler:"Show" version:"2+"`
//
// [web.Versions] has the rules of the choice.
type Versions = web.Versions

// HandlerMapping is a component that finds the handlers of requests that routes cannot
// describe, such as pages in a database. It is asked before the routes.
//
//	Match(x *mvc.Exchange) (*mvc.Match, error) // nil passes the request on
//
// It is [web.HandlerMapping].
type HandlerMapping = web.HandlerMapping

// Match is what a [HandlerMapping] found: a Handler, the Pattern that names it in logs, and
// any PathValues and Interceptors. Handler is an http.Handler, or what a [HandlerAdapter] supports.
//
//	return &mvc.Match{Handler: page, Pattern: "/wiki/{title}"}, nil
//
// It is [web.Match].
type Match = web.Match

// HandlerAdapter is a component that calls a new kind of handler. It is asked before the
// built-in ones, which call controllers' methods and an http.Handler.
//
//	Supports(handler any) bool
//	Handle(x *mvc.Exchange, handler any) (*mvc.Result, error)
//
// It is [web.HandlerAdapter].
type HandlerAdapter = web.HandlerAdapter

// HandlerMethod is a method as one route or exception handler declares it. Name is as in
// Users.Show, Method is its reflect.Method, and Tag reads a tag of the route or its controller.
//
//	func (*Envelope) Supports(m *mvc.HandlerMethod) bool { return m.Tag("envelope") == "true" }
//
// It is [web.HandlerMethod].
type HandlerMethod = web.HandlerMethod

// Parameter is one parameter of a handler method, as an [ArgumentResolver] sees it: its
// Type, its Method, and its Index, which counts from 0 without the receiver.
//
//	func (*Tenants) SupportsParameter(p mvc.Parameter) bool {
//		return p.Type == reflect.TypeFor[Tenant]()
//	}
//
// It is [web.Parameter].
type Parameter = web.Parameter

// ArgumentResolver is a component that supplies parameters of handler methods, before any
// input is bound. For a single type, [Arg] is shorter.
//
//	SupportsParameter(p mvc.Parameter) bool // asked once, at start-up
//	ResolveArgument(x *mvc.Exchange, p mvc.Parameter) (any, error)
//
// It is [web.ArgumentResolver].
type ArgumentResolver = web.ArgumentResolver

// ReturnValueHandler is a component that turns what a method returned into a [Result].
// For a single type, [Returns] is shorter.
//
//	SupportsReturnValue(m *mvc.HandlerMethod, t reflect.Type) bool
//	HandleReturnValue(x *mvc.Exchange, value any) (*mvc.Result, error)
//
// It is [web.ReturnValueHandler].
type ReturnValueHandler = web.ReturnValueHandler

// MessageConverter is a component that reads and writes bodies of some media types, for
// the routes whose consumes and produces tags list them. Reader and Writer are asked once
// for each type, and their error means "not this converter".
//
//	MediaTypes() []string
//	Reader(t reflect.Type, options mvc.ReadOptions) (mvc.BodyReader, error)
//	Writer(t reflect.Type) (mvc.BodyWriter, error)
//
// [web.MessageConverter] also says how to write streams.
type MessageConverter = web.MessageConverter

// BodyReader is the function by which a [MessageConverter] fills dst, a pointer, from a
// body that is not empty. Its error is a 400, unless it carries a status.
//
//	func(body []byte, dst any) error
//
// It is [web.BodyReader].
type BodyReader = web.BodyReader

// BodyWriter is the function by which a [MessageConverter] writes a body. What it wrote is
// dropped if it fails.
//
//	func(w io.Writer, body any) error
//
// It is [web.BodyWriter].
type BodyWriter = web.BodyWriter

// ReadOptions are what a route asks of a [MessageConverter] that reads its body: Strict,
// and the limits MaxDepth, MaxValues, MaxFieldErrors, MaxBindFactor and MaxBindBytes.
//
//	decoder.KnownFields(options.Strict) // in the Reader of a YAML converter
//
// It is [web.ReadOptions].
type ReadOptions = web.ReadOptions

// JSONCodec is a component that replaces the built-in JSON library, in both directions.
// The limits on bodies still hold. A jsoniter.API may be passed to [New] as it is.
//
//	EncodeJSON(w io.Writer, v any) error
//	DecodeJSON(data []byte, dst any) error
//
// [web.JSONCodec] says which features follow a codec.
type JSONCodec = web.JSONCodec

// RequestBodyAdvice is a component that sees the bodies that [Body] parameters take, as
// bytes and then as values that are not yet validated. It needs Supports and one of the others.
//
//	Supports(m *mvc.HandlerMethod) bool
//	BeforeBodyRead(x *mvc.Exchange, body []byte) ([]byte, error)
//	AfterBodyRead(x *mvc.Exchange, value any) error
//
// It is [web.RequestBodyAdvice].
type RequestBodyAdvice = web.RequestBodyAdvice

// ResponseBodyAdvice is a component that may replace a body before it is written, such as
// by an envelope. It does not see problems, bytes or readers.
//
//	Supports(m *mvc.HandlerMethod) bool
//	BeforeBodyWrite(x *mvc.Exchange, body any) (any, error)
//
// It is [web.ResponseBodyAdvice].
type ResponseBodyAdvice = web.ResponseBodyAdvice

// ExceptionResolver is a component that turns errors into responses, before any
// [ExceptionHandler] is asked. To give an error a status, [StatusFor] is shorter.
//
//	ResolveException(x *mvc.Exchange, err error) *mvc.Result // nil passes the error on
//
// It is [web.ExceptionResolver].
type ExceptionResolver = web.ExceptionResolver

// ViewResolver is a component that finds a [View] by its name, for a template engine of
// your own. render.Templates is the one for html/template.
//
//	ResolveView(x *mvc.Exchange, name string) (mvc.View, error) // nil passes the name on
//
// It is [web.ViewResolver].
type ViewResolver = web.ViewResolver

// ViewNameTranslator is a component that names the view of a handler that names none.
// The default is the route's pattern without its variables: /owners/{id}/edit gives owners/edit.
//
//	ViewName(x *mvc.Exchange) string
//
// It is [web.ViewNameTranslator].
type ViewNameTranslator = web.ViewNameTranslator

// LocaleResolver is a component that keeps a user's choice of language and time zone.
// Without one, Accept-Language decides. Package web/i18n has the usual ones.
//
//	ResolveLocale(x *mvc.Exchange) mvc.Locale
//	SaveLocale(x *mvc.Exchange, l mvc.Locale) error
//
// It is [web.LocaleResolver].
type LocaleResolver = web.LocaleResolver

// Locale is a user's choice of Language and Zone, for a [LocaleResolver] and [App.Render].
// Either may be zero, for no choice; a nil Zone means UTC.
//
//	mvc.Locale{Language: language.German, Zone: berlin}
//
// It is [web.Locale].
type Locale = web.Locale

// MessageSource is a component that holds an application's texts, for {{msg}} and
// x.Message. Package web/i18n has one that reads .properties files.
//
//	Languages() []language.Tag // the first is the default
//	Message(tag language.Tag, code string, args ...any) (string, bool)
//
// It is [web.MessageSource].
type MessageSource = web.MessageSource

// ThemeResolver is a component that keeps a user's choice of theme. Package web/theme has
// the usual ones.
//
//	ResolveTheme(x *mvc.Exchange) string // "" gives the default
//	SaveTheme(x *mvc.Exchange, name string) error
//
// It is [web.ThemeResolver].
type ThemeResolver = web.ThemeResolver

// ThemeSource is a component that holds an application's themes, each a set of named values
// such as the path of a style sheet. Package web/theme has one that reads .properties files.
//
//	Themes() []string // the first is the default
//	ThemeValue(theme string, tag language.Tag, key string) (string, bool)
//
// It is [web.ThemeSource].
type ThemeSource = web.ThemeSource

// MultipartResolver is a component that parses multipart/form-data bodies in place of the
// built-in parser. The framework removes the form's files when the request ends.
//
//	ResolveMultipart(x *mvc.Exchange) (*multipart.Form, error)
//
// It is [web.MultipartResolver].
type MultipartResolver = web.MultipartResolver

// SessionStore is a component that keeps sessions. The default is session.Memory, and
// package web/session/redisstore has one that several instances share.
//
//	app, err := mvc.New(mvc.Config{}, &Pages{}, redisstore.New(client))
//
// A store of your own has LoadSession, CreateSession, UpdateSession and DeleteSession.
// [web.SessionStore] has their contract, and package web/session/sessiontest tests it.
type SessionStore = web.SessionStore

// FlashMapManager is a component that keeps [Flash] values between a redirect and its
// target. The default keeps them in the session. Each value is JSON.
//
//	SaveFlash(x *mvc.Exchange, target *url.URL, values map[string][]byte) error
//	TakeFlash(x *mvc.Exchange) (map[string][]byte, error)
//
// It is [web.FlashMapManager].
type FlashMapManager = web.FlashMapManager

// ErrDecline is what an [ExceptionHandler] method returns to pass the error on to the
// next method, and then to the next resolver. It is [web.ErrDecline].
var ErrDecline = web.ErrDecline

// Some returns an [Optional] that holds v.
func Some[T any](v T) Optional[T] { return web.Some(v) }

// Null returns an [Optional] that is present and null.
func Null[T any]() Optional[T] { return web.Null[T]() }

// Invalid returns an error that responds with 422 with the given field errors.
// Return it from a handler or from a Validate method.
func Invalid(errs ...FieldError) error { return web.Invalid(errs...) }
