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
		if status < http.StatusOK || status > maxStatus || !allowsBody(status) {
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
			httpx.VaryAccept(header)
		}
		f.Result.Status = status
		if chosen.encoder != nil {
			return true, encode(f, chosen, body)
		}
		sendString(f, chosen.header, body.String())
		return true, nil
	}
}

// framelessWriter returns the writer of m's body of type t for the frameless
// call, or nil unless a client that accepts anything gets text or built-in JSON.
func framelessWriter(m *plan.Method, t reflect.Type, offers *offers) frame.FramelessWriter {
	if offers.err != nil || len(m.Produces) > 0 {
		return nil
	}
	switch first := &offers.list[0]; {
	case t == stringType && first.write == nil:
		return framelessText{}
	case t != stringType && first.encoder != nil && len(offers.list) == 1:
		return &framelessJSON{contentType: first.header, encoder: first.encoder}
	default:
		return nil
	}
}

// framelessEmpty writes a response without a body. The other frameless writers
// embed it, and replace what differs.
type framelessEmpty struct{}

func (framelessEmpty) Accepts(*http.Request) bool { return true }

func (framelessEmpty) Encode(buffer []byte, _ reflect.Value) ([]byte, error) { return buffer, nil }

func (framelessEmpty) Begin(w http.ResponseWriter, _ http.Header, status, _ int) {
	w.WriteHeader(status)
}

func (framelessEmpty) Write(w http.ResponseWriter, body []byte) {
	_, _ = w.Write(body) // it fails only if the client has left
}

func (framelessEmpty) WriteString(w http.ResponseWriter, body string) {
	_, _ = io.WriteString(w, body) // it fails only if the client has left
}

type framelessText struct{ framelessEmpty }

var plainText = []string{contentType(mediatype.Text, stringType)}

func (framelessText) Accepts(r *http.Request) bool {
	return r.Method != http.MethodHead && mediatype.AcceptOf(r.Header) == "*/*"
}

func (framelessText) Begin(w http.ResponseWriter, header http.Header, status, size int) {
	header["Vary"] = httpx.OnlyAccept // a string is also offered as JSON
	beginFrameless(w, header, plainText, status, size)
}

type framelessJSON struct {
	framelessEmpty
	contentType []string
	encoder     *jsoncodec.Encoder
}

func (*framelessJSON) Accepts(r *http.Request) bool {
	accept := mediatype.AcceptOf(r.Header)
	return r.Method != http.MethodHead && (accept == "*/*" || accept == "application/json")
}

func (j *framelessJSON) Encode(buffer []byte, v reflect.Value) ([]byte, error) {
	return j.encoder.Append(buffer, v)
}

func (j *framelessJSON) Begin(w http.ResponseWriter, header http.Header, status, size int) {
	beginFrameless(w, header, j.contentType, status, size)
}

// beginFrameless is beginBody for a request that is not HEAD and whose header is empty.
func beginFrameless(w http.ResponseWriter, header http.Header, contentType []string, status, size int) {
	header["Content-Type"] = contentType
	if size > maxAutoLength {
		header["Content-Length"] = []string{strconv.Itoa(size)}
	}
	w.WriteHeader(status)
}
