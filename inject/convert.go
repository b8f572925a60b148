package inject

import (
	"encoding"
	"encoding/json"
	"fmt"
	"net/url"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/reflectx"
)

// convertible reports whether text converts to t, which lies within the types outer.
// It looks only at the type, since a user's UnmarshalText may not expect a made-up text.
func convertible(t reflect.Type, outer ...reflect.Type) bool {
	unmarshals := reflect.PointerTo(t).Implements(reflect.TypeFor[encoding.TextUnmarshaler]())
	if unmarshals || t == reflect.TypeFor[url.URL]() || scalar.Listed(t) != nil {
		return true
	}
	if slices.Contains(outer, t) {
		return false
	}
	switch zero := reflect.Zero(t); t.Kind() {
	case reflect.String, reflect.Bool:
		return true
	case reflect.Pointer:
		return t.Elem().Kind() != reflect.Pointer && convertible(t.Elem(), append(outer, t)...)
	case reflect.Slice:
		return convertible(t.Elem(), append(outer, t)...)
	default:
		return zero.CanInt() || zero.CanUint() || zero.CanFloat()
	}
}

// urlPassword finds the password of a URL, even of one that does not parse.
var urlPassword = regexp.MustCompile(`(?s)(://[^:/]*:).*@`)

// redacted returns text as a message may show it, since those are logged.
func redacted(text string) string { return urlPassword.ReplaceAllString(text, "${1}xxxxx@") }

// convert stores text in dst, whose type is convertible. Its errors continue a sentence that names the text.
func convert(text string, dst reflect.Value) error {
	trimmed := strings.TrimSpace(text)
	want := "a URL"
	var err error
	switch p := dst.Addr().Interface().(type) {
	case *url.URL:
		err = p.UnmarshalBinary([]byte(trimmed))
	case *json.Number:
		*p = json.Number(text)
	case *[]byte:
		*p = []byte(text)
	case encoding.TextUnmarshaler:
		if err := p.UnmarshalText([]byte(trimmed)); err != nil {
			return fmt.Errorf("does not convert to %s: %w", reflectx.TypeName(dst.Type()), err)
		}
	default:
		row := scalar.Listed(dst.Type())
		if row == nil {
			return convertKind(text, dst)
		}
		err = row.Parse(nil, text, dst)
		want = strings.TrimPrefix(row.Message, "must be ")
	}
	if err != nil {
		return fmt.Errorf("does not convert; write %s", want)
	}
	return nil
}

func convertKind(text string, dst reflect.Value) error {
	trimmed := strings.TrimSpace(text)
	var err error
	want := "a whole number that fits " + reflectx.TypeName(dst.Type())
	switch kind := dst.Kind(); {
	case kind == reflect.String:
		dst.SetString(text)
	case kind == reflect.Bool:
		err = scalar.OfKind(kind).Parse(nil, text, dst)
		want = "true or false"
	case dst.CanInt():
		var n int64
		n, err = strconv.ParseInt(trimmed, 10, dst.Type().Bits())
		dst.SetInt(n)
	case dst.CanUint():
		var n uint64
		n, err = strconv.ParseUint(trimmed, 10, dst.Type().Bits())
		dst.SetUint(n)
	case dst.CanFloat():
		var n float64
		n, err = strconv.ParseFloat(trimmed, dst.Type().Bits())
		dst.SetFloat(n)
		want = "a number such as 1.5"
	case kind == reflect.Pointer:
		dst.Set(reflect.New(dst.Type().Elem()))
		return convert(text, dst.Elem())
	default:
		return convertList(trimmed, dst)
	}
	if err != nil {
		return fmt.Errorf("does not convert; write %s", want)
	}
	return nil
}

// convertList reads comma-separated items, skipping blank ones.
func convertList(text string, dst reflect.Value) error {
	for item := range strings.SplitSeq(text, ",") {
		item = strings.TrimSpace(item)
		if item == "" {
			continue
		}
		value := reflect.New(dst.Type().Elem()).Elem()
		switch err := convert(item, value); {
		case err == nil:
			dst.Set(reflect.Append(dst, value))
		case urlPassword.MatchString(text): // a comma in a password would make a part of it an item
			return fmt.Errorf("has an item which %w", err)
		default:
			return fmt.Errorf("has the item %q, which %w", item, err)
		}
	}
	return nil
}
