package jsoncodec

import (
	"encoding/json"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

// This file reads a mvc.OneOf. The reader looks ahead for the key, and then reads the
// object as the struct of that case, of which the key is one more member.

// unionPlan is the plan for reading a mvc.OneOf.
type unionPlan struct {
	*declared.Union
	cases   []unionCase
	literal []byte // "key": as most clients write it
	// exactKey says that a key in another case is not the union's.
	exactKey bool
	// unknownCase is the error of a key whose value is no case.
	unknownCase web.FieldError
}

// unionCase is one case of a unionPlan.
type unionCase struct {
	declared.Case
	plan *decodePlan // of the struct, also if Type is a pointer
	// spare has structs to read into, from which the interface gets a copy. It is nil if
	// the interface holds the pointer, or if user code may get one into the struct.
	spare *sync.Pool
}

// KeyField returns the index of the field that stands for the key of a mvc.OneOf among
// those of a case, or -1. If none has exactly the key's name, it may differ in case.
func KeyField(fields []Field, key string) int {
	if i := slices.IndexFunc(fields, func(f Field) bool { return f.Name == key }); i >= 0 {
		return i
	}
	return slices.IndexFunc(fields, func(f Field) bool { return strings.EqualFold(f.Name, key) })
}

func (b *decodePlanner) union(u *declared.Union, place string) *unionPlan {
	plan := &unionPlan{Union: u, literal: []byte(literalOf(u.Key)), unknownCase: unknownCaseError(u)}
	for _, c := range u.Cases {
		t := reflectx.Pointee(c.Type)
		each := unionCase{Case: c, plan: b.casePlan(u, c, place+".("+reflectx.TypeName(t)+")")}
		if t == c.Type && each.plan.kind == structKind && !ExposesPointer(t) && b.converter.custom == nil {
			each.spare = &sync.Pool{New: func() any { return reflect.New(t).Interface() }}
		}
		plan.exactKey = plan.exactKey || (each.plan.kind == structKind && b.readsExactCase(t))
		plan.cases = append(plan.cases, each)
	}
	return plan
}

// unknownCaseError has the param and the message that the rule oneof would.
func unknownCaseError(u *declared.Union) web.FieldError {
	var names, words []string
	for _, c := range u.Cases {
		word := c.Name
		if strings.Contains(word, " ") {
			word = "'" + word + "'"
		}
		names = append(names, c.Name)
		words = append(words, word)
	}
	return web.FieldError{Code: "oneof", Param: strings.Join(words, " "), Message: "must be one of: " + strings.Join(names, ", ")}
}

// casePlan returns the plan of a case's struct. It is not the plan that the struct has
// elsewhere, where the key is unknown.
func (b *decodePlanner) casePlan(u *declared.Union, c declared.Case, place string) *decodePlan {
	t := reflectx.Pointee(c.Type)
	if kind := b.kindOf(t); kind != structKind {
		if kind != jsonMethodKind && kind != codecKind {
			b.add(place, "case %q is an object, but %s is read from a single value; put it in a field of a struct", c.Name, reflectx.TypeName(t))
		}
		return b.plan(t, "", place)
	}
	plan := &decodePlan{kind: structKind, typ: t}
	b.plans[decodePlanKey{typ: t, caseOf: u}] = plan
	b.members(plan, place)
	var fields []Field
	for _, m := range plan.members {
		fields = append(fields, m.Field)
	}
	i := KeyField(fields, u.Key)
	if i < 0 {
		i = len(plan.members)
		plan.members = append(plan.members, member{ordinal: i, plan: b.plan(stringType, "", place)})
	} else if own := plan.members[i]; own.Quoted || !own.plan.takesString() {
		b.add(place+"."+t.FieldByIndex(own.Index).Name, "it is filled from the key %q, which is a string; make it a string, or give it another name", u.Key)
	}
	key := &plan.members[i]
	key.Name = u.Key
	key.literal = literalOf(u.Key)
	key.words = wordsOf(key.literal)
	key.caseName = c.Name
	key.slot = slot{}
	b.indexMembers(plan)
	return plan
}

var stringType = reflect.TypeFor[string]()

// takesString reports whether the type may be read from a JSON string.
func (plan *decodePlan) takesString() bool {
	switch plan.kind {
	case pointerKind, optionalKind, wireKind, nullableKind:
		return plan.elem != nil && plan.elem.takesString()
	case stringKind, textMethodKind, jsonMethodKind, interfaceKind, codecKind:
		return true
	default:
		return false
	}
}

// quote returns text as a JSON string.
func quote(text string) string {
	quoted, _ := json.Marshal(text) // a string cannot fail
	return string(quoted)
}

// union reads an object into v, the interface of a mvc.OneOf.
func (r *reader) union(u *unionPlan, v reflect.Value) {
	c, _ := r.findCase(u)
	if c == nil {
		v.SetZero()
		r.refuseKey(u)
		return
	}
	if c.spare != nil {
		spare := c.spare.Get()
		fresh := reflect.ValueOf(spare).Elem()
		r.object(c.plan, fresh)
		v.Set(fresh)
		fresh.SetZero()
		c.spare.Put(spare)
		return
	}
	fresh := reflect.New(c.plan.typ)
	if c.plan.kind == structKind || r.keysAgree(u, c) {
		r.value(c.plan, fresh.Elem())
	}
	if c.Type.Kind() != reflect.Pointer {
		fresh = fresh.Elem()
	}
	v.Set(fresh)
}

// findCase returns the case that the next object names, and stays before that object.
// The case is nil if the key is not sent, or names none.
func (r *reader) findCase(u *unionPlan) (c *unionCase, sent bool) {
	start := r.pos
	sent = r.seekKey(u)
	if sent && r.peek() == '"' {
		name := r.readText()
		for i := range u.cases {
			if u.cases[i].Name == string(name) {
				c = &u.cases[i]
				break
			}
		}
	}
	r.pos = start
	return c, sent
}

// seekKey moves from an object's brace to the value of the union's key, if that is not
// null. A key in another case counts only if the object has no exact one.
func (r *reader) seekKey(u *unionPlan) bool {
	if at := u.findInFlatText(r.text[r.pos+1:]); at > 0 {
		r.pos += 1 + at
		return true
	}
	folded := 0
	for r.nextKey() {
		if key := r.readKey(); u.isKey(key) && r.peek() != 'n' {
			if string(key) == u.Key {
				return true
			}
			if folded == 0 {
				folded = r.pos
			}
		}
		r.ahead.pass(&r.cursor)
	}
	r.pos = folded
	return folded > 0
}

func (u *unionPlan) isKey(key []byte) bool {
	return string(key) == u.Key || (!u.exactKey && len(key) >= len(u.Key) && strings.EqualFold(string(key), u.Key))
}

// refuseKey moves past an object that names no case, and says why.
func (r *reader) refuseKey(u *unionPlan) {
	start := r.pos
	switch sent := r.seekKey(u); {
	case !sent:
		r.addUnder(u.Key, web.FieldError{Code: "required", Message: "is required"})
	case r.peek() == '"':
		r.addUnder(u.Key, u.unknownCase)
	default:
		r.addUnder(u.Key, web.FieldError{Code: "type", Message: "must be a string"})
	}
	r.pos = start
	r.skip()
}

// conflictingKeys is the error of an object that names two cases. A proxy may have
// believed the other one.
var conflictingKeys = web.FieldError{Code: "type", Message: "must not be sent twice with different values"}

// caseKey reads the value of the union's key, which is the member m of the struct v.
func (r *reader) caseKey(m *member, v reflect.Value) {
	start := r.pos
	switch agrees, isNull := r.readCaseName(m.caseName); {
	case isNull:
	case !agrees:
		r.addUnder(m.Name, conflictingKeys)
	case m.Index == nil:
	case m.plan.kind == stringKind:
		m.open(v).SetString(m.caseName)
	default:
		r.pos = start
		mark := len(r.errors)
		r.value(m.plan, m.open(v))
		r.underMember(mark, m)
	}
}

// readCaseName moves past the value of a union's key, and compares it with name.
func (r *reader) readCaseName(name string) (agrees, isNull bool) {
	if r.peek() == '"' {
		return string(r.readText()) == name, false
	}
	return false, r.skip()[0] == 'n'
}

// keysAgree checks the next object for a case that reads itself, and so may take the
// last of several keys. It moves past the object only if one names another case.
func (r *reader) keysAgree(u *unionPlan, c *unionCase) bool {
	start, agree := r.pos, true
	for r.nextKey() {
		if !u.isKey(r.readKey()) {
			r.skip()
		} else if agrees, isNull := r.readCaseName(c.Name); !agrees && !isNull {
			agree = false
		}
	}
	if agree {
		r.pos = start
	} else {
		r.addUnder(u.Key, conflictingKeys)
	}
	return agree
}

// weight is what a value of the case allocates, apart from the values within it.
func (c *unionCase) weight() int64 {
	weight := heapSize(c.plan) + c.plan.defaultsWeight
	if c.spare == nil && c.Type.Kind() != reflect.Pointer {
		weight += heapSize(c.plan) // the interface gets a copy
	}
	return weight
}
