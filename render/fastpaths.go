package render

import (
	"io"
	"net/http"
	"reflect"
	"strconv"

	"github.com/mvc/mvc/internal/codec/jsoncodec"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/plan"
)

// This file has the writers of two fast paths. Both send what output.render
// would, for the usual case alone, and leave any other to it.

// writeNothing is the direct write of a method that returns no value.
func writeNothing(f *frame.Frame, status int, _ reflect.Value) (bool, error) {
	if status < http.StatusOK || status >= http.StatusMultipleChoices {
		return false, nil
	}
	f.WriteHeader(status)
	return true, nil
}

// directWriter returns the direct write of a body of type t, which encodes the
// value from the memory of the call. It takes only text, and JSON that the
// built-in converter writes.
func directWriter(t reflect.Type, offers *offers) frame.DirectWriter {
	if offers.err != nil || t.Kind() == reflect.Interface || isRaw(t) {
		return nil
	}
	isPointer, isString := t.Kind() == reflect.Pointer, t == stringType
	return func(f *frame.Frame, status int, body reflect.Value) (bool, error) {
		if status < http.StatusOK || status > maxStatus || !httpx.AllowsBody(status) {
			return false, nil
		}
		header := f.W.Header()
		labelled := len(header) > 0 && len(header["Content-Type"]) > 0
		if labelled || (isPointer && body.IsNil()) {
			return false, nil
		}
		chosen, varies := offers.choose(f.Accept())
		if chosen == nil || chosen.media == mediatype.Bytes {
			return false, nil
		}
		asText := isString && chosen.write == nil
		if chosen.encoder == nil && !asText {
			return false, nil
		}

		if varies {
			f.Scratch.Slab.VaryAccept(header)
		}
		f.Result.Status = status
		if chosen.encoder != nil {
			return true, encode(f, chosen, body)
		}
		sendString(f, chosen.contentType, body.String())
		return true, nil
	}
}

// framelessWriter returns the writer of m's body of type t for the frameless
// call, or nil unless a client that accepts anything gets text or built-in JSON.
func framelessWriter(m *plan.Method, t reflect.Type, offers *offers) *frame.FramelessWriter {
	if offers.err != nil || len(m.Produces) > 0 {
		return nil
	}
	switch first := &offers.list[0]; {
	case t == stringType && first.write == nil:
		return framelessText
	case t != stringType && first.encoder != nil && len(offers.list) == 1:
		return framelessJSON(first.contentType, first.encoder)
	default:
		return nil
	}
}

var framelessEmpty = &frame.FramelessWriter{
	WriteEmpty: func(w http.ResponseWriter, status int) { w.WriteHeader(status) },
}

var plainText = contentType(mediatype.Text, stringType)

var framelessText = &frame.FramelessWriter{
	Accepts: func(r *http.Request) bool {
		return r.Method != http.MethodHead && mediatype.AcceptOf(r.Header).Rate(mediatype.Text).Acceptable()
	},
	WriteText: func(out *frame.FramelessResponse, w http.ResponseWriter, header http.Header, status int, text string) {
		out.Slab.VaryAccept(header) // a string is also offered as JSON
		header["Content-Type"] = out.Slab.Value(plainText)
		beginFrameless(out, w, header, status, len(text))
		_, _ = io.WriteString(w, text) // it fails only if the client has left
	},
}

func framelessJSON(contentType string, encoder *jsoncodec.Encoder) *frame.FramelessWriter {
	return &frame.FramelessWriter{
		Accepts: acceptsJSON,
		WriteJSON: func(out *frame.FramelessResponse, w http.ResponseWriter, header http.Header, status int, v reflect.Value) error {
			text, err := encoder.Append(out.Buffer[:0], v)
			out.Buffer = text
			if err != nil {
				return err
			}
			header["Content-Type"] = out.Slab.Value(contentType)
			beginFrameless(out, w, header, status, len(text))
			_, _ = w.Write(text) // it fails only if the client has left
			return nil
		},
	}
}

func acceptsJSON(r *http.Request) bool {
	return r.Method != http.MethodHead && mediatype.AcceptOf(r.Header).Rate(mediatype.JSON).Acceptable()
}

// beginFrameless sends the header of a body of size bytes.
func beginFrameless(out *frame.FramelessResponse, w http.ResponseWriter, header http.Header, status, size int) {
	if size > maxAutoLength {
		header["Content-Length"] = []string{strconv.Itoa(size)}
	}
	w.WriteHeader(status)
	out.Status = status
}
