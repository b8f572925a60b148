package reflectx

import (
	"reflect"
	"regexp"
	"strconv"
	"strings"
)

const (
	// Module is the import path of package mvc.
	Module = "github.com/mvc/mvc"
	// Web is that of the package whose types users know as mvc's.
	Web = Module + "/web"
)

var (
	importPath  = regexp.MustCompile(`(?:[\w.~%-]+/)*?([\w~%-]+)(?:/v\d+)?\.([\pL\pN_]+)(·\d+)?([,\])\[ ;]|$)`)
	sourceForms = strings.NewReplacer(Web+".", "mvc.", "interface {}", "any", "[]uint8", "[]byte", ", ", ", ", ",", ", ")
)

// TypeName formats t as a user would write it, with package web's types as mvc's.
func TypeName(t reflect.Type) string {
	if t == nil {
		return "nil"
	}
	if t.Name() != "" {
		return named(t)
	}
	switch t.Kind() {
	case reflect.Pointer:
		return "*" + TypeName(t.Elem())
	case reflect.Slice:
		if t.Elem() == reflect.TypeFor[byte]() {
			return "[]byte"
		}
		return "[]" + TypeName(t.Elem())
	case reflect.Array:
		return "[" + strconv.Itoa(t.Len()) + "]" + TypeName(t.Elem())
	case reflect.Map:
		return "map[" + TypeName(t.Key()) + "]" + TypeName(t.Elem())
	case reflect.Chan:
		return t.ChanDir().String() + " " + TypeName(t.Elem())
	case reflect.Func:
		return "func" + Signature(t, 0)
	case reflect.Struct:
		if t.NumField() > 0 {
			return "struct{…}"
		}
		return "struct{}"
	default:
		return strings.ReplaceAll(t.String(), "interface {}", "any")
	}
}

// ShortName is the name of t, or of what it points to, without its package.
func ShortName(t reflect.Type) string {
	for t.Kind() == reflect.Pointer && t.Name() == "" {
		t = t.Elem()
	}
	if t.PkgPath() == "" {
		return TypeName(t)
	}
	_, name, _ := strings.Cut(TypeName(t), ".")
	return name
}

// Signature formats the parameters and results of the function type t, leaving
// out the first skip parameters.
func Signature(t reflect.Type, skip int) string {
	var in []string
	for i := skip; i < t.NumIn(); i++ {
		in = append(in, TypeName(t.In(i)))
	}
	if t.IsVariadic() && len(in) > 0 {
		in[len(in)-1] = "..." + TypeName(t.In(t.NumIn()-1).Elem())
	}
	return strings.TrimSpace("(" + strings.Join(in, ", ") + ") " + results(t))
}

// results formats the results of the function type t.
func results(t reflect.Type) string {
	var out []string
	for result := range t.Outs() {
		out = append(out, TypeName(result))
	}
	if len(out) > 1 {
		return "(" + strings.Join(out, ", ") + ")"
	}
	return strings.Join(out, "")
}

// IsGeneric reports whether t is an instance of the generic type web.<name>.
func IsGeneric(t reflect.Type, name string) bool {
	return t.PkgPath() == Web && strings.HasPrefix(t.Name(), name+"[")
}

// named shortens the import paths that reflect leaves in type arguments.
func named(t reflect.Type) string {
	name, args, generic := strings.Cut(t.String(), "[")
	if t.PkgPath() == Web {
		name = "mvc." + strings.TrimPrefix(name, "web.")
	}
	if !generic {
		return name
	}
	return name + "[" + importPath.ReplaceAllString(sourceForms.Replace(args), "$1.$2$4")
}

// NameOf names a component in the log.
func NameOf(v any) string { return ShortName(reflect.TypeOf(v)) }
