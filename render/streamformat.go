package render

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

var (
	eventStream = mediatype.Type{Main: "text", Sub: "event-stream"}
	ndjson      = mediatype.Type{Main: "application", Sub: "x-ndjson"}
)

// noStreamFormat says why nothing writes a stream item by item as some media type.
type noStreamFormat struct{ error }

// streamFormat is how the items of a stream are written.
type streamFormat struct {
	encode    func(to *bytes.Buffer, item reflect.Value, first bool) error
	heartbeat string // text that a client ignores
	closing   string // text after the last item
	events    bool   // the format is server-sent events
	// prepare, unless nil, returns what to encode in place of an item.
	prepare func(f *frame.Frame, item reflect.Value) (reflect.Value, error)
}

// write writes one item of the stream of f.
func (s *streamFormat) write(to *bytes.Buffer, f *frame.Frame, item reflect.Value, first bool) (err error) {
	if s.prepare != nil {
		item, err = s.prepare(f, item)
		if err != nil {
			return err
		}
	}
	return s.encode(to, item, first)
}

func isEvent(item reflect.Type) bool {
	return item == reflect.TypeFor[web.Event]() || item == reflect.TypeFor[*web.Event]()
}

// streamWriter returns the way to write a stream of items as media.
func (r *renderer) streamWriter(item reflect.Type, media mediatype.Type) (writer, error) {
	if _, nested := plan.StreamItem(item); nested {
		return writer{}, errors.New("its items are streams themselves; send their items in one stream")
	}
	var format func(itemEncoder) *streamFormat
	switch {
	case eventStream.Includes(media):
		return r.builtinStreamWriter(item, r.eventFormat)
	case isEvent(item):
		return writer{}, fmt.Errorf("events are sent as text/event-stream, not as %s; remove that from produces, or stream their data",
			media.Essence())
	case slices.Contains([]string{"x-ndjson", "ndjson", "jsonl", "jsonlines", "x-jsonlines"}, media.Sub):
		format = lineFormat
	case media.IsJSON():
		format = arrayFormat
	}
	converted, reason := r.convertedStreamWriter(item, media)
	switch {
	case converted.writeItems != nil:
		return converted, reason
	case format != nil:
		return r.builtinStreamWriter(item, format)
	case reason != nil:
	case textCSV.Includes(media):
		reason = errors.New("no message converter writes a stream as text/csv; pass render.CSV() to mvc.New")
	default:
		reason = fmt.Errorf("a stream is not written as %s; produce application/json, application/x-ndjson or text/event-stream, "+
			"register a mvc.MessageConverter that has a StreamWriter, or return an io.Reader", media.Essence())
	}
	return writer{}, noStreamFormat{reason}
}

// builtinStreamWriter returns the writer of a stream in a format whose items are JSON.
func (r *renderer) builtinStreamWriter(item reflect.Type, format func(itemEncoder) *streamFormat) (writer, error) {
	isInterface := item.Kind() == reflect.Interface
	switch isDeclared := r.types.Union(item) != nil || r.types.Wire(item) != nil; {
	case isInterface && isDeclared: // the declaration is the interface's, and not that of the type in it
		write, err := r.itemWriter(reflect.PointerTo(item))
		return writer{stream: format(func(to *bytes.Buffer, v any) error { return write(to, reflectx.PointerAs(item, v)) })}, err
	case isInterface || isEvent(item):
		return writer{stream: format(r.writeItem)}, nil
	default:
		write, err := r.itemWriter(item)
		return writer{stream: format(func(to *bytes.Buffer, v any) error { return write(to, v) })}, err
	}
}

// itemEncoder writes an item as JSON.
type itemEncoder func(to *bytes.Buffer, item any) error

// eventFormat is server-sent events.
func (r *renderer) eventFormat(asJSON itemEncoder) *streamFormat {
	encode := func(to *bytes.Buffer, v reflect.Value, _ bool) error { return writeEvent(to, v.Interface(), asJSON) }
	return &streamFormat{encode: encode, heartbeat: ":\n\n", events: true, prepare: r.withViewsRendered}
}

// lineFormat is newline-delimited JSON.
func lineFormat(asJSON itemEncoder) *streamFormat {
	encode := func(to *bytes.Buffer, v reflect.Value, _ bool) error { return writeLine(to, v.Interface(), asJSON) }
	return &streamFormat{encode: encode, heartbeat: "\n"}
}

// arrayFormat is one JSON array.
func arrayFormat(asJSON itemEncoder) *streamFormat {
	encode := func(to *bytes.Buffer, v reflect.Value, first bool) error {
		if first {
			to.WriteByte('[')
		} else {
			to.WriteByte(',')
		}
		return asJSON(to, v.Interface())
	}
	return &streamFormat{encode: encode, heartbeat: " ", closing: "]"}
}

// itemWriter returns the JSON writer of t. An item is always a JSON value, so
// the converters that would send bytes as they are do not count.
func (r *renderer) itemWriter(t reflect.Type) (web.BodyWriter, error) {
	var reason error
	for _, c := range r.converters {
		if !c.Supports(mediatype.JSON) {
			continue
		}
		w := r.compile(c, t)
		if w.err == nil && w.write != nil {
			return w.write, nil
		}
		if w.err != nil && !errors.Is(w.err, errors.ErrUnsupported) {
			reason = w.err
		}
	}
	if _, isViews := fragmentsIn(reflect.Zero(reflectx.Pointee(t)).Interface()); isViews {
		reason = errors.New("views are streamed only in events; make it the Data of a mvc.Event")
	}
	return nil, fmt.Errorf("an item of type %s: %w", reflectx.TypeName(t), reason)
}

// writeItem writes an item whose type was not known at start-up.
func (r *renderer) writeItem(to *bytes.Buffer, v any) error {
	if v == nil {
		to.WriteString("null")
		return nil
	}
	write, err := r.itemWriter(reflect.TypeOf(v))
	if err != nil {
		return err
	}
	return write(to, v)
}

// writeLine writes v on one line, even if a user's codec indents.
func writeLine(to *bytes.Buffer, v any, asJSON itemEncoder) error {
	if err := asJSON(to, v); err != nil {
		return err
	}
	if bytes.ContainsAny(to.Bytes(), "\r\n") {
		indented := bytes.Clone(to.Bytes())
		to.Reset()
		if err := json.Compact(to, indented); err != nil {
			return err
		}
	}
	return to.WriteByte('\n')
}

var lineBreaks = strings.NewReplacer("\r\n", "\ndata: ", "\r", "\ndata: ", "\n", "\ndata: ")

// eventOf returns the event that an item is, or else one whose data it is.
func eventOf(item any) web.Event {
	switch event := item.(type) {
	case web.Event:
		return event
	case *web.Event:
		if event == nil {
			return web.Event{}
		}
		return *event
	default:
		return web.Event{Data: item}
	}
}

// writeEvent writes an event, or any other value as the data of one. Each line
// of the data gets its own field, so no text can begin another event.
func writeEvent(to *bytes.Buffer, v any, asJSON itemEncoder) error {
	e := eventOf(v)
	if strings.ContainsAny(e.ID, "\r\n\x00") || strings.ContainsAny(e.Name, "\r\n") {
		return errors.New("an event's ID or Name holds a line break or a NUL")
	}
	field := func(name, value string) {
		if value != "" {
			to.WriteString(name + ": " + value + "\n")
		}
	}
	field("id", e.ID)
	field("event", e.Name)
	if e.Retry > 0 {
		field("retry", strconv.FormatInt(max(1, e.Retry.Milliseconds()), 10))
	}
	var text string
	switch data := e.Data.(type) {
	case nil:
	case string:
		text = data
	case []byte:
		text = string(data)
	default:
		var encoded bytes.Buffer
		if err := asJSON(&encoded, data); err != nil {
			return err
		}
		text = strings.TrimRight(encoded.String(), "\n")
	}
	// A browser delivers no event that lacks data, so a named one gets an empty line.
	if e.Data != nil || e.Name != "" {
		to.WriteString("data: ")
		_, _ = lineBreaks.WriteString(to, text)
		to.WriteByte('\n')
	}
	return to.WriteByte('\n')
}
