package validate

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/reflectx"
)

// check runs the rules of one value. It returns the first that is broken, and
// whether to go on to what is inside the value.
type check func(subject) (broken *failure, more bool)

// failure is all of a field error but the place. It is worded at start-up.
type failure struct{ code, param, message string }

// target is the value that rules are compiled for.
type target struct {
	site
	// plain is the site's type out of its wrappers.
	plain reflect.Type
	class class
}

// clause is a compiled term of a tag.
type clause struct {
	failure
	holds func(subject) bool
	// always is set if holds also judges a subject that has no value.
	always bool
	// excuse is set for omitempty and its kin: if it holds, the check is over.
	excuse bool
	// question is the rule in validator's syntax, if holds only asks validator.
	question string
	// covers is how many of the following clauses hold if this one does. Such a
	// clause is a short cut, and is never broken itself.
	covers int

	// What a shortcut may use in place of holds. pure says that holds looks at
	// the value alone. sure is a test of a string that implies holds, and limit
	// is all that holds demands.
	pure  bool
	sure  func(string) bool
	limit *limit
}

// keeps reports whether s passes the clause. As in validator, a nil pointer
// breaks every rule about values.
func (c *clause) keeps(s subject) bool {
	if c.always || s.v.IsValid() {
		return c.holds(s)
	}
	return s.waived()
}

// clauses compiles a field's list of rules. To make a rule faster, give its
// entry in the catalog a builder, or give it an everyday test.
func (c *compiler) clauses(t tag, on target) []clause {
	var clauses []clause
	for _, term := range t.terms {
		if compiled := c.term(term, on); compiled.code == "notnull" {
			clauses = slices.Insert(clauses, 0, compiled) // ahead of omitempty, which would excuse null
		} else {
			clauses = append(clauses, compiled)
		}
	}
	if end, ok := c.ending(t, on); ok {
		clauses = append(clauses, end)
	}
	return c.engine.batch(clauses)
}

// checkOf returns the function that runs the clauses, or nil if there are none.
func checkOf(clauses []clause) check {
	if len(clauses) == 0 {
		return nil
	}
	return func(s subject) (*failure, bool) {
		for i := 0; i < len(clauses); i++ {
			switch cl := &clauses[i]; {
			case cl.excuse:
				if cl.holds(s) {
					return nil, false
				}
			case cl.keeps(s):
				i += cl.covers
			case cl.covers == 0:
				return &cl.failure, false
			}
		}
		return nil, true
	}
}

var excuses = map[string]func(subject) bool{"omitempty": subject.empty, "omitnil": subject.isNil, "omitzero": subject.zero}

// term compiles one rule, or several alternatives.
func (c *compiler) term(term []rule, on target) clause {
	if excuse, ok := excuses[term[0].name]; ok {
		return clause{holds: excuse, excuse: true}
	}
	alternatives := make([]clause, len(term))
	for i, r := range term {
		compiled, err := c.rule(r, on)
		if err != nil {
			compiled = c.misfit(on, failure{r.name, compiled.param, notValid}, err)
		}
		alternatives[i] = compiled
	}
	if len(alternatives) == 1 {
		return alternatives[0]
	}
	return c.either(alternatives)
}

// misfit stands for a rule that cannot be applied: a mistake in the tag, or,
// for a type that the client chose, a rule that is broken.
func (c *compiler) misfit(on target, f failure, mistake error) clause {
	if !on.late {
		c.report(on.decl, mistake)
	}
	return clause{failure: f, holds: func(subject) bool { return false }}
}

func (c *compiler) either(alternatives []clause) clause {
	var codes, messages []string
	for _, a := range alternatives {
		codes = append(codes, strings.TrimSuffix(a.code+"="+a.param, "="))
		messages = append(messages, a.message)
	}
	f := failure{code: strings.Join(codes, "|"), message: eitherMessage(messages)}
	if !slices.ContainsFunc(alternatives, clause.native) {
		return c.engine.ask(joinQuestions(alternatives, "|"), f)
	}
	return clause{failure: f, always: true, holds: func(s subject) bool {
		for i := range alternatives {
			if alternatives[i].keeps(s) {
				return true
			}
		}
		return false
	}}
}

// rule compiles r. Even with an error, the clause has the parameter to show.
func (c *compiler) rule(r rule, on target) (clause, error) {
	cl := clause{failure: failure{code: r.name, param: r.param}}
	entry, builtIn := c.engine.lookUp(r.name)
	own, err := c.ownRule(r, on, builtIn)
	switch {
	case err != nil:
		return cl, err
	case own != nil:
		cl.holds = own
	case !builtIn:
		return cl, c.unknownRule(r)
	default:
		if err := entry.admits(r, on); err != nil {
			return cl, err
		}
		if entry.build == nil {
			cl = c.engine.ask(r.text, cl.failure)
		} else if err := entry.build(c, r, on, &cl); err != nil {
			return cl, err
		}
		if sure := everydayTest(r); sure != nil && on.class.has(text) {
			ask := cl.holds
			cl.holds, cl.sure, cl.question = func(s subject) bool { return sure(s.v.String()) || ask(s) }, sure, ""
		}
	}
	cl.message = message(cl.code, cl.param, on.class)
	return cl, nil
}

func (c *compiler) unknownRule(r rule) error {
	names := c.engine.names()
	fix := diag.Hint(r.name, names)
	name, param, colon := strings.Cut(r.name, ":")
	switch {
	case colon && slices.Contains(names, name):
		fix = fmt.Sprintf("; write %s=%s", name, param)
	case fix != "":
	case strings.Contains(r.follows, "oneof"):
		fix = "; separate the values of " + r.follows + " with spaces"
	default:
		fix = fmt.Sprintf("; register it with mvc.Rule(%q, …)", r.name)
	}
	return fmt.Errorf("there is no rule %q%s", r.name, fix)
}

// ending checks that the keyword at the end of t suits the type. As in
// validator, a nil pointer breaks one that stands first, which takes a clause.
func (c *compiler) ending(t tag, on target) (_ clause, needed bool) {
	name := reflectx.TypeName(on.plain)
	switch {
	case t.end == "":
		return clause{}, false
	case on.class.has(unknown):
	case t.keys != nil && !on.class.has(table):
		return c.misfit(on, failure{code: "keys", message: binding.Expect(reflect.TypeFor[struct{}]())},
			fmt.Errorf("keys applies to maps, not to %s; remove keys,…,endkeys", name)), true
	case t.end == "dive" && !on.class.has(collection):
		return c.misfit(on, failure{code: "dive", message: "must be a list or an object"},
			fmt.Errorf("dive applies to lists and maps, not to %s; remove it", name)), true
	case t.end != "dive" && on.plain.Kind() != reflect.Struct && !on.late:
		c.report(on.decl, fmt.Errorf("%s applies to structs, not to %s; %s", t.end, name, diveOrRemove(on, other)))
	}
	ws, _ := peel(on.typ)
	return clause{failure: failure{code: t.end, message: message("required", "", 0)}, holds: func(subject) bool { return true }, pure: true},
		len(t.terms) == 0 && (on.class.has(unknown) || slices.Contains(ws, byPointer))
}

// diveOrRemove is the fix for a rule that takes other types than on's.
func diveOrRemove(on target, takes class) string {
	if on.class.has(collection) && !on.class.has(binary) {
		if _, elem := peel(on.plain.Elem()); classOf(elem).has(takes | unknown) {
			return "put dive before it to check the elements"
		}
	}
	return "remove it or change the field's type"
}
