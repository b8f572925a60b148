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
	// The header waits for the first item, so that an error before it can still get
	// an error response. But the client of a quiet stream must see it open, so the
	// wait is limited; see headerWait.
	shortHeaderWait = 50 * time.Millisecond
	longHeaderWait  = time.Second

	defaultHeartbeat = 15 * time.Second

	// maxKept is the largest buffer that a stream holds while it waits for an item.
	maxKept = 16 << 10
)

// stream sends the items of an iterator or a channel as they come. It takes the
// next only when the last is written, so a slow client holds the source back.
func stream(f *frame.Frame, o *offer, body any) error {
	format := cmp.Or(o.stream, convertedFormat)
	header := f.W.Header()
	header["Content-Type"] = f.Scratch.Slab.Value(o.contentType)
	delete(header, "Content-Length")
	if format.events {
		if header.Get("Cache-Control") == "" {
			header.Set("Cache-Control", "no-cache")
		}
		header.Set("X-Accel-Buffering", "no") // or nginx holds events back
	}
	if f.R.Method == http.MethodHead {
		f.WriteHeader(f.Result.Status)
		return nil
	}
	f.App.Dispatcher.StartStream(f)
	// The stream has a context of its own, since user code may have replaced the
	// frame's by one that does not end with the handler's.
	endHandler := f.Cancelable()
	ctx, end := context.WithCancelCause(f.Context())
	defer end(nil)
	cancel := func(cause error) {
		end(cause) // first, so that a source that returns on endHandler counts as interrupted
		endHandler(cause)
	}
	source := reflect.ValueOf(body)
	detached, err := f.DetachWriter()
	if err != nil {
		return err
	}
	conn := newStreamConn(f, detached, format, cancel, headerWait(f, source.Type(), format))
	defer conn.release()
	unregister := server.NotifyOnStop(f.ClientContext(), func(cause error) {
		conn.deadline.shorten()
		cancel(cause)
	})
	defer unregister()

	if o.writeItems != nil {
		closing, err := convertItems(ctx, conn, source, o.writeItems)
		return conn.finish(ctx, closing, err)
	}
	closing, err := encodeItems(ctx, conn, source)
	return conn.finish(ctx, closing, err)
}

// encodeItems sends the items of source in a built-in format, and returns the text that closes them.
func encodeItems(ctx context.Context, conn *streamConn, source reflect.Value) (closing string, err error) {
	var item bytes.Buffer
	first := true
	err = eachItem(ctx, source, func(v reflect.Value) error {
		if err := conn.format.write(&item, conn.frame, v, first); err != nil {
			return fmt.Errorf("mvc: writing an item of a stream: %w", err)
		}
		first = false
		err := conn.send(item.Bytes())
		item.Reset()
		if item.Cap() > maxKept {
			item = bytes.Buffer{}
		}
		return err
	})
	if first && conn.format.closing != "" {
		return "[" + conn.format.closing, err
	}
	return conn.format.closing, err
}

// headerWait returns how long the header waits for the first item, or 0 for no
// limit. A source that can fail only by a panic waits a moment, and events that
// can fail wait longer. Other items that can fail or time out have no limit.
func headerWait(f *frame.Frame, source reflect.Type, format *streamFormat) time.Duration {
	canFail := source.Kind() == reflect.Func && source.CanSeq2()
	canTimeOut := f.Handler != nil && f.Handler.Timeout > 0
	switch {
	case format.events && canFail:
		return longHeaderWait
	case !format.events && (canFail || canTimeOut):
		return 0
	default:
		return shortHeaderWait
	}
}

// heartbeatOf returns the interval between heartbeats, or 0 for none.
func heartbeatOf(f *frame.Frame, format *streamFormat) time.Duration {
	if f.Handler != nil && f.Handler.Heartbeat > 0 && format.heartbeat != "" {
		return f.Handler.Heartbeat
	}
	if format.events {
		return defaultHeartbeat
	}
	return 0
}

// eachItem calls emit with the items of source until source ends or fails, emit
// fails, or ctx ends. A nil source has no items.
func eachItem(ctx context.Context, source reflect.Value, emit func(reflect.Value) error) (err error) {
	if source.IsNil() {
		return nil
	}
	if source.Kind() == reflect.Chan {
		return receive(ctx, source, emit)
	}
	yield := func(v reflect.Value) bool {
		err = ctx.Err()
		if err == nil {
			err = emit(v)
		}
		return err == nil
	}
	if !source.Type().CanSeq2() {
		for v := range source.Seq() {
			if !yield(v) {
				break
			}
		}
		return err
	}
	for v, failure := range source.Seq2() {
		err, _ = reflect.TypeAssert[error](failure)
		if reflectx.ErrorOrNil(err) != nil || !yield(v) {
			break
		}
	}
	return err
}

// receive is eachItem for a channel.
func receive(ctx context.Context, channel reflect.Value, emit func(reflect.Value) error) error {
	cases := []reflect.SelectCase{
		{Dir: reflect.SelectRecv, Chan: channel},
		{Dir: reflect.SelectRecv, Chan: reflect.ValueOf(ctx.Done())},
	}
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
