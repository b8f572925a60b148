// Package install holds the tests that get the library and its analyzer as a user
// does: with the go command, into a module outside the checkout.
package install
