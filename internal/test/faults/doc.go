// Package faults has only tests. They inject faults: each kind of user component
// fails in each way, and clients disconnect, stall or meet a stopping server, over
// HTTP/1.1 and HTTP/2. Each time they check the response, the log, AfterCompletion,
// and that no file, reader or goroutine is left.
package faults
