// Package lossy finds the parts of a body's type that JSON or XML reads or writes
// without an error, but not as their author meant. Start-up warns of each.
package lossy

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/optional"
	"github.com/mvc/mvc/internal/reflectx"
)

// WarnOfReading reports what is lost when a request's body is read into a t. strict
// says that the route refuses unknown fields.
func (f *Format) WarnOfReading(t reflect.Type, strict bool, report diag.Reporter) {
	w := walker{Format: f, verb: "Unmarshal", strict: strict, report: report, seen: map[visit]bool{}}
	w.walk(t, true, nil)
}

// WarnOfWriting reports what is lost when a t is written as a response's body.
func (f *Format) WarnOfWriting(t reflect.Type, report diag.Reporter) {
	w := walker{Format: f, verb: "Marshal", report: report, seen: map[visit]bool{}}
	w.walk(t, f.writesByAddress, nil)
}

// walker goes through a type as its format does, and looks at each part once.
type walker struct {
	*Format
	verb   string // what the names of a type's own methods start with
	strict bool
	report diag.Reporter
	seen   map[visit]bool
}

type visit struct {
	typ         reflect.Type
	addressable bool
}

// place is the Go names of the fields that lead to a part.
type place []string

func (w *walker) reads() bool { return w.verb == "Unmarshal" }

func (w *walker) warnf(at place, format string, args ...any) {
	report := w.report
	if len(at) > 0 {
		report = report.In("field %s", strings.Join(at, "."))
	}
	report.Warnf("%s", fmt.Sprintf(format, args...))
}

func (w *walker) walk(t reflect.Type, addressable bool, at place) {
	if w.seen[visit{t, addressable}] || scalar.ListedIn(w.bodies, t) != nil || w.types.Wire(t) != nil {
		return
	}
	w.seen[visit{t, addressable}] = true
	if elem, ok := optional.Elem(t); ok {
		w.walk(elem, true, at)
		return
	}
	if union := w.types.Union(t); union != nil {
		for _, c := range union.Cases {
			w.walk(c.Type, true, at)
		}
		return
	}
	if t.Kind() == reflect.Pointer {
		w.walk(t.Elem(), true, at)
		return
	}
	if method := w.ownMethod(t, addressable); method != "" {
		w.checkMethod(t, method, at)
		return
	}
	if method := w.ownMethod(t, true); method != "" {
		w.warnf(at, "the %s of %s is not called here, as it has a pointer receiver; use a *%[2]s", method, reflectx.TypeName(t))
		return
	}
	switch t.Kind() {
	case reflect.Slice:
		w.walk(t.Elem(), true, at)
	case reflect.Array:
		w.walk(t.Elem(), addressable, at)
	case reflect.Map:
		w.walk(t.Elem(), w.reads(), at)
	case reflect.Struct:
		w.walkStruct(t, addressable, at)
	}
}

func (w *walker) walkStruct(t reflect.Type, addressable bool, at place) {
	switch {
	case isOpaque(t):
		w.warnOfOpaque(t, at)
	case w.isJSON() && departsFromProtoJSON(t):
		w.warnf(at, "%s is a protobuf message, whose JSON has other names and values than its Go fields; "+
			"register a mvc.MessageConverter that uses protojson, or use a struct of your own", reflectx.TypeName(t))
	default:
		w.warnOfEmbeddedWires(t, at, nil)
		for _, f := range w.fields(t) {
			here := append(at[:len(at):len(at)], f.Name)
			if _, err := declared.TimeLayoutOf(f); err != nil {
				w.warnf(here, "%v", err)
			}
			w.walk(f.Type, addressable || reflectx.BehindPointer(t, f.Index), here)
		}
	}
}

// ownMethod returns the name of the method by which t reads or writes itself, or "".
func (w *walker) ownMethod(t reflect.Type, addressable bool) string {
	if addressable && t.Kind() != reflect.Interface {
		t = reflect.PointerTo(t)
	}
	for _, suffix := range w.methodSuffixes {
		if t.Implements(methods[w.verb+suffix]) {
			return w.verb + suffix
		}
	}
	return ""
}
