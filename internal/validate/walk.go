package validate

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

// run is the state of one Check.
type run struct {
	engine  *Engine
	options *Options
	request Request // nil outside a request
	errs    []web.FieldError
	err     error

	// bindErrs are the errors of binding. partial is set while some of them lie
	// inside the current value.
	bindErrs []web.FieldError
	partial  bool
	unset    []Unset

	// keepsChanges is set if user code may change the value.
	keepsChanges bool
	// libraryWalk is the walk of the user's validator that the current value lies in, if any.
	libraryWalk *libraryWalk

	path    []segment
	trail   []visited
	scratch binding.Path
}

func (r *run) stopped() bool {
	return r.err != nil || (r.options.MaxErrors > 0 && len(r.errs) >= r.options.MaxErrors)
}

// enter checks the value one segment further down, unless binding failed there.
func (r *run) enter(at segment, n *node, s subject) {
	if r.stopped() {
		return
	}
	r.path = append(r.path, at)
	if !r.partial {
		r.visit(n, s)
	} else if failed, partial := r.binding(); !failed {
		// A value with a binding error inside it counts as sent, even if it is still zero.
		s.sent = partial && at.kind != flat
		s.pointed = s.sent
		r.partial = partial
		r.visit(n, s)
		r.partial = true
	}
	last := len(r.path) - 1
	r.path[last].key = reflect.Value{} // a pooled run must not keep a request's data
	r.path = r.path[:last]
}

// visit checks a value's rules, then what is in it, then its Validate method.
// Each stage runs only if those before it passed.
func (r *run) visit(n *node, s subject) {
	var address uintptr
	if len(n.wrappers) > 0 {
		s, address = n.wrappers.open(s)
	}
	value := s.v
	if n.enum != nil && value.IsValid() && !n.enum.holds(s) {
		r.reject(&n.enum.failure)
		return
	}
	if n.dynamic != nil && value.IsValid() {
		s = r.engine.content(s)
	}
	if n.rules != nil && (n.dynamic == nil || !s.v.IsValid()) {
		broken, more := n.rules(r, s)
		if broken != nil {
			r.reject(broken)
		}
		if !more {
			return
		}
	}
	if !s.v.IsValid() || (len(r.unset) > 0 && slices.Contains(r.unset, Unset{r.source(), r.here()})) {
		return
	}
	before := len(r.errs)
	if n.hasParts() && !n.holder.isNull(value) {
		r.descend(n, s, value, address)
	}
	if n.method != nil && len(r.errs) == before && !r.partial && r.err == nil {
		r.call(n, value)
	}
}

func (r *run) reject(f *failure) {
	at := r.path[len(r.path)-1]
	name, message := r.here(), f.message
	switch {
	case at.kind == flat && at.field != nil:
		name = binding.JoinPath(name, at.field.goName)
	case at.kind == key:
		message = "key " + message
	}
	r.add(web.FieldError{In: at.in, Field: name, Code: cmp.Or(f.alias, f.code), Param: f.param, Message: message})
}

// visited identifies a value that was reached through a pointer, a slice or a
// map, to detect cycles.
type visited struct {
	node    *node
	address uintptr
	length  int
}

// descend checks what is in s. outer is the interface that s is the content of, if it is in one.
func (r *run) descend(n *node, s subject, outer reflect.Value, address uintptr) {
	mark := visited{node: n, address: address}
	if k := n.typ.Kind(); n.dynamic == nil && (k == reflect.Slice || k == reflect.Map) {
		mark.address = s.v.Pointer()
		mark.length = s.v.Len()
	}
	depth := len(r.trail)
	if mark.address != 0 {
		// A walk that never ends repeats itself, so sooner or later it stands
		// where it stood at half the depth (Floyd's cycle finding).
		if depth > 0 && r.trail[depth/2] == mark {
			r.err = fmt.Errorf("validating %s: %w", reflectx.TypeName(n.typ), errCycle)
			return
		}
		r.trail = append(r.trail, mark)
	}
	switch {
	case n.dynamic != nil:
		r.visitDynamic(n.dynamic, s, outer)
	case n.library.walks && n.library.needed && (n.object != nil || n.library.checksStruct):
		r.fieldsWithLibrary(n, s.v)
	case n.held != nil:
		r.visitHeld(n, s)
	case n.object != nil:
		r.fields(n.object, s.v)
	case s.v.Kind() == reflect.Map:
		r.entries(n, s)
	case n.elem != nil:
		at := segment{kind: index, in: r.source()}
		if n.elem.isBareStruct() && !r.partial && len(r.unset) == 0 {
			r.rows(at, n.elem, s.v)
			break
		}
		for ; at.index < s.v.Len() && !r.stopped(); at.index++ {
			if elem := s.v.Index(at.index); r.partial || !n.elem.fast.passes(elem) {
				r.enter(at, n.elem, subject{v: elem, parent: s.parent})
			}
		}
	}
	r.trail = r.trail[:depth]
}

// rows checks a list of bare structs, which need nothing of enter but a place on the path.
func (r *run) rows(at segment, row *node, list reflect.Value) {
	last := len(r.path)
	r.path = append(r.path, at)
	for i := 0; i < list.Len() && !r.stopped(); i++ {
		if v := list.Index(i); !row.fast.passes(v) {
			r.path[last].index = i
			r.fields(row.object, v)
		}
	}
	r.path = r.path[:last]
}

// fields is the hot loop. Most fields are leaves, which need no place on the
// path unless they fail.
func (r *run) fields(o *object, v reflect.Value) {
	for i := 0; i < len(o.fields) && !r.stopped(); i++ {
		f := &o.fields[i]
		n, value := f.node, v.Field(f.index)
		var broken *failure
		switch {
		case !r.partial && n.fast != nil && n.fast.passes(value):
		case r.partial || !n.leaf:
			r.enter(f.segment(), n, subject{v: value, parent: v})
		case n.beforeOwn.reachesOwn(value):
			if last := &n.clauses[len(n.clauses)-1]; !last.holds(subject{v: value}) {
				broken = &last.failure
			}
		default:
			broken, _ = n.rules(r, subject{v: value, parent: v})
		}
		if broken != nil {
			r.path = append(r.path, f.segment())
			r.reject(broken)
			r.path = r.path[:len(r.path)-1]
		}
	}
}

// entries checks a map in the order of its keys. It copies them and the values
// into two slices, since taking them one by one allocates for each.
func (r *run) entries(n *node, s subject) {
	size := s.v.Len()
	if size == 0 {
		return
	}
	keys := reflect.MakeSlice(reflect.SliceOf(n.typ.Key()), size, size)
	values := reflect.MakeSlice(reflect.SliceOf(n.typ.Elem()), size, size)
	order := make([]int, 0, size)
	for it := s.v.MapRange(); it.Next(); {
		i := len(order)
		keys.Index(i).SetIterKey(it)
		values.Index(i).SetIterValue(it)
		order = append(order, i)
	}
	slices.SortFunc(order, func(a, b int) int { return compareKeys(keys.Index(a), keys.Index(b)) })

	in := r.source()
	for _, i := range order {
		before := len(r.errs)
		if n.keys != nil {
			r.enter(segment{kind: key, in: in, key: keys.Index(i)}, n.keys, subject{v: keys.Index(i), parent: s.parent})
		}
		if n.elem != nil && len(r.errs) == before {
			r.enter(segment{kind: entry, in: in, key: keys.Index(i)}, n.elem, subject{v: values.Index(i), parent: s.parent})
		}
	}
}

func compareKeys(a, b reflect.Value) int {
	switch {
	case a.Kind() == reflect.String:
		return strings.Compare(a.String(), b.String())
	case a.CanInt():
		return cmp.Compare(a.Int(), b.Int())
	case a.CanUint():
		return cmp.Compare(a.Uint(), b.Uint())
	case a.CanFloat():
		return cmp.Compare(a.Float(), b.Float())
	default:
		return strings.Compare(keyText(a), keyText(b))
	}
}
