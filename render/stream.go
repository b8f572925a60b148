package render

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"net/http"
	"reflect"
	"time"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/internal/server"
)

const (
	// The header waits for the first item, so that an error before it can still be
	// answered. A quiet feed must be seen to open, though. One that has no way
	// to fail but a panic waits only a moment; events that can fail wait longer,
	// and other items that can fail or time out wait until they come.
	briefWait, patientWait = 50 * time.Millisecond, time.Second

	defaultHeartbeat = 15 * time.Second

	// maxKept is the largest buffer that a stream holds while it waits for an item.
	maxKept = 16 << 10
)

// stream sends the items of an iterator or a channel as they come. It takes the
// next only when the last is written, so a slow client holds the source back.
func stream(f *frame.Frame, o *offer, body any) error {
	format := o.stream
	header := f.W.Header()
	header["Content-Type"] = o.header
	delete(header, "Content-Length")
	if format.events {
		header.Set("Cache-Control", cmp.Or(header.Get("Cache-Control"), "no-cache"))
		header.Set("X-Accel-Buffering", "no") // or nginx holds events back
	}
	if f.R.Method == http.MethodHead {
		f.WriteHeader(f.Result.Status)
		return nil
	}
	f.App.Dispatcher.StartStream(f)
	// The stream has a context of its own, as user code may have set one that the handler's does not end.
	endHandler := f.Cancelable()
	ctx, end := context.WithCancelCause(f.Context())
	defer end(nil)
	cancel := func(cause error) {
		end(cause) // first, so that a source which then returns is seen to be cut short
		endHandler(cause)
	}
	source := reflect.ValueOf(body)
	loan, err := f.Lend()
	if err != nil {
		return err
	}
	out := newOutlet(f, loan, format, cancel, waitFor(f, source.Type(), format), heartbeatOf(f, format))
	defer out.release()
	defer server.NotifyOnStop(f.ClientContext(), func(cause error) {
		out.deadline.hurry()
		cancel(cause)
	})()

	var item bytes.Buffer
	first := true
	err = each(ctx, source, func(v reflect.Value) error {
		if err := format.encode(&item, v, first); err != nil {
			return fmt.Errorf("mvc: writing an item of a stream: %w", err)
		}
		first = false
		err := out.send(item.Bytes())
		if item.Reset(); item.Cap() > maxKept {
			item = bytes.Buffer{}
		}
		return err
	})
	return out.finish(ctx, err, first)
}

func waitFor(f *frame.Frame, source reflect.Type, format *streamFormat) time.Duration {
	canFail := source.Kind() == reflect.Func && source.CanSeq2()
	switch {
	case format.events && canFail:
		return patientWait
	case !format.events && (canFail || f.Handler != nil && f.Handler.Timeout > 0):
		return 0
	default:
		return briefWait
	}
}

func heartbeatOf(f *frame.Frame, format *streamFormat) time.Duration {
	if f.Handler != nil && f.Handler.Heartbeat > 0 {
		return f.Handler.Heartbeat
	}
	if format.events {
		return defaultHeartbeat
	}
	return 0
}

// each calls emit with the items of source until it ends, one of the two fails,
// or ctx ends. A nil source has no items.
func each(ctx context.Context, source reflect.Value, emit func(reflect.Value) error) (err error) {
	if source.IsNil() {
		return nil
	}
	if source.Kind() == reflect.Chan {
		return receive(ctx, source, emit)
	}
	more := func(v reflect.Value) bool {
		if err = ctx.Err(); err == nil {
			err = emit(v)
		}
		return err == nil
	}
	if !source.Type().CanSeq2() {
		for v := range source.Seq() {
			if !more(v) {
				break
			}
		}
		return err
	}
	for v, failure := range source.Seq2() {
		if err, _ = reflect.TypeAssert[error](failure); reflectx.ErrorOrNil(err) != nil || !more(v) {
			break
		}
	}
	return err
}

func receive(ctx context.Context, channel reflect.Value, emit func(reflect.Value) error) error {
	cases := []reflect.SelectCase{{Dir: reflect.SelectRecv, Chan: channel}, {Dir: reflect.SelectRecv, Chan: reflect.ValueOf(ctx.Done())}}
	for ctx.Err() == nil {
		chosen, v, open := reflect.Select(cases)
		if chosen != 0 || !open {
			break
		}
		if err := emit(v); err != nil {
			return err
		}
	}
	return nil
}
