package web

import "net/http"

// Recording is a copy of a response as it was encoded. [Exchange.Record] returns it
// empty, and it is filled in just before AfterCompletion.
//
// To send a response that is Whole again, copy Header over the new response's header
// with maps.Copy, and write Status and Body.
//
// If the method's own write failed and there is no Content-Length, the response is not Whole,
// since the method may have stopped there.
type Recording struct {
	// Status is the status that was sent, or 0 if no response began.
	Status int
	// Header has the fields that were set or changed since Record was called, each with
	// all its values, and nil for a field that was deleted. So it has the handler's
	// cookies, but nothing that only a filter set, except the policy of
	// filter.SecureHeaders if Body has its nonce.
	Header http.Header
	// Body is the exact bytes, before any filter compressed them. It is nil unless Whole.
	Body []byte
	// Whole says that the recording is the entire response, even if the client has left.
	// It is false for a stream, a body past the limit, a response that failed or was cut
	// short after it began, and one that user code flushed, hijacked or gave trailers.
	Whole bool
	// Committed says that the request's work stands: when the time to commit came, nothing
	// had failed, the status was below 400 and no BindingResult had errors, and every Commit
	// of a mvc.Scoped succeeded. It does not need a mvc.Scoped to be true. If an error replaces
	// the response after a Commit, this stays true, and Whole is false. The same holds
	// if a client leaves during a stream or a reader, and there is no Commit to skip.
	Committed bool
	// PartlyCommitted says that the Commit of one mvc.Scoped failed after that of another had
	// succeeded. So the request has failed, and Committed is false, but some of its work stands.
	PartlyCommitted bool
}
