package jsoncodec

import (
	"errors"
	"reflect"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/codec/jsonguard"
	"github.com/mvc/mvc/internal/inflight"
	"github.com/mvc/mvc/web"
)

// Reader returns the function that reads a body into a zero *t, or an error
// that lists each part of t that JSON cannot fill. A limit of zero is no limit,
// but for the depth, which is then 10,000.
//
// The function keeps no reference to the body, and hands none to user code.
func (c *Converter) Reader(t reflect.Type, options web.ReadOptions) (web.BodyReader, error) {
	return binding.Unmetered(c.MeteredReader(t, options))
}

// MeteredReader is Reader for a body whose memory may be counted.
func (c *Converter) MeteredReader(t reflect.Type, options web.ReadOptions) (binding.MeteredReader, error) {
	plan, err := c.buildBodyPlan(t)
	if err != nil {
		return nil, err
	}
	if options.MaxDepth <= 0 {
		options.MaxDepth = maxNesting
	}
	b := &bodyReader{converter: c, options: options, bodyPlan: plan}
	return b.bind, nil
}

// ExposesPointer reports whether reading into a *t, without a custom codec, may give
// user code a pointer into the t.
func ExposesPointer(t reflect.Type) bool {
	return exposesPointer(t, unmarshalerType, textUnmarshalerType)
}

// bodyReader reads the bodies of one route.
type bodyReader struct {
	converter *Converter
	options   web.ReadOptions
	bodyPlan
}

// reader is the state of one pass over a body.
type reader struct {
	cursor
	report
	measurement
	converter *Converter
	strict    bool
	// tracing is set within a value that a user's codec has refused.
	tracing bool
	asked   map[askedKey]*member
	ahead   lookahead
	boxes   boxes
}

func (b *bodyReader) bind(body []byte, dst any, share *inflight.Share) error {
	values, err := jsonguard.Check(body, jsonguard.Limits{Depth: b.options.MaxDepth, Values: b.options.MaxValues})
	if err != nil {
		return b.guardError(err)
	}
	// If user code panics, the reader is not returned to the pool.
	r := b.converter.readers.Get().(*reader)
	err = b.bindChecked(r, body, values, dst, share)
	b.rewind(r, nil)
	r.lengths = nil
	r.asked = nil
	r.boxes = boxes{}
	r.budget.Share = nil
	b.converter.readers.Put(r)
	return err
}

func (b *bodyReader) bindChecked(r *reader, body []byte, values int, dst any, share *inflight.Share) error {
	custom := b.converter.custom != nil
	r.measurement = measurement{budget: binding.BodyBudget(b.options, len(body)), custom: custom}
	r.budget.Share = share
	mayNotFit := (r.budget.Limit()-int64(len(body)))/int64(values) < b.heaviest
	if mayNotFit || share != nil {
		b.rewind(r, body)
		r.rough = !mayNotFit && !custom
		(*measurer)(r).value(b.root)
		if r.budget.Exceeded() {
			return r.budget.BodyError()
		}
		r.measured = !custom
	}
	b.rewind(r, body)
	r.value(b.root, reflect.ValueOf(dst).Elem())
	return r.bindError()
}

// rewind makes r ready for a pass over body.
func (b *bodyReader) rewind(r *reader, body []byte) {
	r.start(body)
	r.ahead = lookahead{}
	r.report = report{limit: b.options.MaxFieldErrors}
	r.strict = b.options.Strict
}

// guardError turns an error of jsonguard into the response for the client.
func (b *bodyReader) guardError(err error) error {
	if e, ok := errors.AsType[*jsonguard.Error](err); ok {
		switch e.Kind {
		case jsonguard.TooDeep:
			return binding.BadRequest("The body is nested more than %d deep (Config.MaxBodyDepth).", b.options.MaxDepth)
		case jsonguard.TooManyValues:
			return binding.BadRequest("The body has more than %d values (Config.MaxBodyValues).", b.options.MaxValues)
		}
	}
	return binding.BadRequest("The body is not valid JSON: %v.", err)
}
