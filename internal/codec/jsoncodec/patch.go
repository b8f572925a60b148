package jsoncodec

import (
	"bytes"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/codec/jsonguard"
	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/internal/inflight"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

// Patcher applies JSON merge patches (RFC 7396) to the values of one type. It is safe for
// concurrent use.
//
// It converts no value itself. It rewrites a patch as an ordinary body and a tree of
// edits (patchbody.go), has that body read into a fresh value, and copies what the edits
// name from there (patchedit.go). So a value means in a patch what it means in any body,
// under a user's codec too, and has the same field errors.
type Patcher struct {
	// sent reads what a client has sent, within the limits. merged reads bodies that may hold
	// parts of the current value too, whose depth and count the client did not choose.
	sent, merged bodyReader
}

// Patcher returns the Patcher of t, or an error that says why t can have none.
func (c *Converter) Patcher(t reflect.Type, options web.ReadOptions) (*Patcher, error) {
	plan, err := c.buildBodyPlan(t)
	if err != nil {
		return nil, err
	}
	if !mayBeObject(plan.root) {
		return nil, fmt.Errorf("a merge patch changes an object, and JSON does not hold %s as one; patch a struct or a map, or take a mvc.Body",
			reflectx.TypeName(t))
	}
	if options.MaxDepth <= 0 {
		options.MaxDepth = maxNesting
	}
	p := &Patcher{sent: bodyReader{converter: c, options: options, bodyPlan: plan}}
	p.merged = p.sent
	p.merged.options.MaxDepth = maxNesting
	p.merged.options.MaxValues = 0
	return p, nil
}

func mayBeObject(plan *decodePlan) bool {
	switch plan.kind {
	case pointerKind:
		return mayBeObject(plan.elem)
	case structKind, mapKind, interfaceKind, unionKind:
		return true
	case jsonMethodKind, codecKind:
		return readsObjects(plan)
	default:
		return false
	}
}

// readsObjects reports whether a type that reads itself may do so from an object.
func readsObjects(plan *decodePlan) bool {
	if nullable := declared.NullableOf(plan.typ); nullable != nil && scalar.For(nullable.Elem) != nil {
		return false
	}
	return plan.number == scalar.NotBig && declared.DecimalOf(plan.typ) == nil
}

// Check returns the error of a patch that no value could take, as a [web.BodyReader]
// does. What depends on the current value is left to Apply.
func (p *Patcher) Check(patch []byte) error { return p.CheckMetered(patch, nil) }

// CheckMetered is Check, and charges share with what one reading of the patch allocates.
func (p *Patcher) CheckMetered(patch []byte, share *inflight.Share) error {
	if _, err := jsonguard.Check(patch, jsonguard.Limits{Depth: p.sent.options.MaxDepth, Values: p.sent.options.MaxValues}); err != nil {
		return p.sent.guardError(err)
	}
	patch = bytes.TrimSpace(patch)
	if patch[0] != '{' {
		problem := binding.BadRequest("A merge patch must be a JSON object.")
		problem.Errors = []web.FieldError{binding.TypeError("body", "", anyObjectType)}
		return problem
	}
	// An object without its union's key may be meant for several cases. Each is guessed in
	// turn, and only the errors that all guesses have are reported.
	var common []web.FieldError
	for guess, guesses := 0, 1; guess < guesses; guess++ {
		w := p.rewriter()
		w.checking, w.guess = true, guess
		_, err := w.read(&p.sent, patch, reflect.Value{}, share)
		share = nil
		invalid, ok := errors.AsType[*web.BindError](err)
		if !ok {
			return err
		}
		if guess == 0 {
			common, guesses = invalid.Errors, w.guesses
		}
		common = slices.DeleteFunc(common, func(e web.FieldError) bool {
			return !slices.ContainsFunc(invalid.Errors, func(other web.FieldError) bool { return other.Field == e.Field })
		})
	}
	if len(common) == 0 {
		return nil
	}
	return &web.BindError{Errors: common}
}

// ErrUnwritable is the error of a current value that could not be written as JSON, to be
// merged in that form. Unlike the other errors of Apply, it is not the client's.
var ErrUnwritable = errors.New("mvc: a merge patch needs the JSON of the current value")

// Apply returns a deep copy of current with the patch applied. The patch is a JSON object.
func (p *Patcher) Apply(patch []byte, current reflect.Value) (reflect.Value, error) {
	if _, err := jsonguard.Check(patch, jsonguard.Limits{Depth: maxNesting}); err != nil {
		return reflect.Value{}, p.merged.guardError(err)
	}
	next := reflectx.DeepCopy(current)
	change, err := p.rewriter().read(&p.merged, bytes.TrimSpace(patch), next, nil)
	if err != nil {
		return reflect.Value{}, err
	}
	change.edit.apply(next, change.sent)
	return next, nil
}

// change is a patch that has been read: what to do, and the values to do it with.
type change struct {
	edit edit
	sent reflect.Value
}

// read rewrites a patch for current, and has b read the body that results.
func (w *rewriter) read(b *bodyReader, patch []byte, current reflect.Value, share *inflight.Share) (change, error) {
	w.budget = binding.BodyBudget(b.options, len(patch))
	w.budget.Share = share
	c := change{edit: w.value(b.root, patch, current)}
	if w.budget.Exceeded() {
		return c, w.budget.BodyError()
	}
	if w.err != nil || c.edit.action == postpone {
		return c, w.err
	}
	sent := reflect.New(b.root.typ)
	c.sent = sent.Elem()
	return c, b.bind(w.body, sent.Interface(), share)
}
