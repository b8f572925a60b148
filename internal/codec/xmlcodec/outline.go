package xmlcodec

import (
	"encoding/xml"
	"reflect"
	"strings"
)

// Member is a field of a struct that is an element or an attribute with a name.
type Member struct {
	reflect.StructField
	// Path is the elements that lead to it, and its own name.
	Path            []string
	Space           string
	Attr, OmitEmpty bool
}

// Members lists the members of the struct t, with those of embedded structs.
func Members(t reflect.Type) []Member {
	l, err := structInfoOf(t)
	if err != nil {
		return nil
	}
	var list []Member
	for _, m := range l.members {
		if m.mode == modeElement || m.mode == modeAttr {
			list = append(list, Member{m.StructField, m.path, m.space, m.mode == modeAttr, m.omitEmpty})
		}
	}
	return list
}

// RootName returns the name of the element that a t is written as, at the root
// or as an item of the root.
func RootName(t reflect.Type, item bool) xml.Name {
	if t.Kind() == reflect.Struct {
		if l, err := structInfoOf(t); err == nil && l.fixedName().Local != "" {
			return l.fixedName()
		}
	}
	name, _, _ := strings.Cut(t.Name(), "[")
	switch {
	case isList(t):
		name = listName
	case name == "" && item:
		name = itemName
	case name == "":
		name = rootName
	}
	return xml.Name{Local: name}
}
