package xmlcodec

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// mode is the part of an element that a field stands for.
type mode uint8

const (
	modeElement mode = iota
	modeAnyElement
	modeAttr
	modeAnyAttr
	modeText
	modeCDATA
	modeComment
	modeInnerXML
)

var modeOptions = map[string]mode{
	"":         modeElement,
	"any":      modeAnyElement,
	"attr":     modeAttr,
	"any,attr": modeAnyAttr,
	"chardata": modeText,
	"cdata":    modeCDATA,
	"comment":  modeComment,
	"innerxml": modeInnerXML,
}

func (m mode) isElement() bool { return m == modeElement || m == modeAnyElement }
func (m mode) isAttr() bool    { return m == modeAttr || m == modeAnyAttr }
func (m mode) isText() bool    { return m == modeText || m == modeCDATA }
func (m mode) isRaw() bool     { return m == modeComment || m == modeInnerXML }

const xmlNameField = "XMLName"

// tag is a parsed xml tag.
type tag struct {
	mode      mode
	space     string
	path      []string // a>b>c, with the default name filled in
	omitEmpty bool
}

func (t *tag) name() xml.Name { return xml.Name{Space: t.space, Local: t.path[len(t.path)-1]} }

// accepts reports whether the field's namespace, if it has one, is name's.
func (t *tag) accepts(name xml.Name) bool { return t.space == "" || t.space == name.Space }

// errorName is the field's part of the path in a field error.
func (t *tag) errorName() string {
	if t.mode.isElement() || t.mode.isAttr() {
		return strings.Join(t.path, ".")
	}
	return ""
}

// FieldName returns the name of f in errors, and whether XML fills it: a>b is a.b,
// and an attribute goes by its name. The name is empty where f adds nothing to
// the path: for an embedded struct, whose fields are flattened, and for an
// element's own text, comments and inner XML.
func FieldName(f reflect.StructField) (name string, bound bool) {
	if f.Tag.Get("xml") == "-" {
		return "", false
	}
	if _, ok := embeddedStruct(f); ok {
		return "", true
	}
	if !f.IsExported() || f.Name == xmlNameField {
		return "", false
	}
	t, err := parseTag(f)
	if err != nil {
		return f.Name, true // the mistake in the tag is reported by Reader
	}
	return t.errorName(), true
}

// parseTag reads f's tag as encoding/xml does, but refuses the unknown options
// and impossible names which that lets pass.
func parseTag(f reflect.StructField) (tag, error) {
	t, err := splitTag(f)
	if err != nil {
		return tag{}, fmt.Errorf("the tag xml:%q %w", f.Tag.Get("xml"), err)
	}
	return t, nil
}

func splitTag(f reflect.StructField) (t tag, err error) {
	text := f.Tag.Get("xml")
	if space, rest, ok := strings.Cut(text, " "); ok {
		t.space = space
		text = rest
	}
	name, options, _ := strings.Cut(text, ",")
	t.mode, t.omitEmpty, err = parseOptions(options)
	if err != nil {
		return t, err
	}
	t.path = strings.Split(name, ">")
	switch {
	case name != "" && t.mode != modeElement && t.mode != modeAttr:
		return t, errors.New("has a name, which only an element or attribute can have; remove it")
	case t.omitEmpty && (t.mode.isText() || t.mode.isRaw()):
		return t, errors.New("has omitempty, which only an element or attribute can have; remove it")
	case len(t.path) > 1 && t.mode == modeAttr:
		return t, errors.New("has a path, which only an element can have; move the attribute to a nested struct")
	case name == "" && t.space != "":
		return t, errors.New("has a namespace but no name; add the name after the space")
	case f.Name == xmlNameField && (t.mode != modeElement || len(t.path) > 1):
		return t, errors.New("is more than a name, which is all that XMLName takes; remove the rest")
	case name == "" && f.Name == xmlNameField:
		return t, nil
	case name == "":
		own := ownName(f.Type)
		t.space = own.Space
		t.path[0] = own.Local
	}
	t.path[0] = cmp.Or(t.path[0], f.Name)
	for _, name := range t.path {
		if t.errorName() != "" && !isName(name) {
			return t, fmt.Errorf("has %q, which is not a name in XML; give it one that is", name)
		}
	}
	return t, nil
}

func parseOptions(text string) (m mode, omitEmpty bool, err error) {
	var modes []string
	for option := range strings.SplitSeq(text, ",") {
		if _, known := modeOptions[option]; option == "omitempty" {
			omitEmpty = true
		} else if !known {
			return 0, false, fmt.Errorf("has the unknown option %q; use attr, chardata, cdata, innerxml, comment, any or omitempty", option)
		} else if option != "" {
			modes = append(modes, option)
		}
	}
	slices.Sort(modes)
	m, ok := modeOptions[strings.Join(slices.Compact(modes), ",")]
	if !ok {
		return 0, false, fmt.Errorf("has both %s and %s; keep one", modes[0], modes[len(modes)-1])
	}
	return m, omitEmpty, nil
}

// ownName returns the name in the tag of an XMLName field that t, or what it
// points to, declares itself. An untagged field of type t takes that name.
func ownName(t reflect.Type) xml.Name {
	for i := 0; i < maxWrappers && t.Kind() == reflect.Pointer; i++ {
		t = t.Elem()
	}
	if t.Kind() != reflect.Struct {
		return xml.Name{}
	}
	if f, ok := t.FieldByName(xmlNameField); ok && len(f.Index) == 1 {
		if tag, err := splitTag(f); err == nil {
			return tag.name()
		}
	}
	return xml.Name{}
}

// isName reports whether XML allows a name. It parses one, since encoding/xml does not
// export its tables of letters.
func isName(s string) bool {
	token, err := xml.NewDecoder(strings.NewReader("<" + s + "/>")).RawToken()
	start, ok := token.(xml.StartElement)
	return err == nil && ok && (s == start.Name.Local || s == start.Name.Space+":"+start.Name.Local)
}
