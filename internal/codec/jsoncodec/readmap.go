package jsoncodec

import "reflect"

// entries reads an object into the map v.
func (r *reader) entries(plan *decodePlan, v reflect.Value) {
	if m, ok := reflect.TypeAssert[map[string]string](v); ok && !r.converter.wiresBuiltIns {
		v.Set(reflect.ValueOf(readEntries(r, m, func(r *reader) string { return r.stringOr(plan.elem) })))
		return
	}
	if m, ok := reflect.TypeAssert[map[string]any](v); ok && plan.key.kind == stringKind {
		v.Set(reflect.ValueOf(readEntries(r, m, (*reader).untyped)))
		return
	}
	if v.IsNil() {
		v.Set(reflect.MakeMap(plan.typ))
	}
	var key, elem reflect.Value
	for r.nextKey() {
		// A method may keep its receiver, so only plain values share a variable.
		key = zeroed(plan.key, key)
		elem = zeroed(plan.elem, elem)
		mark := len(r.errors)
		name, ok := r.mapKey(plan.key, key)
		if ok {
			r.value(plan.elem, elem)
			v.SetMapIndex(key, elem)
		} else {
			r.skip()
		}
		r.underKey(mark, name)
	}
}

// readEntries fills the commonest maps without reflection, and returns m. If that is nil,
// it is made once the first entries have been read, so a small map never grows.
func readEntries[V any](r *reader, m map[string]V, read func(*reader) V) map[string]V {
	var few [fewEntries]entry[V]
	for more := r.nextKey(); more || m == nil; {
		n := 0
		for ; more && n < len(few); n++ {
			key := r.readString()
			mark := len(r.errors)
			r.skipColon()
			few[n] = entry[V]{key, read(r)}
			if len(r.errors) > mark {
				r.underKey(mark, []byte(key))
			}
			more = r.nextKey()
		}
		if m == nil {
			m = make(map[string]V, n)
		}
		for _, e := range few[:n] {
			m[e.name] = e.value
		}
	}
	return m
}

// zeroed returns a zero variable of the plan's type. It reuses used, unless user code
// may have kept a pointer into that.
func zeroed(plan *decodePlan, used reflect.Value) reflect.Value {
	switch plan.kind {
	case jsonMethodKind, textMethodKind, codecKind, optionalKind, nullableKind, arrayKind, structKind:
	default:
		if used.IsValid() && !plan.handedOver {
			used.SetZero()
			return used
		}
	}
	return reflect.New(plan.typ).Elem()
}

// mapKey reads a key and its colon into v.
func (r *reader) mapKey(plan *decodePlan, v reflect.Value) (name []byte, ok bool) {
	start := r.pos
	name = r.readKey()
	switch plan.kind {
	case stringKind:
		v.SetString(string(name))
		return name, true
	case wireKind:
		return name, r.wireKey(plan, v, name)
	case intKind, uintKind:
		ok = setNumber(plan, v, name)
	default:
		end := r.pos
		r.pos = start
		ok = r.scalar(plan, v, '"')
		r.pos = end
	}
	if !ok {
		r.mismatch(plan)
	}
	return name, ok
}
