package validate

import (
	"reflect"
	"slices"
)

// node has the compiled checks for the values of one nodeKey. It does not change
// once compile has returned it, and a child with nothing to check is nil.
type node struct {
	typ      reflect.Type
	wrappers wrappers
	clauses  []clause
	rules    check
	enum     *enumCheck

	// What lies below: the fields of a struct, the keys and elements of a
	// collection, whatever an interface turns out to hold, or the value in a holder.
	object     *object
	keys, elem *node
	dynamic    *dynamic
	holder     *holder
	held       *node

	method  *method
	library libraryUse
	// live is set if the node or one below it has something to check.
	live bool
	// leaf is set if the rules are all that there is to do.
	leaf bool
	// fast is the node's fast path, or nil if it has none. considered is set once
	// fastCheckOf has tried to make one.
	fast       *fastCheck
	considered bool
	// beforeOwn is set in a leaf whose last clause is a rule of the user's. It is the fast
	// path of the clauses before that one.
	beforeOwn *fastCheck
}

// object is a struct type, as one source fills it.
type object struct {
	// fields are those with something to check; all includes the others.
	fields, all []field
}

type field struct {
	index int
	// name is empty for a struct that is flattened.
	name, goName, in string
	bound            bool
	node             *node
	// flattened is the struct whose fields stand in place of this one.
	flattened *object
}

// prune cuts off what has nothing to check. In a recursive type that cannot be
// told on the way down, so liveness spreads upwards until it stops.
func (c *compiler) prune() {
	for spreading := true; spreading; {
		spreading = false
		for _, n := range slices.Backward(c.newNodes) {
			if !n.live && n.hasWork() {
				n.live = true
				spreading = true
			}
			if c.engine.library != nil && !n.library.needed && n.leadsToLibrary() {
				n.library.needed = true
				spreading = true
			}
		}
	}
	for _, o := range c.newObjects {
		o.fields = slices.DeleteFunc(slices.Clone(o.all), func(f field) bool { return !f.live() })
	}
	for _, n := range c.newNodes {
		n.keys, n.elem, n.held = ifLive(n.keys), ifLive(n.elem), ifLive(n.held)
		n.leaf = len(n.wrappers) == 0 && !n.hasParts() && n.method == nil && n.enum == nil && !n.library.needed
	}
}

func (n *node) hasParts() bool {
	return n.object != nil || n.elem != nil || n.keys != nil || n.dynamic != nil || n.held != nil || n.library.checksStruct
}

// isBareStruct reports whether all that n has to check is the fields of a struct.
func (n *node) isBareStruct() bool {
	return n.object != nil && len(n.wrappers) == 0 && n.rules == nil && n.enum == nil && n.method == nil &&
		n.dynamic == nil && n.holder == nil && !n.library.needed
}

func (n *node) hasWork() bool {
	if n.rules != nil || n.enum != nil || n.method != nil || n.library.checksStruct {
		return true
	}
	if n.dynamic.hasWork() || ifLive(n.keys) != nil || ifLive(n.elem) != nil || ifLive(n.held) != nil {
		return true
	}
	return n.object != nil && slices.ContainsFunc(n.object.all, field.live)
}

func (f field) live() bool { return ifLive(f.node) != nil }

func ifLive(n *node) *node {
	if n == nil || !n.live {
		return nil
	}
	return n
}

// leadsToLibrary reports whether a field or an element of n needs the user's validator.
func (n *node) leadsToLibrary() bool {
	needs := func(n *node) bool { return n != nil && n.library.needed }
	return needs(n.elem) || (n.object != nil && slices.ContainsFunc(n.object.all, func(f field) bool { return needs(f.node) }))
}
