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
//
// # Terms
//
// A bound struct is a parameter whose fields have source tags, such as query or
// form. A field is flat if the values of one key fill it: a scalar, or a list of
// scalars. Any other field takes nested keys, such as lines[0].qty. A marker is
// the key _name, which a form sends beside a checkbox or a multiple select, since
// a browser sends nothing for one that is empty; it resets an absent field. A
// loaded struct is one that the handler has filled already and passes to
// Exchange.Bind, so that the request overwrites only the fields that it has.
package argresolve
