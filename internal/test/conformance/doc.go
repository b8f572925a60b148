// Package conformance has only tests. They send an application the ordinary
// requests that web frameworks are known to get wrong, the inputs on which its
// dependencies fail when used bare, and input at and past each limit.
//
// Each test goes through mvc.New and stands for a kind of bug, so it tries
// every source and type that the bug could affect.
package conformance
