// Package mapping finds the handler of a request, and runs the interceptors
// around it. To declare these, see [web.Get], [web.Interceptor] and
// [web.HandlerMapping].
//
// Applications do not import this package. All that it exports is wiring for
// package mvc, and may change in any release.
//
// At start-up, [Routes] reads the tags of controllers and of mvc.Handle,
// mvc.ViewController and mvc.Static, [NewTable] indexes the routes, and
// [Intercept] finds the interceptors of each. Per request, users' mappings are
// asked first, and then the table.
package mapping
