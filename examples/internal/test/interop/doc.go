// Package interop tests an application with the libraries that docs/libraries.md
// recommends for compression, tracing, WebSockets and routing. It has only tests.
package interop
