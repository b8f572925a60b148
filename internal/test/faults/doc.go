// Package faults has only tests. They make each kind of user component fail in
// each way, and have clients leave, stall or meet a stopping server, over
// HTTP/1.1 and HTTP/2. Each time they check the answer, the log, AfterCompletion,
// and that no file, reader or goroutine is left.
package faults
