// Package web declares the types that all the steps of a request share: the
// [Exchange], the [Result], the [Problem], the markers, and the interfaces of
// the components. Package [github.com/mvc/mvc] has each under
// the same name, so most code need not import this one.
package web
