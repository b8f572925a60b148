package advice

import (
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
)

// Request returns the hooks that pass m's body through the advice, in order.
// A hook that no advice needs is nil.
func Request(all []plan.Scoped[plan.RequestAdvice], m *plan.Method) frame.BodyHooks {
	var before []plan.Scoped[plan.BeforeReader]
	var after []plan.Scoped[plan.AfterReader]
	for _, a := range applicable(all, m, &m.RequestAdvice) {
		if hook, ok := a.Value.(plan.BeforeReader); ok {
			before = append(before, plan.Scoped[plan.BeforeReader]{Value: hook, Scope: a.Scope})
		}
		if hook, ok := a.Value.(plan.AfterReader); ok {
			after = append(after, plan.Scoped[plan.AfterReader]{Value: hook, Scope: a.Scope})
		}
	}
	var hooks frame.BodyHooks
	if len(before) > 0 {
		hooks.Before = func(f *frame.Frame, body []byte) ([]byte, error) { return beforeRead(before, f, body) }
	}
	if len(after) > 0 {
		hooks.After = func(f *frame.Frame, value any) error { return afterRead(after, f, value) }
	}
	return hooks
}

func beforeRead(list []plan.Scoped[plan.BeforeReader], f *frame.Frame, body []byte) ([]byte, error) {
	for _, a := range list {
		if !f.InScope(a.Scope) {
			continue
		}
		var err error
		body, err = a.Value.BeforeBodyRead(f.Exchange(), body)
		if reflectx.ErrorOrNil(err) != nil {
			return nil, err
		}
	}
	return body, nil
}

func afterRead(list []plan.Scoped[plan.AfterReader], f *frame.Frame, value any) error {
	for _, a := range list {
		if !f.InScope(a.Scope) {
			continue
		}
		if err := reflectx.ErrorOrNil(a.Value.AfterBodyRead(f.Exchange(), value)); err != nil {
			return err
		}
	}
	return nil
}
