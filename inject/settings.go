package inject

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"path"
	"reflect"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/opaque"
	"github.com/mvc/mvc/internal/properties"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/internal/tags"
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

// warningsOf returns the warnings about the files of a parent and of its own parents.
// [New] has no way to return them, so each application reports them.
func warningsOf(parent Parent) error {
	if c := containerOf(parent); c != nil {
		return errors.Join(c.warning, warningsOf(c.parent))
	}
	return nil
}

func (c *Container) read(files *opaque.PropertyFiles, report diag.Reporter) {
	var errs []error
	switch {
	case isNil(files.FS):
		errs = append(errs, errors.New("its file system is nil; pass an embed.FS or os.DirFS"))
	case len(files.Names) == 0 && !files.Optional:
		errs = append(errs, errors.New(`it names no file; pass one, as in inject.Properties(fsys, "app.properties")`))
	default:
		for _, name := range files.Names {
			errs = append(errs, c.readFile(files, strings.TrimPrefix(name, "./"), report))
		}
	}
	if !report.Check(errors.Join(errs...)) {
		c.unread = true
	}
}

func (c *Container) readFile(files *opaque.PropertyFiles, name string, report diag.Reporter) error {
	if !fs.ValidPath(name) {
		return fmt.Errorf("%q is not a path within the file system; make its folder the file system, with os.DirFS, and name the file from there", name)
	}
	switch _, err := fs.Stat(files.FS, name); {
	// A program that has no settings must start in a folder that it may not look into.
	case files.Optional && (errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrPermission)):
		c.files = append(c.files, name+" (not found)")
		return nil
	case errors.Is(err, fs.ErrNotExist):
		present, _ := fs.Glob(files.FS, path.Join(path.Dir(name), "*.properties"))
		return fmt.Errorf("the file %s is missing%s", name, cmp.Or(diag.Hint(name, present), "; add it, or take it off the list"))
	}
	c.files = append(c.files, name)
	values, err := properties.Load(files.FS, name)
	for key, text := range values {
		c.settings[key] = setting{text, name}
	}
	warning := properties.FileWarnings(files.FS, name)
	report.Warn(warning)
	c.warning = errors.Join(c.warning, warning)
	return err
}

// configure fills a field that has a value tag. A default that does not convert
// is a mistake even while a setting hides it.
func (c *Container) configure(set tags.Set, dst reflect.Value) error {
	key := set.Get("value")
	if strings.TrimSpace(key) == "" || strings.HasPrefix(key, "${") {
		return errors.New(`the value tag needs the bare key of a setting; write value:"mail.host", and any default in a default tag`)
	}
	if !convertible(dst.Type()) {
		return fmt.Errorf("text does not convert to %s; use a string, number, bool, duration, URL or TextUnmarshaler, or a slice of them",
			reflectx.TypeName(dst.Type()))
	}
	value := reflect.New(dst.Type()).Elem()
	fallback, hasDefault := set.Lookup("default")
	if hasDefault {
		if err := convert(fallback, value); err != nil {
			return fmt.Errorf("the default %q %w", redacted(fallback), err)
		}
	}
	switch s, ok := c.setting(key); {
	case ok:
		value.SetZero()
		if err := convert(s.text, value); err != nil {
			return fmt.Errorf("%s = %q, in %s, %w", key, redacted(s.text), s.source, err)
		}
	case !hasDefault && !c.unread:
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
	for at := c; at != nil; at = containerOf(at.parent) {
		keys = slices.AppendSeq(keys, maps.Keys(at.settings))
		files = append(files, at.files...)
	}
	slices.Sort(keys)
	keys = slices.Compact(keys)
	const shown = 12
	switch hint := diag.Hint(key, keys); {
	case len(files) == 0:
		return fmt.Errorf("the setting %q has no value, as no file is read; pass inject.Properties, or add a default tag", key)
	case hint != "":
		return fmt.Errorf("the setting %q is not in %s%s", key, strings.Join(files, " or "), hint)
	case len(keys) > 0 && len(keys) <= shown:
		return fmt.Errorf("the setting %q is not in %s, only %s; add it, or a default tag",
			key, strings.Join(files, " or "), strings.Join(keys, ", "))
	default:
		return fmt.Errorf("the setting %q is not in %s; add it, or a default tag", key, strings.Join(files, " or "))
	}
}
