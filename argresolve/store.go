package argresolve

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/input/urlencoded"
	"github.com/mvc/mvc/internal/optional"
)

// conversionError is why text could not be stored.
type conversionError struct {
	message string
	cause   error // of a user's conversion, which may carry a status
}

// store converts the values of one key, which are not blank, into dst of the
// flat shape s.
func (b *binder) store(f *binding.Field, s *binding.Plan, values []string, dst reflect.Value) *conversionError {
	switch s.Kind {
	case binding.ScalarKind:
		if s.Type != fileType && f.In == inForm && strings.HasPrefix(values[0], urlencoded.UploadPlaceholder) {
			return &conversionError{message: "must be text, not a file"}
		}
		if err := s.Scalar.Parse(scalarRequest{b.frame}, values[0], dst); err != nil {
			return &conversionError{s.Scalar.Message, err}
		}
		return nil
	case binding.ListKind:
		return b.storeList(f, s, values, dst)
	default:
		if s.Kind == binding.OptionalKind && s.Elem.Kind == binding.ScalarKind { // which a misfit leaves alone
			value, state := optional.Open(dst)
			failure := b.store(f, s.Elem, values, value)
			if failure == nil {
				*state = optional.Set
			}
			return failure
		}
		// Built aside, so that a misfit leaves no pointer to a zero.
		fresh := reflect.New(s.Elem.Type)
		failure := b.store(f, s.Elem, values, fresh.Elem())
		switch {
		case failure != nil:
		case s.Kind == binding.PointerKind:
			dst.Set(fresh)
		default:
			enter(s, dst).Set(fresh.Elem())
		}
		return failure
	}
}

// storeList keeps a slot for each blank item, so that parallel lists stay aligned.
func (b *binder) storeList(f *binding.Field, s *binding.Plan, values []string, dst reflect.Value) *conversionError {
	items := values
	if f.Split != "" {
		items = make([]string, 0, fewFields)
		for _, value := range values {
			if strings.TrimSpace(value) == "" {
				continue
			}
			if len(items)+strings.Count(value, f.Split) >= b.limits.FormKeys {
				return &conversionError{message: fmt.Sprintf("must have at most %d items (Config.MaxFormKeys)", b.limits.FormKeys)}
			}
			for item := range strings.SplitSeq(value, f.Split) {
				items = append(items, strings.TrimSpace(item))
			}
		}
	}
	if s.Elem.Type == fileType { // an untouched input is no element, which would be nil
		items = withoutBlanks(items)
	}
	if !b.spend(int64(len(items)) * s.Elem.Size()) {
		return nil
	}
	// In place a list takes one allocation less. One that is loaded must survive a misfit.
	list := dst
	if dst.IsNil() && len(items) > 0 {
		list.Grow(len(items))
		list.SetLen(len(items))
	} else {
		list = reflect.MakeSlice(s.Type, len(items), len(items))
	}
	for i := range items {
		if item := items[i : i+1]; !f.IsBlank(s.Elem, item) {
			if failure := b.store(f, s.Elem, item, list.Index(i)); failure != nil {
				if list.CanAddr() {
					list.SetZero()
				}
				return failure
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
func enter(s *binding.Plan, dst reflect.Value) reflect.Value {
	if s.Kind == binding.OptionalKind {
		value, state := optional.Open(dst)
		*state = optional.Set
		return value
	}
	if dst.IsNil() {
		dst.Set(reflect.New(s.Elem.Type))
	}
	return dst.Elem()
}

// enterCore is enter down to the core of s.
func enterCore(s *binding.Plan, dst reflect.Value) reflect.Value {
	for core := s.Core(); s != core; s = s.Elem {
		dst = enter(s, dst)
	}
	return dst
}

// reset is what a marker does to an absent field: a box becomes false and a
// group of boxes empty, even behind a pointer. Anything else becomes nil, zero,
// or in an Optional null.
func reset(s *binding.Plan, dst reflect.Value) {
	dst.SetZero()
	switch core := s.Core(); {
	case core.Kind == binding.ListKind:
		enterCore(s, dst).Set(reflect.MakeSlice(core.Type, 0, 0))
	case core.Kind == binding.MapKind:
		enterCore(s, dst).Set(reflect.MakeMap(core.Type))
	case core.Type.Kind() == reflect.Bool:
		enterCore(s, dst)
	case s.Kind == binding.OptionalKind:
		_, state := optional.Open(dst)
		*state = optional.Null
	}
}
