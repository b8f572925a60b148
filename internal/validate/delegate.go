package validate

import (
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/mvc/mvc/internal/reflectx"
)

// ask returns a clause that puts a question, in the syntax of tags, to validator.
func (e *Engine) ask(question string, f failure) clause {
	return clause{failure: f, question: question, holds: func(s subject) bool {
		if s.v.Kind() == reflect.String {
			return e.passes(s.v.String(), question) // cheaper than Interface
		}
		return e.passes(s.v.Interface(), question)
	}}
}

// passes takes a panic for a no: some data makes validator panic, such as an
// object among the elements of a unique list. value must not be a struct, whose
// fields validator would check in place of the question.
func (e *Engine) passes(value any, question string) (ok bool) {
	defer func() { _ = recover() }()
	return e.validator.Var(value, question) == nil
}

// knows reports whether validator has a rule of that name. It panics on a name
// that it cannot parse, and runs no rule on nil.
func (e *Engine) knows(name string) bool { return e.passes(nil, "omitempty,"+name) }

func (c clause) native() bool { return c.question == "" }

func joinQuestions(clauses []clause, separator string) string {
	var questions []string
	for _, c := range clauses {
		questions = append(questions, c.question)
	}
	return strings.Join(questions, separator)
}

// batch puts a short cut before each run of questions, which asks them all at
// once: a call of validator costs more than most of its rules.
func (e *Engine) batch(clauses []clause) []clause {
	var batched []clause
	for len(clauses) > 0 {
		n := slices.IndexFunc(clauses, clause.native)
		if n < 0 {
			n = len(clauses)
		}
		if n > 1 {
			all := e.ask(joinQuestions(clauses[:n], ","), failure{})
			all.covers = n
			batched = append(batched, all)
		}
		n = max(n, 1)
		batched, clauses = append(batched, clauses[:n]...), clauses[n:]
	}
	return batched
}

// maxEmail is the longest address that SMTP carries (RFC 5321, 4.5.3.1.3).
// validator has no limit, and spends a quarter of a second on a megabyte.
const maxEmail = 254

func buildEmail(c *compiler, _ rule, _ target, cl *clause) error {
	cl.sure = isPlainEmail
	cl.holds = func(s subject) bool {
		text := s.v.String()
		return len(text) <= maxEmail && strings.Contains(text, "@") && (isPlainEmail(text) || c.engine.passes(text, "email"))
	}
	return nil
}

// buildIdentifier compiles uuid and its kin, which also take a fmt.Stringer.
func buildIdentifier(c *compiler, r rule, on target, cl *clause) error {
	if on.class.has(text) {
		*cl = c.engine.ask(r.text, cl.failure)
		return nil
	}
	cl.holds = func(s subject) bool {
		id, _ := reflect.TypeAssert[fmt.Stringer](s.v)
		return c.engine.passes(id.String(), r.text)
	}
	return nil
}

// askIf returns the builder of a rule whose parameter validator does not check,
// or only by panicking.
func askIf(valid func(param string) bool, wanted string) builder {
	return func(c *compiler, r rule, _ target, cl *clause) error {
		if !valid(r.param) {
			return badParam(r.name, r.param, wanted)
		}
		*cl = c.engine.ask(r.text, cl.failure)
		return nil
	}
}

func badParam(name, param, wanted string) error {
	return fmt.Errorf("%q does not suit %s here; write %s", param, name, wanted)
}

var (
	buildDatetime = askIf(func(layout string) bool { return time.Time{}.Format(layout) != layout }, "a layout of package time, such as 2006-01-02")
	buildPostcode = askIf(regexp.MustCompile(`^[A-Z]{2}$`).MatchString, "a country code such as GB")
	buildMIMEType = askIf(regexp.MustCompile(`^[^/]+/.+$`).MatchString, "a media type such as image/png or image/*")
	buildSpiceDB  = askIf(regexp.MustCompile(`^(id|permission|type)?$`).MatchString, "id, permission or type")
)

// buildUnique compiles unique and unique=Field. On a scalar, validator reads
// the latter as nefield.
func buildUnique(c *compiler, r rule, on target, cl *clause) error {
	if on.class.has(unknown) {
		cl.holds = decidedLater
		return nil
	}
	if !on.class.has(collection) {
		if r.param == "" {
			return fmt.Errorf("unique applies to lists and maps, not to %s; remove it, or move it before dive", reflectx.TypeName(on.plain))
		}
		return buildFieldComparison(notEqual, false)(c, r, on, cl)
	}
	compared := reflectx.Pointee(on.plain.Elem())
	if r.param != "" {
		if !on.class.has(list) || compared.Kind() != reflect.Struct {
			return fmt.Errorf("unique=%s applies to lists of structs, not to %s; remove the parameter", r.param, reflectx.TypeName(on.plain))
		}
		f, err := fieldNamed(compared, r.param)
		if err != nil {
			return err
		}
		if !f.IsExported() {
			return unexportedField(compared, f)
		}
		cl.param, _ = c.spellIndex(compared, f.Index, on.in)
		compared = reflectx.Pointee(f.Type)
	}
	if !compared.Comparable() {
		return fmt.Errorf("unique cannot compare values of type %s; name a comparable field, as in unique=ID, or use a Validate method", reflectx.TypeName(compared))
	}
	*cl = c.engine.ask(r.text, cl.failure)
	return nil
}
