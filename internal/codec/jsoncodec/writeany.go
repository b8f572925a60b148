package jsoncodec

import (
	"reflect"

	"github.com/mvc/mvc/internal/codec/jsonscalar"
)

// untyped writes what an interface holds.
func (w *writer) untyped(x any) error { return w.keep(w.appendUntyped(w.Buffer(), x)) }

// appendUntyped appends what an interface holds. The types that JSON is read into, and
// int, need no plan.
func (w *writer) appendUntyped(buf []byte, x any) ([]byte, error) {
	if x == nil {
		return append(buf, "null"...), nil
	}
	if !w.converter.wiresBuiltIns && !w.withCodec {
		switch value := x.(type) {
		case string:
			return jsonscalar.AppendString(buf, value), nil
		case int:
			return jsonscalar.AppendInt(buf, int64(value)), nil
		case bool:
			return appendBool(buf, value), nil
		case float64:
			return w.appendFloat(buf, value, 64)
		case map[string]any:
			return w.appendAnyObject(buf, value)
		case []any:
			return w.appendAnyList(buf, value)
		}
	}
	w.SetBuffer(buf)
	err := w.dynamic(reflect.ValueOf(x))
	return w.Buffer(), err
}

func (w *writer) appendAnyObject(buf []byte, object map[string]any) ([]byte, error) {
	if len(object) == 0 {
		return append(buf, "{}"...), nil
	}
	if err := w.cycles.enter(anyObjectType, reflect.ValueOf(object).Pointer(), len(object)); err != nil {
		return buf, err
	}
	buf, err := appendSorted(w, buf, object, (*writer).appendUntyped)
	w.cycles.leave()
	return buf, err
}

func (w *writer) appendAnyList(buf []byte, list []any) (_ []byte, err error) {
	if len(list) == 0 {
		return append(buf, "[]"...), nil
	}
	if err := w.cycles.enter(anyListType, reflect.ValueOf(&list[0]).Pointer(), len(list)); err != nil {
		return buf, err
	}
	separator := byte('[')
	for _, item := range list {
		buf, err = w.appendUntyped(append(buf, separator), item)
		if err != nil {
			return buf, err
		}
		separator = ','
	}
	w.cycles.leave()
	return append(buf, ']'), nil
}

// dynamic writes a value whose type was not known at start-up.
func (w *writer) dynamic(v reflect.Value) error {
	plan, err := w.recent.planOf(w.converter, v.Type())
	if err != nil {
		return err
	}
	w.cycles.interfaces++
	if w.cycles.interfaces > maxNesting {
		return errTooDeep
	}
	err = w.value(plan, v)
	w.cycles.interfaces--
	return err
}

// recentPlans are the plans that a writer last needed for the values of interfaces. Each
// type has one place, by its address, which is faster to find than its hash.
type recentPlans [61]*encodePlan

func (r *recentPlans) planOf(c *Converter, t reflect.Type) (_ *encodePlan, err error) {
	place := &r[reflect.ValueOf(t).Pointer()%uintptr(len(r))]
	if *place == nil || (*place).typ != t {
		*place, err = c.encodePlanOf(t)
	}
	return *place, err
}
