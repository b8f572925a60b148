package jsoncodec

import (
	"errors"
	"reflect"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/codec/jsonguard"
	"github.com/mvc/mvc/web"
)

// Reader returns the function that reads a body into a zero *t, or an error
// that lists each part of t that JSON cannot fill. A limit of zero is no limit,
// but for the depth, which is then 10,000.
//
// The function keeps no reference to the body, and hands none to user code.
func (c *Converter) Reader(t reflect.Type, options web.ReadOptions) (web.BodyReader, error) {
	root, heaviest, err := buildShape(t, c.parse)
	if err != nil {
		return nil, err
	}
	if options.MaxDepth <= 0 {
		options.MaxDepth = maxNesting
	}
	b := &binder{converter: c, options: options, root: root, heaviest: heaviest}
	return b.bind, nil
}

// Lends reports whether reading into a *t, without a custom codec, may give
// user code a pointer into the t.
func Lends(t reflect.Type) bool { return lends(t, unmarshalerType, textUnmarshalerType) }

// binder reads the bodies of one route.
type binder struct {
	converter *Converter
	options   web.ReadOptions
	root      *shape
	heaviest  int64 // the most bytes that one value can allocate
}

// reader is the state of one pass over a body.
type reader struct {
	cursor
	report
	strict bool
	budget binding.Budget // of the survey
}

func (b *binder) bind(body []byte, dst any) error {
	values, err := jsonguard.Check(body, jsonguard.Limits{Depth: b.options.MaxDepth, Values: b.options.MaxValues})
	if err != nil {
		return b.refusal(err)
	}
	// After a panic in user code, the reader is left to the collector.
	r := b.converter.readers.Get().(*reader)
	err = b.bindChecked(r, body, values, dst)
	b.rewind(r, nil)
	b.converter.readers.Put(r)
	return err
}

func (b *binder) bindChecked(r *reader, body []byte, values int, dst any) error {
	custom := b.converter.custom != nil
	r.budget = binding.BodyBudget(b.options, len(body))
	mayNotFit := (r.budget.Limit()-int64(len(body)))/int64(values) < b.heaviest
	if mayNotFit || (custom && b.options.Strict) {
		b.rewind(r, body)
		r.survey(b.root)
		if r.budget.Exceeded() {
			return r.budget.BodyError()
		}
	}
	if custom {
		return b.bindCustom(r, body, dst)
	}
	return b.fill(r, body, dst)
}

func (b *binder) fill(r *reader, body []byte, dst any) error {
	b.rewind(r, body)
	r.value(b.root, reflect.ValueOf(dst).Elem())
	return r.bindError()
}

// rewind makes r ready for a pass over body.
func (b *binder) rewind(r *reader, body []byte) {
	r.start(body)
	r.report = report{limit: b.options.MaxFieldErrors}
	r.strict = b.options.Strict
}

// refusal words an error of jsonguard for the client.
func (b *binder) refusal(err error) error {
	if e, ok := errors.AsType[*jsonguard.Error](err); ok {
		switch e.Fault {
		case jsonguard.TooDeep:
			return binding.BadRequest("The body is nested more than %d deep (Config.MaxBodyDepth).", b.options.MaxDepth)
		case jsonguard.TooManyValues:
			return binding.BadRequest("The body has more than %d values (Config.MaxBodyValues).", b.options.MaxValues)
		}
	}
	return binding.BadRequest("The body is not valid JSON: %v.", err)
}
