package mvc

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/component/handlerrules"
	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/optional"
	"github.com/mvc/mvc/internal/reflectx"
)

// Enum declares all the values of the named type T. They travel as T does without
// the declaration. Any other value is a field error with the code "oneof", in every
// source and at any depth. The zero value, unless it is listed, passes only in a plain
// field that is not required, where it stands for "not sent".
//
//	mvc.Enum[Status]("draft", "open", "paid")
//
// The OpenAPI document gets a named schema with the values, and a form's
// (field "status").Options lists their texts.
//
// The check needs no tag and no dive, comes before the field's rules, and is not turned
// off by validate:"-". Its error's param lists the values as a client writes them. An
// error of T's own unmarshaler keeps the code "type". An array that is all zero passes as
// a plain field does. Responses, and fields that no request fills, are not checked.
func Enum[T comparable](values ...T) Component {
	t := reflect.TypeFor[T]()
	d := &component.TypeDeclaration{Origin: component.Origin{Site: diag.Caller(generic[T]("mvc.Enum")), Serves: t}}
	d.Err = declaredOf(t).CheckEnum(len(values) > 0)
	if d.Err != nil {
		return d
	}
	listed := map[T]bool{}
	mayPanic := holdsInterface(t) // as a key, if the interface holds a slice or a map
	d.Enum = &declared.Enum{Type: t, Has: func(v reflect.Value) bool {
		value, _ := reflect.TypeAssert[T](v)
		return (!mayPanic || v.Comparable()) && listed[value]
	}}
	for i, value := range values {
		v := reflect.ValueOf(value)
		if !v.Comparable() || !v.Equal(v) {
			d.Refuse("value %d does not equal itself, so nothing would match it; remove it", i+1)
			continue
		}
		if listed[value] {
			d.Refuse("%w", handlerrules.ListedTwice(i, fmt.Sprint(value)))
		}
		listed[value] = true
		d.Enum.Values = append(d.Enum.Values, v)
	}
	return d
}

// holdsInterface reports whether an interface is a part of t's own memory.
func holdsInterface(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Array:
		return holdsInterface(t.Elem())
	case reflect.Struct:
		return slices.ContainsFunc(slices.Collect(t.Fields()), func(f reflect.StructField) bool { return holdsInterface(f.Type) })
	default:
		return t.Kind() == reflect.Interface
	}
}

// OneOfCase is one type of a [OneOf]. [Case] makes it.
type OneOfCase struct{ declared declared.Case }

// Case says that the JSON object of a [OneOf] is a T if its key has the given value.
// T is a struct, or a pointer to one.
func Case[T any](value string) OneOfCase {
	return OneOfCase{declared.Case{Name: value, Type: reflect.TypeFor[T]()}}
}

// OneOf declares the interface T as a union in JSON: an object whose member key says
// which of the cases it is. A body may have the key anywhere in the object, and a
// response has it first. Defaults, strict and rules hold inside a case.
//
//	mvc.OneOf[Payment]("kind", mvc.Case[Card]("card"), mvc.Case[*Bank]("bank"))
//
// A missing key is a field error with the code "required", and a value that is no
// case one with the code "oneof". Nil is null. Writing a type that is no case fails.
//
// A key that is not a string, or is sent twice with different values, has the code
// "type". A value is read as [Case] names it, a struct or a pointer, and either is
// written as that case. The key is written only where the declared type is T, so advice
// that puts a case in an any loses it. A method that returns a nil T responds with 204.
// The rule required refuses nil, and any other rule on the field must fit every case.
//
// A case's own field of the key's name must take a string. It is filled from the key, and
// what it holds is never written. A case's UnmarshalJSON gets the whole object, key
// included. Its MarshalJSON must write an object, and the key is put first in it.
func OneOf[T any](key string, cases ...OneOfCase) Component {
	t := reflect.TypeFor[T]()
	d := &component.TypeDeclaration{Origin: component.Origin{Site: diag.Caller(generic[T]("mvc.OneOf")), Serves: t}}
	d.Err = declaredOf(t).CheckUnion()
	if d.Err != nil {
		return d
	}
	d.Err = handlerrules.CheckUnionKey(key, len(cases) > 0)
	d.Union = &declared.Union{Type: t, Key: key}
	var earlier []handlerrules.Case
	for _, each := range cases {
		if each.declared.Type == nil {
			d.Refuse("a case is empty; make it with mvc.Case")
			continue
		}
		c := caseOf(each.declared, t)
		if err := c.Check(reflectx.TypeName(t), earlier); err != nil {
			d.Refuse("%w", err)
			continue
		}
		earlier = append(earlier, c)
		d.Union.Cases = append(d.Union.Cases, each.declared)
	}
	return d
}

// declaredOf describes t to the rules that mvcvet shares.
func declaredOf(t reflect.Type) handlerrules.Declared {
	return handlerrules.Declared{
		Name: reflectx.TypeName(t), IsNamed: t.PkgPath() != "",
		IsInterface: t.Kind() == reflect.Interface, IsPointer: t.Kind() == reflect.Pointer,
	}
}

// caseOf is declaredOf for a case of the interface union.
func caseOf(c declared.Case, union reflect.Type) handlerrules.Case {
	plain := reflectx.Pointee(c.Type)
	return handlerrules.Case{
		Value: c.Name, Name: reflectx.TypeName(c.Type),
		Plain: reflectx.TypeName(plain), PlainID: plain, IsStruct: plain.Kind() == reflect.Struct,
		Implements: c.Type.Implements(union), PointerImplements: reflect.PointerTo(c.Type).Implements(union),
	}
}

// WireType makes T travel as W, in every source and body and in the OpenAPI document,
// in place of T's own marshalers. W is a scalar, or a pointer to one, whose nil is null.
// A T that is a nil pointer is null too, and format does not see it.
//
//	mvc.WireType(url.Parse, (*url.URL).String) // a *url.URL travels as a string
//
// An error of parse is a field error with the code "type", unless it is from [Invalid] or
// carries a status. The rules required and omitempty ask whether the T is zero, a [Rule]
// for T gets the T, and all other rules judge its W.
//
// Conditions such as required_with also ask whether the T is zero, and a Validate method
// gets the T. A T is one value even if it is a slice, a map or a struct, so the fields
// inside it are not checked.
//
// In text, a blank is absent and parse is not called. In JSON, the declaration holds for
// a map's keys too. The options omitempty and omitzero both ask whether the T is zero, by
// its IsZero if it has one, and the option string applies if W is a number or a bool. In
// XML, null is read from xsi:nil, and is left out of a response.
func WireType[T, W any](parse func(W) (T, error), format func(T) W) Component {
	t, as := reflect.TypeFor[T](), reflect.TypeFor[W]()
	d := &component.TypeDeclaration{Origin: component.Origin{Site: diag.Caller(generic[T]("mvc.WireType")), Serves: t}}
	if parse == nil || format == nil {
		d.Refuse("a function is nil; pass both parse and format")
	}
	if elem, ok := optional.Elem(t); ok {
		d.Refuse("%w", handlerrules.WireOfOptional(reflectx.TypeName(elem)))
	}
	if sent := reflectx.Pointee(as); sent.Kind() == reflect.Pointer || scalar.For(sent) == nil {
		d.Refuse("%w", handlerrules.WireIsNoScalar(reflectx.TypeName(as)))
	}
	d.Wire = &declared.Wire{Type: t, As: as}
	d.Wire.Parse = func(wire, dst reflect.Value) error {
		sent, _ := reflect.TypeAssert[W](wire)
		value, err := parse(sent)
		if reflectx.ErrorOrNil(err) != nil {
			return err
		}
		p, _ := reflect.TypeAssert[*T](dst.Addr())
		*p = value
		return nil
	}
	d.Wire.Format = func(v, wire reflect.Value) {
		value, _ := reflect.TypeAssert[T](v)
		p, _ := reflect.TypeAssert[*W](wire.Addr())
		*p = format(value)
	}
	return d
}
