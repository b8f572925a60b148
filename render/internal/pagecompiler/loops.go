package pagecompiler

import (
	"cmp"
	"reflect"
	"slices"
	"text/template/parse"
)

// loop is a compiled range.
type loop struct {
	// slots are those of the element, or of the key and the element.
	slots []int
	body  statement
}

func (c *compiler) loop(n *parse.RangeNode) statement {
	defer c.leave(len(c.scope))
	over, slots := c.declaring(n.Pipe)
	l := &loop{slots, c.list(n.List)}
	otherwise := c.list(n.ElseList)
	return func(m *Machine, dot reflect.Value) flow {
		// A break in the else part ends only that; a continue is for the loop around.
		ran := l.run(m, indirect(over(m, dot)))
		if !ran && otherwise(m, dot) == continued {
			return continued
		}
		return onward
	}
}

func (l *loop) hasKey() bool { return len(l.slots) > 1 }

// turn runs the body once, and reports whether the loop goes on.
func (l *loop) turn(m *Machine, key, element reflect.Value) bool {
	if l.hasKey() {
		m.set(l.slots[0], key)
	}
	if len(l.slots) > 0 {
		m.set(l.slots[len(l.slots)-1], element)
	}
	return l.body(m, element) != broken
}

// index returns i as a key, if the loop has a use for one.
func (l *loop) index(i int) reflect.Value {
	if !l.hasKey() {
		return reflect.Value{}
	}
	return reflect.ValueOf(i)
}

// run reports whether v had any element.
func (l *loop) run(m *Machine, v reflect.Value) bool {
	switch kind := v.Kind(); {
	case kind == reflect.Slice || kind == reflect.Array:
		n := v.Len()
		for i := 0; i < v.Len(); i++ { // the body may change the length
			if !l.turn(m, l.index(i), v.Index(i)) {
				break
			}
		}
		return n > 0
	case kind == reflect.Invalid:
		return false
	case kind == reflect.Map:
		entries := sortedEntries(v)
		for _, e := range entries {
			if !l.turn(m, e.key, e.element) {
				break
			}
		}
		return len(entries) > 0
	case kind == reflect.Chan:
		return l.receive(m, v)
	case v.CanInt() || v.CanUint():
		if l.hasKey() {
			panic(m.errorf("can't use %v to iterate over more than one variable", v))
		}
		return l.iterate(m, v)
	case kind == reflect.Func && v.Type().CanSeq():
		if l.hasKey() {
			panic(m.errorf("can't use %v iterate over more than one variable", v))
		}
		return l.iterate(m, v)
	case kind == reflect.Func && v.Type().CanSeq2():
		return l.iterate(m, v)
	default:
		panic(m.errorf("range can't iterate over %v", v))
	}
}

func (l *loop) receive(m *Machine, channel reflect.Value) bool {
	if channel.IsNil() {
		return false
	}
	if channel.Type().ChanDir() == reflect.SendDir {
		panic(m.errorf("range over send-only channel %v", channel))
	}
	for i := 0; ; i++ {
		element, open := channel.Recv()
		if !open {
			return i > 0
		}
		if !l.turn(m, l.index(i), element) {
			return true
		}
	}
}

// leaving is the panic by which a break leaves an iterator. text/template also
// panics, so an iterator that ignores the result of yield still stops.
type leaving struct{}

// iterate ranges over a number or an iterator.
func (l *loop) iterate(m *Machine, v reflect.Value) (ran bool) {
	left := false
	defer func() {
		if left {
			if reason := recover(); reason != nil && reason != (leaving{}) {
				panic(reason)
			}
		}
	}()
	turn := func(key, element reflect.Value) {
		ran = true
		if !l.turn(m, key, element) {
			left = true
			panic(leaving{})
		}
	}
	if v.Type().CanSeq() {
		for element := range v.Seq() {
			turn(reflect.Value{}, element)
		}
		return ran
	}
	for key, element := range v.Seq2() {
		if !l.hasKey() {
			element = key
		}
		turn(key, element)
	}
	return ran
}

type mapEntry struct{ key, element reflect.Value }

// sortedEntries returns a map's entries in the order in which range takes them.
func sortedEntries(v reflect.Value) []mapEntry {
	var order func(a, b mapEntry) int
	switch key := reflect.Zero(v.Type().Key()); {
	case key.Kind() == reflect.String:
		order = func(a, b mapEntry) int { return cmp.Compare(a.key.String(), b.key.String()) }
	case key.CanInt():
		order = func(a, b mapEntry) int { return cmp.Compare(a.key.Int(), b.key.Int()) }
	case key.CanUint():
		order = func(a, b mapEntry) int { return cmp.Compare(a.key.Uint(), b.key.Uint()) }
	default:
		return hostedEntries(v)
	}
	entries := make([]mapEntry, 0, v.Len())
	for each := v.MapRange(); each.Next(); {
		entries = append(entries, mapEntry{each.Key(), each.Value()})
	}
	slices.SortFunc(entries, order)
	return entries
}
