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
// views, or are their data. Package render has the view resolvers.
//
// # A request
//
// A request goes one way, through one package for each step:
//
//	filters → mapping → PreHandle → argresolve → the method → returnvalue
//	        → advice → PostHandle → render → AfterCompletion
//
// An error or a panic at any step goes to package exceptions, which answers it
// through users' resolvers and exception handler methods, or else as a [Problem].
//
// [App.Routes] lists the routes, and [App.Explain] says what would run for one
// request. The command mvcvet finds wiring mistakes without running the program.
// Package openapi describes the application to its clients.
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
// [ViewNameTranslator]. Those of one role run by their
// order tag or Order() int method, lower first, and then in the order given.
// [Arg], [Returns], [Convert], [Rule], [StatusFor] and [Handle] make components
// of plain functions and values. Package inject shares components between
// applications.
package mvc
