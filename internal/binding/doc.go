// Package binding has what the readers of queries, forms, JSON and XML share, so
// that all of them treat a value, a limit and an error in the same way: the memory
// [Budget], the [Path] of a field, default tags, and the wording of errors. It also
// has the bind [Plan] of text input. The table of scalars is in package scalar.
package binding
