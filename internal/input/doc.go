// Package input reads a request's query, body, form and uploads, within the
// application's limits. It does not know the types that they are bound to: that is
// package argresolve.
//
// A body can be read only once, but the framework and user code may each want it,
// in either order. So what has been read is kept in the frame, and [Request] gives
// user code a body that is limited, and whole even if the framework has read it.
//
// Its exported functions that touch the body take the frame's BodyLock, since
// another goroutine may call Request at any time. The others expect it to be held.
//
// Its errors are problems, with the status and the text for the client.
package input
