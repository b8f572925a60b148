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
type check func(*run, subject) (broken *failure, more bool)

// failure is a field error without its field and source. It is made at start-up.
type failure struct {
	code, param, message string
	// alias, if there is one, is reported in place of code.
	alias string
}

// target is the value that rules are compiled for.
type target struct {
	nodeKey
	// plain is the key's type without its wrappers.
	plain    reflect.Type
	wrappers wrappers
	class    class
	holder   *holder
}

func (on target) isPlainField() bool { return on.isField && len(on.wrappers) == 0 && !on.held }

// clause is a compiled term of a tag.
type clause struct {
	failure
	holds func(subject) bool
	// holdsIn is set in place of holds if the verdict may depend on the run.
	holdsIn func(*run, subject) bool
	// view, unless nil, gives the subject that the clause judges.
	view view
	// looksThrough is set if it reads another field, or the items, in a way that validator does not.
	looksThrough bool
	// always is set if holds also judges a subject that has no value.
	always bool
	// missing is reported in place of failure for a nil pointer, if the rule is about values.
	missing *failure
	// holdsIfNil, unless nil, judges a nil pointer that a condition has let pass.
	holdsIfNil func(subject) bool
	// holdsIfInvalid, unless nil, judges a nullable that is not valid, with or without a condition.
	holdsIfInvalid func(subject) bool
	// omit is set for omitempty and its kin: if it holds, the other rules are skipped.
	omit bool
	// expr is the rule in validator's syntax, if holds does nothing but call validator.
	expr string
	// covers is set for a clause that batch has made: it is how many of the following
	// clauses hold if this one does. Such a clause is never reported itself.
	covers int

	// What a fastCheck may use in place of holds. pure says that holds looks at
	// the value alone. quick is a test of a string that implies holds, and limit is
	// a comparison that is equivalent to holds.
	pure  bool
	quick func(string) bool
	limit *limit
	// own says that holds is a rule of the user's, which must run only once for a value.
	own bool
}

// keeps reports whether s passes the clause. As in validator, a nil pointer
// breaks every rule about values, except some that follow a condition.
func (c *clause) keeps(r *run, s subject) bool {
	s = c.see(s)
	switch {
	case s.gap == invalid && c.holdsIfInvalid != nil:
		return c.holdsIfInvalid(s)
	case !c.always && !s.v.IsValid():
		return s.waived() || (c.holdsIfNil != nil && c.holdsIfNil(s))
	case c.holdsIn != nil:
		return c.holdsIn(r, s)
	default:
		return c.holds(s)
	}
}

func (c *clause) see(s subject) subject {
	if c.view != nil {
		return c.view(s)
	}
	return s
}

// clauses compiles a field's list of rules. To make a rule faster, give its
// entry in the catalog a builder, or give it a test in quickFormats.
func (c *compiler) clauses(t tag, on target) []clause {
	var clauses []clause
	for _, term := range t.terms {
		compiled := c.term(term, on)
		if _, conditional := conditions[t.terms[0][0].name]; !conditional {
			compiled.holdsIfNil = nil
		}
		switch {
		case compiled.code == "notnull":
			clauses = slices.Insert(clauses, 0, compiled) // ahead of omitempty, which would let null pass
		case compiled.code == ruleMaxSize && compiled.always:
			clauses = slices.Insert(clauses, 0, compiled) // a larger file has no content for other rules to read
		default:
			clauses = append(clauses, compiled)
		}
	}
	if end, ok := c.ending(t, on); ok {
		clauses = append(clauses, end)
	}
	if on.scope != onlyRules && c.isEnumArray(on) {
		clauses = append(clauses, clause{holds: subject.empty, omit: true})
	}
	return c.engine.batch(clauses)
}

// checkOf returns the function that runs the clauses, or nil if there are none.
func checkOf(clauses []clause) check {
	if len(clauses) == 0 {
		return nil
	}
	return func(r *run, s subject) (*failure, bool) {
		for i := 0; i < len(clauses); i++ {
			switch cl := &clauses[i]; {
			case cl.omit:
				if cl.holds(cl.see(s)) {
					return nil, false
				}
			case cl.keeps(r, s):
				i += cl.covers
			case cl.covers > 0: // the clauses that follow find which is broken
			case cl.missing != nil && !cl.see(s).v.IsValid():
				return cl.missing, false
			default:
				return &cl.failure, false
			}
		}
		return nil, true
	}
}

var omitRules = map[string]func(subject) bool{"omitempty": subject.empty, "omitnil": subject.isNil, "omitzero": subject.zero}

// term compiles one rule, or several alternatives.
func (c *compiler) term(term []rule, on target) clause {
	if omit, ok := omitRules[term[0].name]; ok {
		return clause{holds: omit, omit: true, view: c.engine.presenceView(on.plain)}
	}
	alternatives := make([]clause, len(term))
	for i, r := range term {
		compiled, err := c.rule(r, on)
		if err != nil {
			compiled = c.inapplicable(on, failure{code: r.name, param: compiled.param, message: notValid}, err)
		}
		alternatives[i] = compiled
	}
	whole := alternatives[0]
	if len(alternatives) > 1 {
		whole = c.either(alternatives)
	}
	whole.alias = term[0].alias
	whole.looksThrough = slices.ContainsFunc(alternatives, func(a clause) bool { return a.looksThrough })
	if !slices.ContainsFunc(alternatives, func(a clause) bool { return a.always }) {
		whole.missing = &failure{whole.code, whole.param, message("required", "", 0), whole.alias}
	}
	return whole
}

// inapplicable returns the clause of a rule that does not fit its target. That is a
// mistake in the tag or, for a dynamic type that the client chose, a field error.
func (c *compiler) inapplicable(on target, f failure, mistake error) clause {
	if c.engine.SkipUnknown && !on.late {
		return clause{holds: func(subject) bool { return true }, always: true}
	}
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
	for i := range alternatives {
		alternatives[i].holdsIfNil = nil
	}
	f := failure{code: strings.Join(codes, "|"), message: eitherMessage(messages)}
	if !slices.ContainsFunc(alternatives, clause.native) {
		return c.engine.delegate(joinExprs(alternatives, "|"), f)
	}
	return clause{failure: f, always: true, holdsIn: func(r *run, s subject) bool {
		for i := range alternatives {
			if alternatives[i].keeps(r, s) {
				return true
			}
		}
		return false
	}}
}

// prohibitions are the rules that only forbid some text, which a nil pointer does not have.
var prohibitions = []string{"excludes", "excludesall", "excludesrune", "startsnotwith", "endsnotwith", "fieldexcludes"}

// rule compiles r. Even with an error, the clause has the parameter to show.
func (c *compiler) rule(r rule, on target) (clause, error) {
	if h := on.holder; h != nil && !reserved(r.name) && !c.engine.needsWhole(r, on.plain, h.plain) {
		return c.heldRule(r, on)
	}
	cl := clause{failure: failure{code: r.name, param: r.param}}
	entry, builtIn := c.engine.lookUp(r.name)
	own, err := c.ownRule(r, on, builtIn)
	switch {
	case own != nil:
		cl.holds = own
		cl.own = true
	case c.engine.library.hasRule(r.name):
		c.libraryRule(r, on, &cl)
	case err != nil:
		return cl, err
	case !builtIn:
		return cl, c.unknownRule(r)
	default:
		if err := c.builtInRule(r, on, entry, &cl); err != nil {
			return cl, err
		}
	}
	cl.message = message(cl.code, cl.param, on.class)
	if isFileRule(r.name) && (own != nil || c.engine.library.hasRule(r.name)) {
		cl.message = notValid // the user's rule may mean anything
	}
	return cl, nil
}

func (c *compiler) builtInRule(r rule, on target, entry builtIn, cl *clause) error {
	if err := entry.admits(r, on); err != nil {
		return err
	}
	if entry.build == nil {
		*cl = c.engine.delegate(r.text, cl.failure)
	} else if err := entry.build(c, r, on, cl); err != nil {
		return err
	}
	if quick := quickTest(r); quick != nil && on.class.has(text) {
		general := cl.holds
		cl.holds = func(s subject) bool { return quick(s.v.String()) || general(s) }
		cl.quick = quick
		cl.expr = ""
	}
	if c.engine.library.mayBeOverridden(r, on) {
		c.doubtedRule(r, cl)
	}
	if slices.Contains(prohibitions, r.name) {
		cl.holdsIfNil = func(subject) bool { return true }
	}
	if reserved(r.name) {
		cl.view = c.engine.presenceView(on.plain)
	}
	return nil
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

// ending checks that the keyword at the end of t suits the type. If the keyword is
// the first in the tag, a nil pointer breaks it, as in validator. needed then says
// that the returned clause must be added to report that.
func (c *compiler) ending(t tag, on target) (_ clause, needed bool) {
	name := reflectx.TypeName(on.plain)
	switch {
	case t.end == "":
		return clause{}, false
	case on.holder != nil && on.holder.wire != nil:
		return c.inapplicable(on, failure{code: t.end, message: notValid},
			fmt.Errorf("%s has a mvc.WireType, so nothing inside it is checked; remove %s", name, t.end)), true
	case on.class.has(unknown), on.holder != nil && t.end == "dive": // what it holds has the rest of the tag
	case t.keys != nil && !on.class.has(table):
		return c.inapplicable(on, failure{code: "keys", message: binding.Expect(reflect.TypeFor[struct{}]())},
			fmt.Errorf("keys applies to maps, not to %s; remove keys,…,endkeys", name)), true
	case t.end == "dive" && !on.class.has(collection):
		return c.inapplicable(on, failure{code: "dive", message: "must be a list or an object"},
			fmt.Errorf("dive applies to lists and maps, not to %s; remove it", name)), true
	case t.end != "dive" && on.plain.Kind() != reflect.Struct && !on.late:
		c.report(on.decl, fmt.Errorf("%s applies to structs, not to %s; %s", t.end, name, diveOrRemove(on, other)))
	}
	needed = len(t.terms) == 0 && (on.class.has(unknown) || on.wrappers.has(byPointer) || on.wrappers.has(byNullable))
	return clause{
		failure: failure{code: t.end, message: message("required", "", 0)},
		holds:   func(subject) bool { return true },
		pure:    true,
	}, needed
}

// diveOrRemove is the fix for a rule that takes other types than on's.
func diveOrRemove(on target, takes class) string {
	if suitsElements(on, takes) {
		return "put dive before it to check the elements"
	}
	return "remove it or change the field's type"
}

func suitsElements(on target, takes class) bool {
	if !on.class.has(collection) || on.class.has(binary) {
		return false
	}
	_, elem := peel(on.plain.Elem())
	return classOf(elem).has(takes | unknown)
}
