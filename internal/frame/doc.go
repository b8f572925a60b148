// Package frame holds the state of one request.
package frame
