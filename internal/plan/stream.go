package plan

import (
	"context"
	"errors"
	"net/http"
	"reflect"
	"time"
)

var errorType = reflect.TypeFor[error]()

// StreamItem returns T if t is iter.Seq[T], iter.Seq2[T, error] or a channel
// from which Ts can be received.
func StreamItem(t reflect.Type) (reflect.Type, bool) {
	switch kind := t.Kind(); {
	case kind == reflect.Chan && t.ChanDir()&reflect.RecvDir != 0:
		return t.Elem(), true
	case kind == reflect.Func && (t.CanSeq() || t.CanSeq2() && t.In(0).In(1) == errorType):
		return t.In(0).In(0), true
	default:
		return nil, false
	}
}

// IsStream reports whether a result's body is a stream.
func IsStream(body any) bool {
	if body == nil {
		return false
	}
	_, ok := StreamItem(reflect.TypeOf(body))
	return ok
}

// Cancelable makes the request's context one that ends with the request, and
// returns the function that ends it sooner. A handler that may return a stream
// gets such a context, since whatever feeds the stream is watching it.
func (f *Frame) Cancelable() context.CancelCauseFunc {
	m := f.extra()
	if m.cancel == nil {
		var ctx context.Context
		ctx, m.cancel = context.WithCancelCause(f.R.Context())
		f.SetContext(ctx)
	}
	return m.cancel
}

// Loan is the writer of a request, taken out of its frame.
type Loan struct {
	W      http.ResponseWriter
	Status int // the one to send
}

// Lend settles the header, saves the session and gives the writer away, so that
// another goroutine may send the answer while user code still has the Exchange.
// Until Reclaim, the frame acts as if the header had gone: what is set in it is
// dropped, and writes fail.
func (f *Frame) Lend() (Loan, error) {
	f.extra()
	status := f.beforeHeader(f.Result.Status)
	loan := Loan{f.W, status}
	if f.more.refused != nil {
		return Loan{}, f.takeRefusal()
	}
	f.W, f.Status = &refusal{header: f.W.Header().Clone(), err: errLent}, loan.Status
	return loan, nil
}

var errLent = errors.New("mvc: a stream is the answer, so nothing else can be written")

// Reclaim ends a loan. begun says that the header has been sent.
func (f *Frame) Reclaim(loan Loan, begun bool) {
	if f.W = loan.W; !begun {
		f.Status = 0
	}
}

// SetTimeout gives the request's context a deadline.
func (f *Frame) SetTimeout(timeout time.Duration) {
	ctx, cancel := context.WithTimeout(f.R.Context(), timeout)
	f.SetContext(ctx)
	f.more.timers = append(f.more.timers, cancel)
}

func (m *more) endContexts() {
	if m.cancel != nil {
		m.cancel(nil)
	}
	for _, cancel := range m.timers {
		cancel()
	}
}
