// Package plan holds what start-up knows of an application: its [Settings], each
// [Route] as its tags declare it, and each [Method] with what the steps decided
// about its parameters and results. It has the one table of route tags
// ([RouteTags]), and the allow-list of the fast paths ([Feature]).
//
// Nothing here changes after mvc.New, and nothing here belongs to one request:
// that is package frame.
package plan
