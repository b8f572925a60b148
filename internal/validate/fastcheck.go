package validate

import (
	"math"
	"reflect"
	"unicode/utf8"

	"github.com/mvc/mvc/internal/optional"
)

// fastCheck is a fast path that skips the walk: it confirms that a value has no
// errors, as most have none. It never says which rule is broken, so a value that
// it does not pass is walked.
//
// A node has one if it and all below it have only rules that look at their own
// value and run no code of the user's. A recursive type has none, so a value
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

	fields []fieldFastCheck
	elem   *fastCheck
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
	}
	return n.fast
}

func newFastCheck(n *node) *fastCheck {
	c := &fastCheck{kind: n.typ.Kind(), wrappers: n.wrappers, least: math.MinInt64, most: math.MaxInt64}
	if n.method != nil || len(n.wrappers) > 1 || c.kind == reflect.Interface || isValuer(n.typ) || !c.takeParts(n) {
		return nil
	}
	for i := range n.clauses {
		first := i == 0 || (i == 1 && n.clauses[0].code == "notnull")
		if !c.take(&n.clauses[i], first) {
			return nil
		}
	}
	for why := range unreachable {
		c.gapPasses[why] = true
		if n.rules != nil {
			broken, _ := n.rules(subject{gap: why})
			c.gapPasses[why] = broken == nil
		}
	}
	return c
}

func (c *fastCheck) takeParts(n *node) bool {
	switch {
	case n.object != nil:
		for _, f := range n.object.fields {
			if fastCheckOf(f.node) == nil {
				return false
			}
			c.fields = append(c.fields, fieldFastCheck{f.index, f.node.fast})
		}
	case n.elem != nil && c.kind != reflect.Map:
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
	case cl.omit:
		if first { // ignoring a later one only makes the fast path stricter
			c.omit = cl.holds
		}
	case cl.code == "required" && cl.pure:
		// In a wrapper any value will do, but for a nil behind a pointer.
		c.required = len(c.wrappers) == 0 || (c.wrappers[0] == byPointer && isNilable(c.kind))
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
	case c.wrappers[0] == byPointer:
		if v.IsNil() {
			return c.gapPasses[nilPointer]
		}
		return c.keeps(v.Elem()) || (c.omit != nil && c.omit(subject{v: v.Elem(), pointed: true}))
	}
	switch value, state := optional.Open(v); *state {
	case optional.Absent:
		return c.gapPasses[absent]
	case optional.Null:
		return c.gapPasses[null]
	default:
		return c.keeps(value) || (c.omit != nil && c.omit(subject{v: value, sent: true}))
	}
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
