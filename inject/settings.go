package inject

import (
	"encoding"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"net/url"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mvc/mvc/internal/member"
	"github.com/mvc/mvc/internal/mistake"
	"github.com/mvc/mvc/internal/properties"
	"github.com/mvc/mvc/internal/suggest"
	"github.com/mvc/mvc/internal/tags"
	"github.com/mvc/mvc/internal/typename"
)

type setting struct{ text, source string }

// Setting returns the text of a setting, from c or else from its parents.
func (c *Container) Setting(key string) (string, bool) {
	s, ok := c.setting(key)
	return s.text, ok
}

func (c *Container) setting(key string) (setting, bool) {
	if s, ok := c.settings[key]; ok {
		return s, true
	}
	switch parent := c.parent.(type) {
	case *Container:
		return parent.setting(key)
	case interface{ Setting(string) (string, bool) }:
		text, ok := parent.Setting(key)
		return setting{text, "the parent"}, ok
	default:
		return setting{}, false
	}
}

func (c *Container) read(files *member.Files, report mistake.Reporter) {
	if isNil(files.FS) {
		report.Addf("its file system is nil; pass an embed.FS or os.DirFS")
		return
	}
	for _, name := range files.Names {
		c.files = append(c.files, name)
		if !fs.ValidPath(name) {
			report.Addf("%q is not a path within the file system; write it with slashes, without a leading slash or dots", name)
			continue
		}
		if _, err := fs.Stat(files.FS, name); errors.Is(err, fs.ErrNotExist) {
			if !files.Optional {
				present, _ := fs.Glob(files.FS, "*.properties")
				report.Addf("the file %s is missing%s", name, fix(name, present, "add it, or take it off the list"))
			}
			continue
		}
		values, err := properties.Load(files.FS, name)
		report.Check(err)
		for key, text := range values {
			c.settings[key] = setting{text, name}
		}
	}
}

func fix(name string, known []string, otherwise string) string {
	if hint := suggest.Hint(name, known); hint != "" {
		return hint
	}
	return "; " + otherwise
}

// configure fills a field that has a value tag. A default that does not convert
// is a mistake even while a setting hides it.
func (c *Container) configure(set tags.Set, dst reflect.Value) error {
	key := set.Get("value")
	if strings.TrimSpace(key) == "" || strings.HasPrefix(key, "${") {
		return errors.New(`the value tag needs the bare key of a setting; write value:"mail.host", and any default in a default tag`)
	}
	value := reflect.New(dst.Type()).Elem()
	fallback, hasDefault := set.Lookup("default")
	if err := convert(fallback, value); errors.Is(err, errNoConversion) {
		return fmt.Errorf("text does not convert to %s; use a string, number, bool, duration, URL or TextUnmarshaler, or a slice of them", typename.Of(dst.Type()))
	} else if err != nil && hasDefault {
		return fmt.Errorf("the default %q %w", fallback, err)
	}
	switch s, ok := c.setting(key); {
	case ok:
		if err := convert(s.text, value); err != nil {
			return fmt.Errorf("%s = %q, in %s, %w", key, s.text, s.source, err)
		}
	case !hasDefault:
		return c.explainUnset(key)
	}
	// Another application may be using the component already.
	if !reflect.DeepEqual(dst.Interface(), value.Interface()) {
		dst.Set(value)
	}
	return nil
}

func (c *Container) explainUnset(key string) error {
	var keys, files []string
	for at := c; at != nil; at, _ = at.parent.(*Container) {
		keys, files = slices.AppendSeq(keys, maps.Keys(at.settings)), append(files, at.files...)
	}
	slices.Sort(keys)
	keys = slices.Compact(keys)
	const shown = 12
	switch hint := suggest.Hint(key, keys); {
	case len(files) == 0:
		return fmt.Errorf("the setting %q has no value, as no file is read; pass inject.Properties, or add a default tag", key)
	case hint != "":
		return fmt.Errorf("the setting %q is not in %s%s", key, strings.Join(files, " or "), hint)
	case len(keys) > 0 && len(keys) <= shown:
		return fmt.Errorf("the setting %q is not in %s, only %s; add it, or a default tag", key, strings.Join(files, " or "), strings.Join(keys, ", "))
	default:
		return fmt.Errorf("the setting %q is not in %s; add it, or a default tag", key, strings.Join(files, " or "))
	}
}

var errNoConversion = errors.New("no conversion")

// convert stores text in dst. Its errors continue a sentence that names the text.
func convert(text string, dst reflect.Value) error {
	trimmed, want := strings.TrimSpace(text), "a "+typename.Of(dst.Type())
	var err error
	switch p := dst.Addr().Interface().(type) {
	case *time.Duration:
		*p, err = time.ParseDuration(trimmed)
		want = "a duration, such as 90s or 1h30m"
	case *url.URL:
		err = p.UnmarshalBinary([]byte(trimmed))
	case *[]byte:
		*p = []byte(text)
	case encoding.TextUnmarshaler:
		if err = p.UnmarshalText([]byte(trimmed)); err != nil {
			return fmt.Errorf("is not %s: %w; mend it", want, err)
		}
	default:
		return convertKind(text, dst)
	}
	if err != nil {
		return fmt.Errorf("does not convert; write %s", want)
	}
	return nil
}

func convertKind(text string, dst reflect.Value) error {
	trimmed := strings.TrimSpace(text)
	var err error
	want := "a number that fits " + typename.Of(dst.Type())
	switch kind := dst.Kind(); {
	case kind == reflect.String:
		dst.SetString(text)
	case kind == reflect.Bool:
		on := slices.Index([]string{"false", "true", "off", "on", "no", "yes", "0", "1"}, strings.ToLower(trimmed))
		if dst.SetBool(on%2 == 1); on < 0 {
			err, want = strconv.ErrSyntax, "true or false"
		}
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
	case kind == reflect.Pointer && dst.Type().Elem().Kind() != reflect.Pointer:
		dst.Set(reflect.New(dst.Type().Elem()))
		return convert(text, dst.Elem())
	case kind == reflect.Slice && indirect(dst.Type().Elem()) != dst.Type():
		return convertList(trimmed, dst)
	default:
		return errNoConversion
	}
	if err != nil {
		return fmt.Errorf("does not convert; write %s", want)
	}
	return nil
}

// convertList reads items that commas separate.
func convertList(text string, dst reflect.Value) error {
	dst.SetZero()
	for item := range strings.SplitSeq(text, ",") {
		value := reflect.New(dst.Type().Elem()).Elem()
		err := convert(strings.TrimSpace(item), value)
		if errors.Is(err, errNoConversion) || err != nil && text != "" {
			return err
		}
		if text != "" {
			dst.Set(reflect.Append(dst, value))
		}
	}
	return nil
}
