package mvc

import "github.com/mvc/mvc/web"

// The markers, which a component embeds.
type (
	// RestController makes a struct a controller whose results are bodies. See [web.RestController].
	RestController = web.RestController
	// Controller makes a struct a controller whose results are pages. See [web.Controller].
	Controller = web.Controller
	// Interceptor carries the scope of an interceptor. See [web.Interceptor].
	Interceptor = web.Interceptor
	// ControllerAdvice makes a struct's exception handlers serve many controllers. See [web.ControllerAdvice].
	ControllerAdvice = web.ControllerAdvice
	// RestControllerAdvice is advice whose results are bodies. See [web.RestControllerAdvice].
	RestControllerAdvice = web.RestControllerAdvice
)

// The declarations, which a component has as blank fields.
type (
	// Get declares a route for GET and HEAD. See [web.Get].
	Get = web.Get
	// Post declares a route for POST. See [web.Post].
	Post = web.Post
	// Put declares a route for PUT. See [web.Put].
	Put = web.Put
	// Patch declares a route for PATCH. See [web.Patch].
	Patch = web.Patch
	// Delete declares a route for DELETE. See [web.Delete].
	Delete = web.Delete
	// Head declares a route for HEAD. See [web.Head].
	Head = web.Head
	// Options declares a route for OPTIONS. See [web.Options].
	Options = web.Options
	// Route declares a route for the methods in its tag. See [web.Route].
	Route = web.Route
	// ExceptionHandler declares a method that handles errors. See [web.ExceptionHandler].
	ExceptionHandler = web.ExceptionHandler
	// ModelAttribute declares a method whose result every page gets. See [web.ModelAttribute].
	ModelAttribute = web.ModelAttribute
)

// What handlers take and return.
type (
	// Exchange is one request on its way through the dispatcher. See [web.Exchange].
	Exchange = web.Exchange
	// Body is a parameter that takes the request's body. See [web.Body].
	Body[T any] = web.Body[T]
	// MergePatch is a parameter that takes a JSON merge patch. See [web.MergePatch].
	MergePatch[T any] = web.MergePatch[T]
	// Optional is a field that tells absent, null and a value apart. See [web.Optional].
	Optional[T any] = web.Optional[T]
	// BindingResult is a parameter that takes the field errors. See [web.BindingResult].
	BindingResult = web.BindingResult
	// Entity is a result with its own status and headers. See [web.Entity].
	Entity[T any] = web.Entity[T]
	// Reply is embedded in a result whose other fields are headers. See [web.Reply].
	Reply[T any] = web.Reply[T]
	// Result is what a handler decided, before it is written. See [web.Result].
	Result = web.Result
	// View writes a page, and is a result. See [web.View].
	View = web.View
	// Model is the named values that a page gets beside its dot. See [web.Model].
	Model = web.Model
	// ModelAndView is a result that names a view and gives it its data. See [web.ModelAndView].
	ModelAndView = web.ModelAndView
	// Fragments is a result of several views, one after another. See [web.Fragments].
	Fragments = web.Fragments
	// Event is one server-sent event. See [web.Event].
	Event = web.Event
	// File is a result that is sent as a file. See [web.File].
	File = web.File
	// FileChoice is what an add-on has a route of [Static] send. See [web.FileChoice].
	FileChoice = web.FileChoice
	// Recording is a copy of a response as it was encoded. See [web.Recording].
	Recording = web.Recording
	// Session is what the server keeps for one browser. See [web.Session].
	Session = web.Session
	// Flash carries values across one redirect. See [web.Flash].
	Flash = web.Flash
)

// The errors.
type (
	// Problem is a response in the format of RFC 9457, and an error. See [web.Problem].
	Problem = web.Problem
	// FieldError says what is wrong with one value of a request. See [web.FieldError].
	FieldError = web.FieldError
	// BindError is the error of input that has field errors. See [web.BindError].
	BindError = web.BindError
	// PanicError is a panic as an error. See [web.PanicError].
	PanicError = web.PanicError
	// NoHandlerError is the error of a request that nothing is mapped to. See [web.NoHandlerError].
	NoHandlerError = web.NoHandlerError
)

// The roles of components, and what they are given.
type (
	// Filter is net/http middleware around the dispatcher. See [web.Filter].
	Filter = web.Filter
	// Versions says where a request names its API version. See [web.Versions].
	Versions = web.Versions
	// HandlerMapping finds the handler of a request. See [web.HandlerMapping].
	HandlerMapping = web.HandlerMapping
	// Match is what a HandlerMapping found. See [web.Match].
	Match = web.Match
	// HandlerAdapter calls a kind of handler. See [web.HandlerAdapter].
	HandlerAdapter = web.HandlerAdapter
	// HandlerMethod is a method as a route declares it. See [web.HandlerMethod].
	HandlerMethod = web.HandlerMethod
	// Parameter is one parameter of a handler method. See [web.Parameter].
	Parameter = web.Parameter
	// ArgumentResolver supplies parameters. See [web.ArgumentResolver].
	ArgumentResolver = web.ArgumentResolver
	// ReturnValueHandler turns what a method returned into a Result. See [web.ReturnValueHandler].
	ReturnValueHandler = web.ReturnValueHandler
	// MessageConverter reads and writes bodies. See [web.MessageConverter].
	MessageConverter = web.MessageConverter
	// BodyReader reads a body of one type. See [web.BodyReader].
	BodyReader = web.BodyReader
	// BodyWriter writes a body of one type. See [web.BodyWriter].
	BodyWriter = web.BodyWriter
	// ReadOptions are the settings of the route that reads a body. See [web.ReadOptions].
	ReadOptions = web.ReadOptions
	// JSONCodec replaces the built-in JSON library. See [web.JSONCodec].
	JSONCodec = web.JSONCodec
	// RequestBodyAdvice sees bodies as they are read. See [web.RequestBodyAdvice].
	RequestBodyAdvice = web.RequestBodyAdvice
	// ResponseBodyAdvice sees bodies before they are written. See [web.ResponseBodyAdvice].
	ResponseBodyAdvice = web.ResponseBodyAdvice
	// ExceptionResolver turns errors into results. See [web.ExceptionResolver].
	ExceptionResolver = web.ExceptionResolver
	// ViewResolver finds a view by its name. See [web.ViewResolver].
	ViewResolver = web.ViewResolver
	// ViewNameTranslator names the view of a handler that names none. See [web.ViewNameTranslator].
	ViewNameTranslator = web.ViewNameTranslator
	// LocaleResolver keeps a user's choice of language and time zone. See [web.LocaleResolver].
	LocaleResolver = web.LocaleResolver
	// Locale is a user's choice of language and time zone. See [web.Locale].
	Locale = web.Locale
	// MessageSource holds an application's texts. See [web.MessageSource].
	MessageSource = web.MessageSource
	// ThemeResolver keeps a user's choice of theme. See [web.ThemeResolver].
	ThemeResolver = web.ThemeResolver
	// ThemeSource holds an application's themes. See [web.ThemeSource].
	ThemeSource = web.ThemeSource
	// MultipartResolver parses multipart bodies. See [web.MultipartResolver].
	MultipartResolver = web.MultipartResolver
	// SessionStore keeps sessions. See [web.SessionStore].
	SessionStore = web.SessionStore
	// FlashMapManager keeps flash values between a redirect and its target. See [web.FlashMapManager].
	FlashMapManager = web.FlashMapManager
)

// ErrDecline is what an exception handler method returns to pass the error on.
// See [web.ErrDecline].
var ErrDecline = web.ErrDecline

// Some returns an [Optional] that holds v. See [web.Some].
func Some[T any](v T) Optional[T] { return web.Some(v) }

// Null returns an [Optional] that is present and null. See [web.Null].
func Null[T any]() Optional[T] { return web.Null[T]() }

// Invalid returns an error that responds with 422 with the given field errors.
// Return it from a handler or from a Validate method. See [web.Invalid].
func Invalid(errs ...FieldError) error { return web.Invalid(errs...) }
