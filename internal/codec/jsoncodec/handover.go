package jsoncodec

import (
	"bytes"
	"fmt"
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/web"
)

// This file has a user's codec read a value. The codec decides what converts, but its errors
// name no field in a known way. So a value that it refuses is traced: the reader goes through
// it, and hands the codec one scalar at a time.

// handover is a value that the codec is to fill.
type handover struct {
	plan *decodePlan
	v    reflect.Value
	// member is set if v is that field of the struct owner. The codec then gets an object
	// with this one member, so that what it has registered for the field holds.
	member *member
	owner  reflect.Value
	key    []byte // as it was sent, with its colon
}

// handOver fills h from the next value.
func (r *reader) handOver(h handover) {
	first := r.peek()
	if !h.v.CanInterface() || (r.tracing && (h.plan.opens(first) || !r.converter.custom.takesParts())) {
		r.readBuiltIn(h)
		return
	}
	start, mark, refused := r.pos, len(r.errors), r.refused
	var err error
	if r.inspect(h) {
		err = h.decode(r.converter.custom, r.text[start:r.pos])
		if err == nil {
			r.fillDefaults(h, start)
			return
		}
	}

	r.pos = start
	r.errors = r.errors[:mark]
	reset(h.plan, h.v)
	wasTracing := r.tracing
	r.tracing = true
	r.readBuiltIn(h)
	r.tracing = wasTracing
	if r.refused == refused && len(r.errors) == mark {
		r.blame(h, start, err)
	}
}

// opens reports whether a value that begins with first has parts that the plan knows.
func (plan *decodePlan) opens(first byte) bool {
	switch plan.kind {
	case pointerKind, optionalKind:
		return plan.elem.opens(first)
	case structKind, mapKind:
		return first == '{'
	case sliceKind, arrayKind:
		return first == '['
	default:
		return false
	}
}

func (r *reader) readBuiltIn(h handover) {
	if h.member != nil && h.member.Quoted {
		r.quoted(h.plan, h.v)
	} else {
		r.fill(h.plan, h.v, false)
	}
}

// inspect moves past the next value, and does what a codec would not: it reports unknown
// keys, and returns false if the codec must not see the value.
func (r *reader) inspect(h handover) bool {
	if !r.strict && !h.plan.inspected {
		r.skip()
		return true
	}
	r.budget = binding.BodyBudget(web.ReadOptions{}, 0) // no limit, as the whole body has been found to fit
	r.withheld = false
	(*measurer)(r).value(h.plan)
	return !r.withheld
}

// decode gives the codec a copy of text, as some make strings that point into their input.
func (h handover) decode(codec *userCodec, text []byte) error {
	if h.member == nil {
		return codec.DecodeJSON(bytes.Clone(text), h.v.Addr().Interface())
	}
	key := h.key
	if codec.jsoniter != nil { // which may miss a key that has an escape
		key = []byte(h.member.literal)
	}
	object := slices.Concat([]byte("{"), key, text, []byte("}"))
	return codec.DecodeJSON(object, h.owner.Addr().Interface())
}

// fillDefaults sets the defaults in what the codec has read from start on.
func (r *reader) fillDefaults(h handover, start int) {
	if !h.plan.defaulted {
		return
	}
	reported, strict := r.report, r.strict
	r.pos = start
	r.strict = false
	scanGaps(r, h.plan).fill(h.plan, h.v)
	r.report = reported
	r.strict = strict
}

// blame records err for a value in which tracing has found nothing wrong.
func (r *reader) blame(h handover, start int, err error) {
	isWholeBody := len(bytes.TrimSpace(r.text[:start])) == 0
	if err != nil && r.fatal == nil && (isWholeBody || r.converter.carriesStatus(err)) {
		r.fatal = fmt.Errorf("the JSON codec refused the body: %w", err)
	}
	r.refusal = scalar.NotValid
	r.mismatch(h.plan)
}

// handOverUnknown gives the codec the member of the struct v that lies from start on, as it
// may have a field for a key that probing has not found. v holds no declared type.
func (r *reader) handOverUnknown(v reflect.Value, start int) {
	if r.strict || len(r.errors) > 0 || !v.CanInterface() {
		return
	}
	object := slices.Concat([]byte("{"), r.text[start:r.pos], []byte("}"))
	if r.converter.custom.DecodeJSON(bytes.Clone(object), v.Addr().Interface()) != nil {
		members, _ := splitObject(object)
		r.addUnder(clipKey([]byte(members[0].name)), web.FieldError{Code: "type", Message: scalar.NotValid})
	}
}
