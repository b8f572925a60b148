// Package exceptions resolves the error of a request that failed. Four resolvers
// are asked in turn: users' own ([web.ExceptionResolver]), exception handler
// methods ([web.ExceptionHandler]), errors that carry a status, and the
// framework's defaults, which handle any error.
//
// An application imports it for [ViewFor], which shows an error as a page, and
// for [Methods] and [Statuses], which place the built-in resolvers among its own:
//
//	app, err := mvc.New(mvc.Config{}, &Owners{}, render.Templates(files),
//		exceptions.ViewFor(ErrNoOwner, "owners/missing", 404))
//
// [New] is wiring for package mvc, and may change in any release.
package exceptions
