package argresolve

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/mvc/mvc/internal/input/urlencoded"
	"github.com/mvc/mvc/internal/optional"
)

// misfit is why text could not be stored.
type misfit struct {
	message string
	cause   error // of a user's conversion, which may carry a status
}

// blank reports whether the values of a key count as absent for s: a blank is
// absent, except as a string or as the empty list of a field that splits.
func (f *field) blank(s *shape, values []string) bool {
	if s = s.core(); s.kind == listShape {
		if len(values) > 1 || f.split != "" {
			return false
		}
		s = s.elem.core()
	}
	return !s.scalar.KeepsBlank && strings.TrimSpace(values[0]) == ""
}

// store converts the values of one key, which are not blank, into dst of the
// flat shape s.
func (b *binder) store(f *field, s *shape, values []string, dst reflect.Value) *misfit {
	switch s.kind {
	case scalarShape:
		if s.typ != fileType && f.in == inForm && strings.HasPrefix(values[0], urlencoded.Ticket) {
			return &misfit{message: "must be text, not a file"}
		}
		if err := s.scalar.Parse(scalarRequest{b.frame}, values[0], dst); err != nil {
			return &misfit{s.scalar.Message, err}
		}
		return nil
	case listShape:
		return b.storeList(f, s, values, dst)
	default:
		if s.kind == optionalShape && s.elem.kind == scalarShape { // which a misfit leaves alone
			value, state := optional.Open(dst)
			bad := b.store(f, s.elem, values, value)
			if bad == nil {
				*state = optional.Set
			}
			return bad
		}
		// Built aside, so that a misfit leaves no pointer to a zero.
		fresh := reflect.New(s.elem.typ)
		bad := b.store(f, s.elem, values, fresh.Elem())
		switch {
		case bad != nil:
		case s.kind == pointerShape:
			dst.Set(fresh)
		default:
			enter(s, dst).Set(fresh.Elem())
		}
		return bad
	}
}

// storeList keeps a slot for each blank item, so that parallel lists stay aligned.
func (b *binder) storeList(f *field, s *shape, values []string, dst reflect.Value) *misfit {
	items := values
	if f.split != "" {
		items = make([]string, 0, fewFields)
		for _, value := range values {
			if strings.TrimSpace(value) == "" {
				continue
			}
			if len(items)+strings.Count(value, f.split) >= b.limits.FormKeys {
				return &misfit{message: fmt.Sprintf("must have at most %d items (Config.MaxFormKeys)", b.limits.FormKeys)}
			}
			for item := range strings.SplitSeq(value, f.split) {
				items = append(items, strings.TrimSpace(item))
			}
		}
	}
	if s.elem.typ == fileType { // an untouched input is no element, which would be nil
		items = withoutBlanks(items)
	}
	if !b.spend(int64(len(items)) * s.elem.size()) {
		return nil
	}
	// In place a list takes one allocation less. One that is loaded must survive a misfit.
	list := dst
	if dst.IsNil() && len(items) > 0 {
		list.Grow(len(items))
		list.SetLen(len(items))
	} else {
		list = reflect.MakeSlice(s.typ, len(items), len(items))
	}
	for i := range items {
		if item := items[i : i+1]; !f.blank(s.elem, item) {
			if bad := b.store(f, s.elem, item, list.Index(i)); bad != nil {
				if list.CanAddr() {
					list.SetZero()
				}
				return bad
			}
		}
	}
	dst.Set(list)
	return nil
}

func withoutBlanks(values []string) (rest []string) {
	for _, value := range values {
		if strings.TrimSpace(value) != "" {
			rest = append(rest, value)
		}
	}
	return rest
}

// enter returns the value inside dst, a pointer or an Optional, making it if
// it is missing.
func enter(s *shape, dst reflect.Value) reflect.Value {
	if s.kind == optionalShape {
		value, state := optional.Open(dst)
		*state = optional.Set
		return value
	}
	if dst.IsNil() {
		dst.Set(reflect.New(s.elem.typ))
	}
	return dst.Elem()
}

// enterCore is enter down to the core of s.
func enterCore(s *shape, dst reflect.Value) reflect.Value {
	for core := s.core(); s != core; s = s.elem {
		dst = enter(s, dst)
	}
	return dst
}

// reset is what a marker does to an absent field: a box becomes false and a
// group of boxes empty, even behind a pointer. Anything else becomes nil, zero,
// or in an Optional null.
func reset(s *shape, dst reflect.Value) {
	dst.SetZero()
	switch core := s.core(); {
	case core.kind == listShape:
		enterCore(s, dst).Set(reflect.MakeSlice(core.typ, 0, 0))
	case core.kind == mapShape:
		enterCore(s, dst).Set(reflect.MakeMap(core.typ))
	case core.typ.Kind() == reflect.Bool:
		enterCore(s, dst)
	case s.kind == optionalShape:
		_, state := optional.Open(dst)
		*state = optional.Null
	}
}
