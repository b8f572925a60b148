package argresolve

import (
	"reflect"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/tags"
	"github.com/mvc/mvc/web"
)

// ErrorCodes returns what start-up knows of the codes of the routes' field errors. A handler
// that binds input may reject it with any code, whose keys are "code" and "code.field".
func (c *Compiler) ErrorCodes(routes []*plan.Route) plan.ErrorCodes {
	fields := fieldNames{names: map[string]bool{}, seen: map[reflect.Type]bool{}}
	binds := false
	for _, r := range routes {
		if r.Compiled == nil {
			continue
		}
		for _, a := range r.Compiled.Arguments {
			switch {
			case a.Source == plan.FromFields || a.Source == plan.FromBody:
				fields.add(a.Type)
				binds = true
			case a.Type == reflect.TypeFor[*web.Exchange](): // it may call Bind
				binds = true
			}
		}
	}
	mayBeOwn := func(key string) bool {
		dot := strings.LastIndexByte(key, '.')
		field, _, _ := strings.Cut(key[dot+1:], "[")
		return binds && (dot < 0 || fields.names[field])
	}
	return plan.ErrorCodes{IsKnown: c.Rules().IsCode, MayBeOwn: mayBeOwn}
}

// namingTags are the tags that can give a field its name in a request.
var namingTags = slices.Concat(tags.Sources, []string{"json", "xml"})

// fieldNames collects all that a field error may call the fields of some types, at any depth.
type fieldNames struct {
	names map[string]bool
	seen  map[reflect.Type]bool
}

func (f fieldNames) add(t reflect.Type) {
	if f.seen[t] {
		return
	}
	f.seen[t] = true
	switch t.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Array, reflect.Map:
		f.add(t.Elem())
	case reflect.Struct:
		for field := range t.Fields() {
			f.names[field.Name] = true
			for _, tag := range namingTags {
				if name, _, _ := strings.Cut(field.Tag.Get(tag), ","); name != "" {
					f.names[name] = true
				}
			}
			f.add(field.Type)
		}
	}
}
