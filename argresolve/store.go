package argresolve

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/internal/input/urlencoded"
	"github.com/mvc/mvc/internal/optional"
)

// conversionError is why text could not be stored.
type conversionError struct {
	message string
	cause   error // may come from a user's conversion, and then may carry a status
}

// failureOf returns the conversionError for an error of s.
func failureOf(s *scalar.Type, cause error) *conversionError {
	if refused, ok := cause.(*declared.ParseError); ok { //nolint:errorlint // never wrapped
		return &conversionError{scalar.NotValid, refused.Err} // the text had the form that s.Message asks for
	}
	return &conversionError{s.Message, cause}
}

// store converts the values of one key, which are not blank, into dst, whose plan is
// flat.
func (b *binder) store(f *binding.Field, p *binding.Plan, values []string, dst reflect.Value) *conversionError {
	switch p.Kind {
	case binding.ScalarKind:
		if p.Type != fileType && f.In == inForm && strings.HasPrefix(values[0], urlencoded.UploadPlaceholder) {
			return b.notText(values[0])
		}
		if p.Localized && !b.inDefault {
			return b.storeLocalized(p, values[0], dst)
		}
		if err := p.Scalar.Parse(scalarRequest{b.frame}, values[0], dst); err != nil {
			return b.explainFailure(p, err)
		}
		return nil
	case binding.ListKind:
		return b.storeList(f, p, values, dst)
	default:
		if p.Kind == binding.OptionalKind && p.Elem.Kind == binding.ScalarKind { // in place: a failed Parse changes nothing
			value, state := optional.Open(dst)
			failure := b.store(f, p.Elem, values, value)
			if failure == nil {
				*state = optional.Set
			}
			return failure
		}
		// The value is built apart, so that a failure leaves no pointer to a zero.
		fresh := reflect.New(p.Elem.Type)
		failure := b.store(f, p.Elem, values, fresh.Elem())
		switch {
		case failure != nil:
		case p.Kind == binding.PointerKind:
			dst.Set(fresh)
		default:
			enter(p, dst).Set(fresh.Elem())
		}
		return failure
	}
}

// storeList stores a list of scalars. A blank item keeps its position as a zero, so
// that parallel lists stay aligned.
func (b *binder) storeList(f *binding.Field, p *binding.Plan, values []string, dst reflect.Value) *conversionError {
	items := values
	if f.Split != "" {
		items = make([]string, 0, fewFields)
		for _, value := range values {
			if strings.TrimSpace(value) == "" {
				continue
			}
			if len(items)+strings.Count(value, f.Split) >= b.limits.FormKeys {
				return b.tooManyItems()
			}
			for item := range strings.SplitSeq(value, f.Split) {
				items = append(items, strings.TrimSpace(item))
			}
		}
	}
	if f.In == inHeader && f.Split == "" && !p.Elem.Core().Scalar.KeepsBlank && slices.ContainsFunc(values, hasComma) {
		items = b.headerItems(p.Elem, values)
		if len(items) > b.limits.FormKeys {
			return b.tooManyItems()
		}
	}
	if p.Elem.Type == fileType { // a file input that was left empty must not become a nil element
		items = withoutBlanks(items)
	}
	if !b.spend(int64(len(items)) * p.Elem.Size()) {
		return nil
	}
	// Growing dst itself saves an allocation. A list that is there already, in a
	// loaded struct, must survive a failure, so its replacement is built apart.
	list := dst
	if dst.IsNil() && len(items) > 0 {
		list.Grow(len(items))
		list.SetLen(len(items))
	} else {
		list = reflect.MakeSlice(p.Type, len(items), len(items))
	}
	for i := range items {
		if item := items[i : i+1]; !f.IsBlank(p.Elem, item) {
			if failure := b.store(f, p.Elem, item, list.Index(i)); failure != nil {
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

func (b *binder) tooManyItems() *conversionError {
	return &conversionError{message: fmt.Sprintf("must have at most %d items (Config.MaxFormKeys)", b.limits.FormKeys)}
}

func hasComma(text string) bool { return strings.Contains(text, ",") }

// headerItems returns the items of a header's lines, which a client or a proxy may have
// joined with commas (RFC 9110, 5.3). A line that converts as it stands, as an HTTP
// date does, is one item. It stops one item past the limit.
func (b *binder) headerItems(item *binding.Plan, lines []string) (items []string) {
	core := item.Core()
	scratch := reflect.New(core.Type).Elem()
	for _, line := range lines {
		if !hasComma(line) || core.Scalar.Parse(scalarRequest{b.frame}, line, scratch) == nil {
			items = append(items, line)
			continue
		}
		for text := range strings.SplitSeq(line, ",") {
			if len(items) > b.limits.FormKeys {
				return items
			}
			text = strings.TrimSpace(text)
			if text != "" { // RFC 9110, 5.6.1.2
				items = append(items, text)
			}
		}
	}
	return items
}

func withoutBlanks(values []string) (rest []string) {
	for _, value := range values {
		if strings.TrimSpace(value) != "" {
			rest = append(rest, value)
		}
	}
	return rest
}

// enter returns the value inside dst, a pointer or an Optional, and creates it if it
// is missing.
func enter(p *binding.Plan, dst reflect.Value) reflect.Value {
	if p.Kind == binding.OptionalKind {
		value, state := optional.Open(dst)
		*state = optional.Set
		return value
	}
	if dst.IsNil() {
		dst.Set(reflect.New(p.Elem.Type))
	}
	return dst.Elem()
}

// enterCore is enter through all the pointers and Optionals of a plan.
func enterCore(p *binding.Plan, dst reflect.Value) reflect.Value {
	for core := p.Core(); p != core; p = p.Elem {
		dst = enter(p, dst)
	}
	return dst
}
