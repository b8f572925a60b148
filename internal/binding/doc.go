// Package binding has what the readers of queries, forms, JSON and XML share, so
// that all of them treat a value, a limit and an error in the same way.
package binding
