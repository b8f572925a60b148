package viewcheck

import (
	"cmp"
	"errors"
	"fmt"
	"go/token"
	"reflect"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/reflectx"
)

// selector is a name after a dot, with the value before it, less its pointers.
type selector struct {
	receiver Value
	name     string
}

// member is what a selector means: a method, a field or a map's entry, or a mistake.
type member struct {
	method reflect.Type // its signature, without the receiver
	value  Value
	err    error
}

// selectAll follows names from v. The last of them gets the arguments.
func (w *walker) selectAll(v Value, names []string, args []argument) (Value, error) {
	last := len(names) - 1
	for _, name := range names[:last] {
		var err error
		v, err = w.selectAny(v, name, nil)
		if err != nil {
			return failed, err
		}
	}
	return w.selectAny(v, names[last], args)
}

// selectAny fails only if the name is a mistake for all that v may be.
func (w *walker) selectAny(v Value, name string, args []argument) (Value, error) {
	if v.oneOf == nil {
		return w.selectOne(v, name, args)
	}
	result := failed
	var lastErr error
	for _, each := range *v.oneOf {
		selected, err := w.selectOne(each, name, args)
		if err != nil {
			lastErr = err
			continue
		}
		result = either(result, selected)
	}
	if result.failed {
		return failed, lastErr
	}
	return result, nil
}

func (w *walker) selectOne(v Value, name string, args []argument) (Value, error) {
	if v.omittedBy != nil {
		v.isOmittedField = true
		return v, nil
	}
	v = v.indirect()
	if v.Type == nil {
		return Value{}, nil
	}
	switch m := w.member(v, name); {
	case w.mayBeAnotherDots(v, m.err):
		return Value{}, nil
	case m.err != nil:
		return failed, w.pointToRoot(m.err, name)
	case m.method != nil:
		return call(reflectx.ShortName(v.Type)+"."+name, m.method, args, passes)
	case len(args) > 0:
		return failed, notCallable("."+name, m.value, args)
	default:
		return m.value, nil
	}
}

// mayBeAnotherDots reports whether err is about a name that v, as the page's dot, lacks but another type may have.
func (w *walker) mayBeAnotherDots(v Value, err error) bool {
	inDoubt := w.Page.Doubt == MayBeReplaced || (w.Page.Doubt == MayHaveOthers && len(w.Conditions) > 0)
	if err == nil || !inDoubt || v.Type != valueOf(w.Dot, false).indirect().Type {
		return false
	}
	unknown, ok := errors.AsType[*unknownNameError](err)
	return ok && !w.isTypo(unknown.name, unknown.nearest)
}

// isTypo reports whether a name is more likely a slip for the nearest one than a word
// of its own, as is a singular or a plural of that, or a name that another page's dot has.
func (w *walker) isTypo(name, nearest string) bool {
	if nearest == "" || isPluralOf(name, nearest) || isPluralOf(nearest, name) {
		return false
	}
	return !slices.ContainsFunc(w.dots, func(t reflect.Type) bool {
		dot := valueOf(t, false).indirect()
		return dot.Type != nil && !dot.isMap() && w.member(dot, name).err == nil
	})
}

func isPluralOf(plural, singular string) bool {
	return plural == singular+"s" || plural == singular+"es" || plural == strings.TrimSuffix(singular, "y")+"ies"
}

func (w *walker) member(v Value, name string) member {
	s := selector{valueOf(v.Type, v.addressable), name}
	m, ok := w.members[s]
	if !ok {
		m = s.resolve()
		w.members[s] = m
	}
	return m
}

// methodSet returns the type whose methods a template can call on v.
func (v Value) methodSet() reflect.Type {
	if v.addressable {
		return reflect.PointerTo(v.Type)
	}
	return v.Type
}

// resolve looks as text/template does: for a method, then for a field or a key.
func (s selector) resolve() member {
	if method := reflect.Zero(s.receiver.methodSet()).MethodByName(s.name); method.IsValid() {
		return member{method: method.Type()}
	}
	switch t := s.receiver.Type; t.Kind() {
	case reflect.Map:
		if stringType.AssignableTo(t.Key()) {
			return member{value: s.receiver.element()}
		}
	case reflect.Struct:
		if field, ok := t.FieldByName(s.name); ok && field.IsExported() {
			return member{value: s.receiver.field(field.Index)}
		}
	}
	return member{err: s.explain()}
}

// field returns a field of a struct, which may be promoted through embedded pointers.
func (v Value) field(index []int) Value {
	t, addressable := v.Type, v.addressable
	for _, i := range index {
		if t.Kind() == reflect.Pointer {
			t, addressable = t.Elem(), true
		}
		t = t.Field(i).Type
	}
	return valueOf(t, addressable)
}

// unknownNameError is a name that a type does not have in any form.
type unknownNameError struct {
	name    string
	nearest string // the type's name that is near to it, or ""
	problem string
	fix     string // with its semicolon
}

func (e *unknownNameError) Error() string { return e.problem + e.fix }

// pointToRoot gives an unknown name a better fix if $ has it. That is the usual
// mistake inside range and with.
func (w *walker) pointToRoot(err error, name string) error {
	unknown, ok := errors.AsType[*unknownNameError](err)
	root := w.lookup("$").value.indirect()
	if !ok || root.Type == nil || root.Type.Kind() != reflect.Struct || w.member(root, name).err != nil {
		return err
	}
	return fmt.Errorf("%s; for that of %s, write $.%s", unknown.problem, root.typeName(), name)
}

// explain says why the name cannot be used.
func (s selector) explain() error {
	t, typeName := s.receiver.Type, s.receiver.typeName()
	if _, ok := reflect.PointerTo(t).MethodByName(s.name); ok {
		return fmt.Errorf("the method %s has a pointer receiver, but this %s is a copy; pass a pointer, or give the method a value receiver", s.name, typeName)
	}
	names := exportedNames(t)
	hint := diag.Hint(s.name, names)
	if t.Kind() == reflect.Struct {
		if _, ok := t.FieldByName(s.name); ok {
			return fmt.Errorf("the field %s of %s is not exported%s", s.name, typeName, cmp.Or(hint, "; begin its name with a capital"))
		}
		if embedded := embeddedWith(t, s.name); len(embedded) > 1 {
			fix := "give it a method that says which"
			if i := slices.IndexFunc(embedded, token.IsExported); i >= 0 {
				fix = fmt.Sprintf("say which, as in .%s.%s", embedded[i], s.name)
			}
			return fmt.Errorf("%s has %s from both %s and %s; %s", typeName, s.name, embedded[0], embedded[1], fix)
		}
	}
	nearest, _ := diag.Closest(s.name, names)
	return &unknownNameError{
		name:    s.name,
		nearest: nearest,
		problem: fmt.Sprintf("%s has no field or method %q", typeName, s.name),
		fix:     cmp.Or(hint, "; "+s.fix(names)),
	}
}

// maxListed is the number of a type's names that a message offers.
const maxListed = 12

// fix is for a name that is near to none of the type's names.
func (s selector) fix(names []string) string {
	t := s.receiver.Type
	isList := t.Kind() == reflect.Slice || t.Kind() == reflect.Array
	asksForLength := slices.Contains([]string{"len", "length", "size", "count"}, strings.ToLower(s.name))
	switch {
	case asksForLength && hasLength(t):
		return "use the function len"
	case isList:
		return "reach its items with range or index"
	case t.Kind() == reflect.Map:
		return "its keys are not plain strings, so use index"
	case t.Kind() == reflect.Func:
		return "get its result with call"
	case reflectx.IsGeneric(t, "Optional"):
		return optionalFix
	case len(names) == 0:
		return "remove ." + s.name
	case !token.IsExported(s.name):
		return "a template sees only exported names, such as " + names[0]
	case len(names) > maxListed:
		return "it has " + strings.Join(names[:maxListed], ", ") + " and more"
	default:
		return "it has " + strings.Join(names, ", ")
	}
}

const optionalFix = "test an Optional with .Present, and get its value through a method or a function of your own"

// exportedNames lists the fields of t and then the methods of a pointer to it.
func exportedNames(t reflect.Type) []string {
	var names []string
	if t.Kind() == reflect.Struct {
		for _, field := range reflect.VisibleFields(t) {
			if field.IsExported() {
				names = append(names, field.Name)
			}
		}
	}
	for method := range reflect.PointerTo(t).Methods() {
		names = append(names, method.Name)
	}
	return names
}

// embeddedWith lists the embedded fields of t that have an exported name.
func embeddedWith(t reflect.Type, name string) []string {
	var found []string
	for field := range t.Fields() {
		if field.Anonymous && slices.Contains(exportedNames(reflectx.Pointee(field.Type)), name) {
			found = append(found, field.Name)
		}
	}
	return found
}
