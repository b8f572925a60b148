// Package frame holds the state of one request: the [Frame], its pool, and the
// writer that user code gets. The steps of the dispatcher are functions over a
// frame ([Step]), and each keeps its own logic.
//
// What start-up knows is in package plan, which this package imports. Reading the
// request's body is in package input, which imports this one.
package frame
