// Package stored tests that what a released version has stored still opens: the
// session record, in memory and in Redis, and every cookie. It has only tests.
//
// The files in testdata/v1 were written by version 1 of each format, and are
// never changed or made anew. A new version gets a folder beside it.
package stored
