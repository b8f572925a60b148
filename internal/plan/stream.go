package plan

import (
	"context"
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
