// Package diag collects the mistakes that start-up finds, so that mvc.New reports
// all of them at once, and suggests the name that a misspelt one was meant to be.
// A message says who and where, then what is wrong, then, after a semicolon, the fix.
package diag
