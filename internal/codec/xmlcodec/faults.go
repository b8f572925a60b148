package xmlcodec

import (
	"cmp"
	"encoding/xml"
	"reflect"
	"strconv"
	"strings"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/codec/xmlvalue"
	"github.com/mvc/mvc/web"
)

const source = "body"

// faults collects field errors, each at the path that is current.
type faults struct {
	strict bool
	limit  int
	path   []step
	errors []web.FieldError
}

// step is a name, an index, or neither for an element's own text.
type step struct {
	name    string
	index   int
	indexed bool
}

func (f *faults) pushName(name string) { f.path = append(f.path, step{name: name}) }
func (f *faults) pushIndex(i int)      { f.path = append(f.path, step{index: i, indexed: true}) }
func (f *faults) pop()                 { f.path = f.path[:len(f.path)-1] }

// spell writes the path as in items[2].qty.
func (f *faults) spell() string {
	var b strings.Builder
	for _, s := range f.path {
		switch {
		case s.indexed:
			b.WriteString("[" + strconv.Itoa(s.index) + "]")
		case s.name != "" && b.Len() > 0:
			b.WriteString("." + s.name)
		default:
			b.WriteString(s.name)
		}
	}
	return b.String()
}

// wrongType reports a value that is no t. An empty message is the usual one.
func (f *faults) wrongType(t reflect.Type, message string) {
	if len(f.errors) < f.limit {
		e := binding.TypeError(source, f.spell(), t)
		e.Message = cmp.Or(message, e.Message)
		f.errors = append(f.errors, e)
	}
}

// unknown reports an element or attribute that has no field, on a strict route.
func (f *faults) unknown(name xml.Name) {
	if f.strict && len(f.errors) < f.limit {
		f.pushName(name.Local)
		f.errors = append(f.errors, binding.UnknownKeyError(source, f.spell()))
		f.pop()
	}
}

// unknownAttrs reports attributes, apart from those that are XML's own machinery.
func (f *faults) unknownAttrs(attrs ...xml.Attr) {
	for _, a := range attrs {
		if _, declares := declaredPrefix(a); !declares && !xmlvalue.IsSchemaInstance(a.Name) {
			f.unknown(a.Name)
		}
	}
}

func (f *faults) result() error {
	if len(f.errors) == 0 {
		return nil
	}
	return &web.BindError{Errors: f.errors}
}
