package web

// RestController is embedded to make a struct a controller whose results are
// bodies. Its tags hold for all the controller's routes: path, params, headers,
// consumes, produces, version, sunset, maxBody, strict, timeout, security, errors,
// deprecated, and keys that a component claims. description is for the OpenAPI
// document, and order is the controller's place among the components.
type RestController struct{}

// Controller is embedded to make a struct a controller whose results are pages:
// a string names a view, and any other value is the dot of the route's view. Its
// tags are those of [RestController].
type Controller struct{}

// Interceptor is embedded to give an interceptor a place for the tags of its
// scope: paths, exclude, tag, claims and order.
//
// An interceptor is a component with any of these methods:
//
//	PreHandle(*Exchange) (bool, error)
//	PostHandle(*Exchange, *Result) error
//	AsyncStarted(*Exchange)
//	AfterCompletion(*Exchange, error)
//
// PreHandle runs in order, before any argument is bound. False stops the
// request, with 403 if nothing was written. PostHandle runs in reverse order
// if the handler succeeded, and may change the result. AsyncStarted runs in
// reverse order before a stream begins. AfterCompletion runs in
// reverse order after the response, for the interceptors that let the request
// pass, and gets its error even if that was resolved. A panic in it is logged, and
// the others still run.
//
// HEAD runs the interceptors of GET. A forward runs those of its target within the first
// dispatch, so one that applies to both routes runs twice: PreHandle and PostHandle for the
// first, the same for the target, then AfterCompletion for the target and for the first. If
// the target fails, both see its error. A forward from Config.ErrorPath runs all interceptors.
//
// A claim on view, cacheControl, timeout, heartbeat or an OpenAPI tag takes that key over in
// the whole application. The framework then acts on it on no route, and the claim must cover
// every route that has it. The OpenAPI document still shows what it can read of its own tags.
//
// An exclude that overlaps a tagged route is accepted only if another route takes all the
// excluded requests, as GET /users/login does beside GET /users/{id}. That route must have no
// conditions, and beside a controller's route it must be a controller's too.
//
// Some guards that cannot act draw no warning. A pattern in paths may match no route if the
// component is a parent's, or the application has a DefaultHandler or a mapping of its own. A
// pattern may begin with Config.Prefix if a route that it matches does so too. A controller's
// tag that only body advice claims is accepted if the advice can act on another of its routes
// and, for request advice, this one reads no body. A security tag is accepted if it allows
// none, if a scheme, filter, interceptor or Arg may apply to the route, or if the handler
// takes the request, the exchange, the session, a header or a cookie.
//
// # Paths with two readings
//
// Static, Handle and Config.DefaultHandler do not match a path with an encoded slash or a
// backslash. For a controller's catch-all and for your own mappings, a scope also applies if it
// matches the path with those read as separators: /files/private%2Fa is in /files/private/**.
// If that reading of a catch-all has a ".", ".." or empty segment, every scope applies that
// matches some path of the route.
//
// That reading may be the path of a route with a guard's tag. Then the interceptors that claim
// the tag are asked after the catch-all's own, and see that route's tags and variables. Their
// AfterCompletion follows at once. If the claimant is neither an interceptor nor response
// advice, the request is 403.
//
// Handle, DefaultHandler and your own mappings find ";" parameters in r.URL.Path, so there a
// scope also applies if it matches the path with them. To exclude /api/health does not open
// /api/health;x of a router at /api/**. A "." or ".." segment is 400 even if it is encoded or
// has parameters.
//
// # What a scope covers
//
// Scopes see the path that is routed: without Config.Prefix, with a mount's prefix, and as a
// trailing-slash filter has left it. /docs/index.html does not cover /docs/, and
// exclude:"/**/*.css" opens /users/7.css. A handler or a file system that ignores case needs a
// guard on all of it.
//
// A form with _method has the interceptors of the route that runs, and is still checked as a
// cross-origin write. Config.ErrorPath runs without your interceptors, so a request for it or a
// forward to it is 404.
type Interceptor struct{}

// ControllerAdvice is embedded to make a struct's exception handlers and model
// attributes serve every handler in its scope. Its results are pages, as those
// of a [Controller] are. Its tags are those of [Interceptor].
type ControllerAdvice struct{}

// RestControllerAdvice is [ControllerAdvice] whose results are bodies.
type RestControllerAdvice struct{}

// Get declares a route for GET, and so for HEAD, as a blank field of a controller:
//
//	_ mvc.Get `path:"/{id}" handler:"Show"`
//
// Its tags are:
//   - The method: handler, and args for the path variables that its scalar parameters take.
//   - Which requests it takes: path, params, headers, consumes, produces and version.
//   - Its input: maxBody and strict.
//   - Its response: status, view, timeout, heartbeat and sunset.
//   - Links to it: name, for [Exchange.URL].
//   - The OpenAPI document: summary, description, errors, deprecated and security.
//   - Those that add-ons enforce (security, rate, idempotent and fragment), and any
//     other key that a component claims.
type Get struct{}

// Post declares a route for POST, as [Get] does for GET.
type Post struct{}

// Put declares a route for PUT, as [Get] does for GET.
type Put struct{}

// Patch declares a route for PATCH, as [Get] does for GET.
type Patch struct{}

// Delete declares a route for DELETE, as [Get] does for GET.
type Delete struct{}

// Head declares a route for HEAD, in place of the one that [Get] implies.
type Head struct{}

// Options declares a route for OPTIONS, in place of the automatic response.
type Options struct{}

// Route declares a route for the methods in its method tag. Without that tag
// it takes every method but OPTIONS.
//
//	_ mvc.Route `method:"PURGE QUERY" handler:"Search"`
type Route struct{}

// ExceptionHandler declares, as a blank field of a controller or advice, a
// method that handles errors. The method's error-typed parameter selects the
// errors, as errors.As would. Its tags are handler, status, view, produces and args.
//
//	_ mvc.ExceptionHandler `handler:"Taken" status:"409"`
//
// A method for a specific type beats every method that takes error. Among either kind the
// controller's come first, then each advice's in order. Within one component the outermost
// error wins, then field order. Advice whose scope has no tag also gets requests that matched
// no route (405, 406, 415), but a 404 only under Config.ErrorIfNoHandlerFound.
//
// The status is the one that the method returns, else its status tag, else the error's own,
// else 500, also if it writes the response itself. A redirect has its usual status, unless the
// tag is a 3xx. Accept chooses among its types but never gives 406. The method may return:
//   - a value or nothing, which is the response. Headers that belong to the error's status,
//     such as Allow, are kept.
//   - a *Problem, which is the response, although Go makes it the method's error.
//   - ErrDecline, to try the next method and then the rest of the chain.
//   - another error, which goes down the chain in place of the first, once.
//
// A page without data has the model as its dot, and not the form that the failed handler bound.
// A forward keeps the error's status and the request's method.
type ExceptionHandler struct{}

// ModelAttribute declares, as a blank field of a controller or advice, a method
// that runs before each page handler and error page. Its result goes into the
// model under the name tag. It takes a handler's parameters and may return an error.
//
//	_ mvc.ModelAttribute `handler:"Menu" name:"menu"`
//
// Without a name, the method can fill a [Model] parameter itself. The methods run after
// PreHandle: those of advice, then the controller's, each in field order. Of two with
// one name, only the first runs. One that returns an error or writes the response keeps
// the handler from running. For a [RestController] they run only if it returns a view,
// after the method, and replace nothing.
type ModelAttribute struct{}
