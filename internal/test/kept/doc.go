// Package kept has only tests. They keep what a request hands to user code (the
// Exchange, the writer, the response's header) and use it on other goroutines and
// after the request. Much of what they check shows only under the race detector.
package kept
