// Package mvc serves HTTP from controller structs, as Spring MVC's
// DispatcherServlet does from annotated classes.
//
// A controller embeds [RestController] and declares its routes as blank fields.
// Its handlers are plain methods:
//
//	type Users struct {
//		mvc.RestController `path:"/users"`
//
//		_ mvc.Get  `path:"/{id}" handler:"Show"`
//		_ mvc.Post `handler:"Create" status:"201"`
//	}
//
//	func (c *Users) Show(ctx context.Context, id int64) (User, error)
//	func (c *Users) Create(ctx context.Context, in mvc.Body[NewUser]) (User, error)
//
// [New] inspects the types and tags once, reports every wiring mistake, and
// returns an [App], which is an http.Handler. [Serve] runs it.
//
// A controller that embeds [Controller] serves pages instead: its results name
// views, or are their data. Package [render] has the view resolvers.
//
// # A request
//
// A request goes one way, through one package for each step:
//
//	filters → mapping → PreHandle → argresolve → the method → returnvalue
//	        → advice → PostHandle → render → AfterCompletion
//
// An error or a panic at any step goes to package [exceptions], which resolves
// it through users' resolvers and exception handler methods, or else as a [Problem].
//
// [App.Routes] lists the routes, and [App.Explain] says what would run for one
// request. The command mvcvet finds wiring mistakes without running the program.
//
// # Components
//
// Everything passed to [New] is a component, whose roles follow from the
// markers that it embeds and the interfaces that it implements: [Filter],
// [HandlerMapping], [HandlerAdapter], [Interceptor], [ArgumentResolver],
// [ReturnValueHandler], [MessageConverter], [JSONCodec], [RequestBodyAdvice],
// [ResponseBodyAdvice], [ExceptionResolver] and [ViewResolver], and one each of
// [LocaleResolver], [MessageSource], [ThemeResolver], [ThemeSource],
// [SessionStore], [FlashMapManager], [MultipartResolver] and
// [ViewNameTranslator]. Those of one role run by their order tag or Order() int
// method, lower first, and then in the order given. [Arg], [Returns], [Convert],
// [Rule], [StatusFor] and [Handle] make components of plain functions and values.
//
// [Enum], [OneOf] and [WireType] declare how a type travels. [Scoped] gives each request
// a transaction, [Versions] chooses routes by API version, and an [Addon] takes part
// in start-up.
//
// # Other packages
//
// Most types here are aliases of those in package [web], which has their fields
// and methods. A JSON API needs no package but this one. The others are for:
//
//   - templates and other views: [render]
//   - error pages: [exceptions]
//   - CORS, proxies, access logs: [github.com/mvc/mvc/web/filter]
//   - sessions' settings and stores: [github.com/mvc/mvc/web/session]
//   - languages: [github.com/mvc/mvc/web/i18n]
//   - themes: [github.com/mvc/mvc/web/theme]
//   - components that applications share: [inject]
//   - an OpenAPI document: [github.com/mvc/mvc/openapi]
//   - tests: [github.com/mvc/mvc/mvctest]
//   - sign-in, tokens and scopes: [github.com/mvc/mvc/addon/auth]
//   - rate limits: [github.com/mvc/mvc/addon/ratelimit]
//   - writes that are safe to repeat: [github.com/mvc/mvc/addon/idempotency]
//   - liveness and readiness probes: [github.com/mvc/mvc/addon/health]
//   - hashed stylesheets and scripts: [github.com/mvc/mvc/addon/assets]
//   - numbers, money and dates in pages: [github.com/mvc/mvc/addon/formats]
//   - htmx: [github.com/mvc/mvc/addon/htmx]
//
// # The manual
//
// The repository has a [tutorial], a page for each topic, and references for the
// [struct tags] and the [error codes].
//
// # Compatibility
//
// Exported names, the keys of tags, the functions of templates and the stored
// formats keep working in later releases; api.txt in the module lists the first
// three. Structs may gain fields, so name the fields in a literal. The text of
// errors and logs may change. So may wiring, which is what the steps export for
// this package alone: a function whose signature names a type under internal/,
// or a type with such a field or method.
//
// Run go mod tidy after an upgrade, since a package such as mvctest may gain a dependency.
//
// [tutorial]: https://github.com/mvc/mvc/blob/main/docs/tutorial.md
// [struct tags]: https://github.com/mvc/mvc/blob/main/docs/tags.md
// [error codes]: https://github.com/mvc/mvc/blob/main/docs/errors.md#error-codes
package mvc
