// Package argresolve fills the parameters of a handler method. To supply a
// parameter of your own, see [github.com/mvc/mvc.Arg] and
// [web.ArgumentResolver].
//
// Applications do not import this package. All that it exports is wiring for
// package mvc, and may change in any release.
//
// At start-up each parameter is given to the first resolver that supports it:
// users' own, then those for the request's own objects, a body, a tagged
// struct, and a path variable. Per request, users' resolvers run first, so that
// a 401 comes before a 400. Then all input is bound and validated, and its
// field errors are reported together.
package argresolve
