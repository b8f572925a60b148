package handlerrules

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/tags"
)

// Shape is what decides whether another library's tag would matter on a field's type.
// All but List describe the value within its pointers, Optionals and lists.
type Shape struct {
	List                         bool
	Time, Text, Unsigned, Upload bool
	// Largest is the most that a small integer type holds, or "".
	Largest string
	// OwnCode says that the user's code reads or checks the value, and may do what a tag asks.
	// A slice with such code is not a List.
	OwnCode bool
}

// LargestOf gives [Shape.Largest] by the name of a basic type.
var LargestOf = map[string]string{
	"int8": "127", "uint8": "255", "int16": "32767", "uint16": "65535", "int32": "2147483647", "uint32": "4294967295",
}

// Surroundings is what, outside a field, may do the job of another library's tag.
type Surroundings struct {
	InBody bool
	// Checked says that the user's code sees a value that holds the field, and may refuse it.
	Checked bool
	// Zoned says that a locale resolver may give a zone other than UTC.
	Zoned bool
	// Pattern is that of the route, or "".
	Pattern string
}

// Within returns the surroundings of what the field f holds.
func (s Surroundings) Within(f Field) Surroundings {
	s.Checked = s.Checked || f.hasOtherRule(nil)
	return s
}

// Inside returns the surroundings of the parts of a type. has reports whether it has a method.
func (s Surroundings) Inside(has func(method string) bool) Surroundings {
	s.Checked = s.Checked || has("Validate") || (s.InBody && (has("UnmarshalJSON") || has("UnmarshalXML")))
	return s
}

// mayCheck reports whether something other than its rules may refuse a value of f.
func (s Surroundings) mayCheck(f Field) bool {
	return s.Checked || (f.In == tags.InPath && strings.Contains(s.Pattern, "{"+f.Name+":"))
}

// OwnMethods are the methods that give a type [Shape.OwnCode].
var OwnMethods = []string{"UnmarshalText", "UnmarshalJSON", "UnmarshalXML", "Validate"}

// Ignored returns a warning for each tag of another library that asks for something that
// will not happen, and none for one that asks for what happens anyway.
func (f Field) Ignored(shape Shape, around Surroundings) []error {
	var warnings []error
	for _, pair := range f.Set {
		var losses []string
		switch {
		case f.In == "" && (pair.Key == "reqHeader" || pair.Key == "in"):
			losses = f.lostSource(pair)
		case around.InBody && f.Get("json") == "-":
		case around.InBody:
			losses = f.lostRules(pair, shape, around)
		case f.In != "" && f.In != tags.InSession:
			losses = slices.Concat(f.lostFormat(pair, shape, around), f.lostRules(pair, shape, around), f.lostOptions(pair, around))
		}
		for _, loss := range losses {
			warnings = append(warnings, ignored(pair, loss))
		}
	}
	return warnings
}

// IgnoredPath returns a warning if another library's tag takes one of the variables, or nil.
func (f Field) IgnoredPath(variables []string) error {
	for _, pair := range f.Set {
		if borrowed[pair.Key] == tags.InPath && slices.Contains(variables, pair.Value) {
			return ignored(pair, fmt.Sprintf("the field does not get the path's value; write path:%q on a field of a parameter", pair.Value))
		}
	}
	return nil
}

func ignored(pair tags.Pair, loss string) error {
	return fmt.Errorf("mvc does not read %s:%q, so %s", pair.Key, pair.Value, loss)
}

// lostSource reads fiber's reqHeader:"X-Id" and httpin's in:"query=page".
func (f Field) lostSource(pair tags.Pair) []string {
	source, name := tags.InHeader, pair.Value
	if pair.Key == "in" {
		source, name, _ = strings.Cut(pair.Value, "=")
		name = name[:strings.IndexAny(name+";", ",;")]
	}
	if Decided(f.Set) || name == "" || name == "-" || !slices.Contains(tags.Sources, source) {
		return nil
	}
	return []string{fmt.Sprintf("nothing fills the field; write %s:%q on a field of a parameter", source, name)}
}

// lostOptions reads the options of gorilla's schema:"name,required,default:5".
func (f Field) lostOptions(pair tags.Pair, around Surroundings) (losses []string) {
	if pair.Key != "schema" {
		return nil
	}
	for _, option := range strings.Split(pair.Value, ",")[1:] {
		if value, ok := strings.CutPrefix(option, "default:"); ok && !f.Has("default") {
			losses = append(losses, fmt.Sprintf("an absent value is zero; write default:%q", value))
		} else if option == "required" && !f.demandsValue() && !around.Checked {
			losses = append(losses, unchecked("required"))
		}
	}
	return losses
}

// separators are the values of gin's collection_format.
var separators = map[string]string{"csv": ",", "ssv": " ", "tsv": "\t", "pipes": "|"}

// lostFormat reads the tags by which gin, echo and huma say how text converts.
func (f Field) lostFormat(pair tags.Pair, shape Shape, around Surroundings) []string {
	const ownType = "give the field a type of your own with UnmarshalText"
	isTime := shape.Time && !shape.OwnCode
	switch pair.Key {
	case "collection_format":
		separator := separators[pair.Value]
		splitsAnyway := f.In == tags.InHeader && separator == "," && !shape.Text
		if shape.List && separator != "" && !f.Has("split") && !splitsAnyway {
			return []string{fmt.Sprintf("the value is not split; write split:%q", separator)}
		}
	case "time_format", "timeFormat", "format":
		if isTime && !f.Has("timeLayout") && misreads(pair.Value) {
			return []string{"such a time is refused or misread; " + cmp.Or(asTimeLayout(pair.Value), ownType)}
		}
	case "time_location":
		layout := cmp.Or(f.Get("timeLayout"), f.Get("time_format"))
		hasOffset := isUnix(layout) || strings.Contains(layout, "Z07") || strings.Contains(layout, "-07")
		if isTime && !hasOffset && !around.Zoned && !slices.Contains([]string{"", "UTC", "Etc/UTC", "GMT"}, pair.Value) {
			return []string{"a time without an offset is in the user's zone, by default UTC; remove the tag, and use i18n.DefaultZone or " + ownType}
		}
	}
	return nil
}

// asTimeLayout returns the advice to say by the tag timeLayout what another library's layout does, or "" if it cannot.
func asTimeLayout(layout string) string {
	switch {
	case strings.EqualFold(layout, "unix"):
		layout = "unix"
	case strings.EqualFold(layout, "unixMilli"):
		layout = "unixMilli"
	case isUnix(layout):
		return ""
	}
	return fmt.Sprintf("write timeLayout:%q", layout)
}

func isUnix(layout string) bool { return strings.HasPrefix(strings.ToLower(layout), "unix") }

// misreads reports whether a time that is written in layout fails to bind as that time.
func misreads(layout string) bool {
	text := time.Date(2017, time.November, 8, 19, 38, 47, 0, time.UTC).Format(layout)
	if text == layout { // a name, such as date-time
		return isUnix(layout)
	}
	meant, _ := time.Parse(layout, text)
	var bound time.Time
	err := scalar.Listed(reflect.TypeOf(bound)).Parse(nil, text, reflect.ValueOf(&bound).Elem())
	return err != nil || !bound.Equal(meant)
}
