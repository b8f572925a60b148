package validate

import (
	"math"
	"reflect"
	"slices"
	"sync"
	"unicode/utf8"

	"github.com/mvc/mvc/internal/optional"
)

// fastCheck is a fast path that skips the walk: it confirms that a value has no
// errors, as most have none. It never says which rule is broken, so a value that
// it does not pass is walked.
//
// A node has one if it and all below it have only rules that look at their own
// value and run no code of the user's but a decimal's Cmp. A recursive type has none, so a value
// that contains itself is always walked.
type fastCheck struct {
	kind     reflect.Kind
	wrappers wrappers // at most one
	// gapPasses is the verdict on a wrapper without a value.
	gapPasses [unreachable]bool

	// least and most bound an integer, or else a length.
	least, most int64
	required    bool
	texts       []func(string) bool
	tests       []func(subject) bool
	omit        func(subject) bool

	fields  []fieldFastCheck
	elem    *fastCheck
	entries *entriesFastCheck
	cases   []caseFastCheck
}

// entriesFastCheck is the fast path of a map. Either check is nil if there is nothing to check.
type entriesFastCheck struct {
	keys, values *fastCheck
	// scratch has a *[2]reflect.Value to copy an entry into, since reflect would allocate for each.
	scratch sync.Pool
}

// caseFastCheck is the fast path of a union's case. It is nil if there is nothing to check.
type caseFastCheck struct {
	typ reflect.Type
	*fastCheck
}

type fieldFastCheck struct {
	index int
	*fastCheck
}

// limit is a clause that compares an integer or a length with n.
type limit struct {
	rel relation
	n   int64
}

// fastCheckOf returns the fastCheck of n, which has been pruned, or nil.
func fastCheckOf(n *node) *fastCheck {
	if !n.considered {
		n.considered = true // first, so that a node which leads back to itself finds none
		n.fast = newFastCheck(n)
		n.beforeOwn = fastCheckBeforeOwn(n)
	}
	return n.fast
}

// fastCheckBeforeOwn returns the beforeOwn of n, or nil.
func fastCheckBeforeOwn(n *node) *fastCheck {
	last := len(n.clauses) - 1
	if !n.leaf || last < 0 || !n.clauses[last].own || n.clauses[last].view != nil || n.typ.Kind() == reflect.Interface {
		return nil
	}
	c := &fastCheck{kind: n.typ.Kind(), least: math.MinInt64, most: math.MaxInt64}
	for i := range n.clauses[:last] {
		if cl := &n.clauses[i]; (cl.omit && i > 0) || !c.take(cl, i == 0) {
			return nil
		}
	}
	return c
}

// reachesOwn reports whether the clauses of a beforeOwn surely hold, and do not skip the last. c may be nil.
func (c *fastCheck) reachesOwn(v reflect.Value) bool {
	return c != nil && (c.omit == nil || !c.omit(subject{v: v})) && c.keeps(v)
}

func newFastCheck(n *node) *fastCheck {
	c := &fastCheck{kind: n.typ.Kind(), wrappers: n.wrappers, least: math.MinInt64, most: math.MaxInt64}
	if n.method != nil || len(n.wrappers) > 1 || n.wrappers.has(unlessNil) || n.library.needed || !c.takeParts(n) {
		return nil
	}
	if c.kind == reflect.Interface && c.cases == nil {
		return nil
	}
	if n.enum != nil {
		c.tests = append(c.tests, n.enum.holds)
	}
	for i := 0; i < len(n.clauses) && n.dynamic == nil; i++ { // the cases of a union have its clauses
		first := n.enum == nil && (i == 0 || (i == 1 && n.clauses[0].code == "notnull"))
		if !c.take(&n.clauses[i], first) {
			return nil
		}
	}
	for why := range unreachable {
		c.gapPasses[why] = true
		if n.rules != nil {
			broken, _ := n.rules(nil, subject{gap: why})
			c.gapPasses[why] = broken == nil
		}
	}
	return c
}

func (c *fastCheck) takeParts(n *node) bool {
	switch {
	case n.dynamic != nil:
		for _, each := range n.dynamic.cases {
			if each.node.live && fastCheckOf(each.node) == nil {
				return false
			}
			c.cases = append(c.cases, caseFastCheck{each.typ, each.node.fast})
		}
		return c.cases != nil
	case c.kind == reflect.Map && n.held == nil && n.hasParts():
		c.entries = &entriesFastCheck{}
		if n.keys != nil {
			c.entries.keys = fastCheckOf(n.keys)
		}
		if n.elem != nil {
			c.entries.values = fastCheckOf(n.elem)
		}
		return (n.keys == nil || c.entries.keys != nil) && (n.elem == nil || c.entries.values != nil)
	case n.object != nil:
		for _, f := range n.object.fields {
			if fastCheckOf(f.node) == nil {
				return false
			}
			c.fields = append(c.fields, fieldFastCheck{f.index, f.node.fast})
		}
	case n.elem != nil:
		c.elem = fastCheckOf(n.elem)
		return c.elem != nil
	case n.hasParts():
		return false
	}
	return true
}

// take adds a clause, if it can. first says that no clause before it judges a value.
func (c *fastCheck) take(cl *clause, first bool) bool {
	switch {
	case cl.view != nil:
		return false
	case cl.omit:
		if first { // ignoring a later one only makes the fast path stricter
			c.omit = cl.holds
		}
	case cl.code == "required" && cl.pure:
		// In a wrapper any value will do, but for a nil behind a pointer.
		c.required = len(c.wrappers) == 0 || (c.wrappers[0].kind != byOptional && isNilable(c.kind))
	case cl.limit != nil:
		c.narrow(*cl.limit)
	case cl.quick != nil:
		c.texts = append(c.texts, cl.quick)
	case cl.pure:
		c.tests = append(c.tests, cl.holds)
	default:
		return false
	}
	return true
}

func (c *fastCheck) narrow(l limit) {
	switch {
	case l.rel == above && l.n == math.MaxInt64, l.rel == below && l.n == math.MinInt64:
		c.least, c.most = 1, 0
	case l.rel == above:
		c.least = max(c.least, l.n+1)
	case l.rel == below:
		c.most = min(c.most, l.n-1)
	}
	if l.rel == atLeast || l.rel == equal {
		c.least = max(c.least, l.n)
	}
	if l.rel == atMost || l.rel == equal {
		c.most = min(c.most, l.n)
	}
}

// passes reports whether walking v would surely find nothing. c may be nil.
func (c *fastCheck) passes(v reflect.Value) bool {
	switch {
	case c == nil:
		return false
	case len(c.wrappers) == 0:
		return c.keeps(v) || (c.omit != nil && c.omit(subject{v: v}))
	case c.wrappers[0].kind == byPointer:
		return c.passesPointed(v.Elem())
	case c.wrappers[0].kind == byNullable:
		return c.passesPointed(c.wrappers[0].nullable.Judged(v))
	}
	value, state := optional.Peek(v)
	if state == optional.Set && !c.onlyReads() {
		value, _ = optional.Open(v)
	}
	switch state {
	case optional.Absent:
		return c.gapPasses[absent]
	case optional.Null:
		return c.gapPasses[null]
	default:
		return c.keeps(value) || (c.omit != nil && c.omit(subject{v: value, sent: true}))
	}
}

// onlyReads reports whether c does no more with a value than read its string or integer.
func (c *fastCheck) onlyReads() bool {
	return len(c.tests) == 0 && (c.kind == reflect.String || c.kind <= reflect.Int64)
}

// passesPointed is passes for the value in a pointer or a nullable, which is invalid if there is none.
func (c *fastCheck) passesPointed(v reflect.Value) bool {
	if !v.IsValid() {
		return c.gapPasses[nilPointer]
	}
	return c.keeps(v) || (c.omit != nil && c.omit(subject{v: v, pointed: true}))
}

// keepsCase reports whether the value in the interface v keeps its rules.
func (c *fastCheck) keepsCase(v reflect.Value) bool {
	if v.IsNil() {
		return c.gapPasses[nilPointer]
	}
	v = v.Elem()
	i := slices.IndexFunc(c.cases, func(each caseFastCheck) bool { return each.typ == v.Type() })
	return i >= 0 && (c.cases[i].fastCheck == nil || c.cases[i].passesPointed(reflect.Indirect(v)))
}

func (c *entriesFastCheck) passes(m reflect.Value) bool {
	entry, ok := c.scratch.Get().(*[2]reflect.Value)
	if !ok {
		entry = &[2]reflect.Value{reflect.New(m.Type().Key()).Elem(), reflect.New(m.Type().Elem()).Elem()}
	}
	key, value := entry[0], entry[1]
	passes := true
	for it := m.MapRange(); passes && it.Next(); {
		key.SetIterKey(it)
		value.SetIterValue(it)
		passes = (c.keys == nil || c.keys.passes(key)) && (c.values == nil || c.values.passes(value))
	}
	key.SetZero() // the pool must not keep a request's data
	value.SetZero()
	c.scratch.Put(entry)
	return passes
}

// keeps reports whether v, which is out of its wrapper, and its parts keep all their rules.
func (c *fastCheck) keeps(v reflect.Value) bool {
	switch c.kind {
	case reflect.String:
		text := v.String()
		if c.required && text == "" {
			return false
		}
		// A rune has one to four bytes, so they seldom need counting.
		if size := int64(len(text)); (size > c.most || (size+3)/4 < c.least) && !c.within(int64(utf8.RuneCountInString(text))) {
			return false
		}
		for _, quick := range c.texts {
			if !quick(text) {
				return false
			}
		}
	case reflect.Int, reflect.Int8, reflect.Int16, reflect.Int32, reflect.Int64:
		if n := v.Int(); (c.required && n == 0) || !c.within(n) {
			return false
		}
	case reflect.Slice, reflect.Array, reflect.Map:
		length := v.Len()
		if (c.required && v.IsZero()) || !c.within(int64(length)) {
			return false
		}
		for i := 0; c.elem != nil && i < length; i++ {
			if !c.elem.passes(v.Index(i)) {
				return false
			}
		}
		if c.entries != nil && length > 0 && !c.entries.passes(v) {
			return false
		}
	case reflect.Interface:
		return c.keepsCase(v)
	default:
		if c.required && v.IsZero() {
			return false
		}
		for _, f := range c.fields {
			if !f.passes(v.Field(f.index)) {
				return false
			}
		}
	}
	for _, holds := range c.tests {
		if !holds(subject{v: v}) {
			return false
		}
	}
	return true
}

func (c *fastCheck) within(n int64) bool { return c.least <= n && n <= c.most }

func isNilable(k reflect.Kind) bool {
	return k == reflect.Slice || k == reflect.Map || k == reflect.Chan || k == reflect.Func
}
