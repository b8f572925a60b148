// Package returnvalue turns what a handler method returned into a [web.Result].
// A method returns nothing, T, error or (T, error). To handle a T of your own,
// see [github.com/mvc/mvc.Returns] and [web.ReturnValueHandler].
//
// Applications do not import this package. All that it exports is wiring for
// package mvc, and may change in any release.
package returnvalue
