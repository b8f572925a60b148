package component

import (
	"errors"
	"fmt"
	"go/token"
	"reflect"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/opaque"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/internal/tags"
	"github.com/mvc/mvc/web"
)

// Declaration is a blank field that names a method: a route, an exception
// handler or a model attribute.
type Declaration struct {
	Kind string // as users write it: mvc.Get
	// HTTPMethod is that of a route's type, or "" for mvc.Route.
	HTTPMethod string
	Tags       tags.Set
	Site       diag.Site
	// Struct names the struct that has the field, which may be an embedded one.
	Struct string
	Report diag.Reporter
	// Broken says that the tag could not be read.
	Broken bool
	// Compiled is the method of an exception handler or a model attribute.
	Compiled *plan.Method

	name   string
	method reflect.Method
}

// HandlerMethod describes the declared method, with all the tags that hold for
// it. It is nil if there is no such method, which has been reported.
func (d *Declaration) HandlerMethod(all tags.Set) *web.HandlerMethod {
	if !d.method.Func.IsValid() {
		return nil
	}
	return (*web.HandlerMethod)(opaque.NewMethod(d.name, d.method, all))
}

// RefuseTagsBut reports the declaration's tags that are not among those allowed.
func (d *Declaration) RefuseTagsBut(allowed []string) {
	for _, pair := range d.Tags {
		if !slices.Contains(allowed, pair.Key) {
			d.Report.Addf("%s does not take the tag %s%s", d.Kind, pair.Key, Alternatives(pair.Key, allowed))
		}
	}
}

// declare adds the declaration that a field of type kind makes, and looks up its method.
func (s *scanner) declare(field reflect.StructField, kind reflect.Type) {
	set, err := tags.ParseFilled(string(field.Tag))
	d := Declaration{Kind: reflectx.TypeName(kind), HTTPMethod: routeMethods[kind], Tags: set, Broken: err != nil}
	field.Type = kind
	d.Site = s.Site
	d.Struct = reflectx.ShortName(s.inside[len(s.inside)-1])
	d.Report = s.Report.In("%s", formatField(field))
	name := set.Get("handler")
	if method, ok := s.Type.MethodByName(name); ok {
		d.Site = diag.Method(s.Type, name)
		d.Report = s.mistakes.At(d.Site)
		d.name = d.Site.Name
		d.method = method
	} else if err == nil {
		s.explainMissing(d, name)
	}
	d.Report.Check(err)
	d.Report.Check(CheckBlank(d.Kind, field.Name))
	switch kind {
	case exceptionHandler:
		s.Catches = append(s.Catches, d)
	case attribute:
		s.Attributes = append(s.Attributes, d)
	default:
		s.Routes = append(s.Routes, d)
	}
}

func (s *scanner) explainMissing(d Declaration, name string) {
	var methods []string
	for method := range s.Type.Methods() {
		methods = append(methods, method.Name)
	}
	owner := reflectx.ShortName(s.Type)
	if rivals := reflectx.Rivals(s.Type, name); rivals != nil {
		d.Report.Check(Ambiguous(name, rivals))
	} else if _, onPointer := reflect.PointerTo(s.Type).MethodByName(name); !onPointer {
		d.Report.Check(MissingMethod(owner, name, methods))
	} else if d.Kind == reflectx.TypeName(exceptionHandler) || d.Kind == reflectx.TypeName(attribute) {
		// For a route, checkMarkers reports that the controller must be a pointer.
		d.Report.Addf("%s has a pointer receiver, but a value was passed; pass &%s{…}", name, owner)
	}
}

// MissingMethod is the mistake of a handler tag whose name is not among the
// exported methods of the type owner.
func MissingMethod(owner, name string, methods []string) error {
	switch _, similar := diag.Closest(name, methods); {
	case name == "":
		return errors.New(`it names no method; add the tag handler:"…"`)
	case token.IsIdentifier(name) && !token.IsExported(name) && !similar:
		return fmt.Errorf("%q is not exported, so it cannot be called; name the method %s", name, strings.ToUpper(name[:1])+name[1:])
	case len(methods) == 0:
		return fmt.Errorf("%s has no method %q, nor any other that is exported; write it", owner, name)
	default:
		return fmt.Errorf("%s has no method %q%s", owner, name, Alternatives(name, methods))
	}
}

// CheckBlank refuses a declaration, such as a mvc.Get, whose field has a name.
func CheckBlank(kind, field string) error {
	if field == "_" {
		return nil
	}
	return fmt.Errorf("%s is declared as the field %s; make it a blank field: _ %[1]s", kind, field)
}
