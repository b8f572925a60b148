// Package api holds the library to its promise: what api.txt at the root of the
// module lists stays as it is. It has only tests.
//
// They list the API of the packages as they are, one fact to a line, and
// fail if a recorded line is not among them. A new line is compatible. The
// command "make api" records the API anew.
package api
