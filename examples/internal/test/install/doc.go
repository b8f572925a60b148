// Package install holds the tests that get the library, its analyzer and Billing as
// a user does: with the go command, into a module outside the checkout. It also holds
// hello to its size and its dependencies.
package install
