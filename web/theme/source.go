package theme

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/language"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/locales"
	"github.com/mvc/mvc/internal/properties"
	"github.com/mvc/mvc/web"
)

// Source offers a theme for each .properties file at the root of fsys:
// dark.properties is the theme "dark". Beside it, dark_de.properties and
// dark_de_CH.properties hold the values that differ in those languages. Any
// other name with an underscore, such as high_contrast, is a theme of its own.
//
// A key that a theme lacks is taken from the theme defaultName. All files are
// read at once, so a client's choice never opens one. Under
// Config.Development, a change to them shows at the next request.
//
// All of a theme's files are asked before the default theme's. sci_fi is a theme unless
// there is a theme sci, whose Finnish variant it then is. A variant shows only in a
// language that the application offers.
func Source(fsys fs.FS, defaultName string) web.ThemeSource {
	s := &source{Origin: component.Origin{Site: diag.Caller("theme.Source")}, defaultName: defaultName}
	s.Err = s.load(fsys)
	s.FS = fsys
	s.Load = func() (web.ThemeSource, error) {
		fresh := &source{defaultName: defaultName}
		return fresh, fresh.load(fsys)
	}
	return s
}

type source struct {
	component.Origin
	properties.Files[web.ThemeSource]
	defaultName string
	themes      map[string]variants
}

// variants are the files of one theme. The one for all languages is under language.Und.
type variants map[language.Tag]map[string]string

func (s *source) load(fsys fs.FS) error {
	stems, err := properties.Stems(fsys, ".")
	if err != nil {
		return err
	}
	s.Warning = properties.Warnings(fsys, "*"+properties.Ext)
	groups := group(stems)
	names := slices.Sorted(maps.Keys(groups))
	var errs []error
	switch {
	case groups[s.defaultName] != nil:
	case s.defaultName == "":
		errs = append(errs, errors.New(`its default has no name; pass "light" for light.properties`))
	case len(names) == 0:
		errs = append(errs, properties.Missing(fsys, s.defaultName))
	default:
		hint := diag.Hint(s.defaultName, names)
		if hint == "" {
			hint = fmt.Sprintf("; add %s%s, or pass one of these", s.defaultName, properties.Ext)
		}
		errs = append(errs, fmt.Errorf("its default, %q, is not among the themes (%s)%s", s.defaultName, strings.Join(names, ", "), hint))
	}
	s.themes = map[string]variants{}
	for _, name := range names {
		s.themes[name], err = properties.Translations(fsys, "", name, groups[name])
		errs = append(errs, err)
	}
	return errors.Join(errs...)
}

// group returns the stems of each theme's files.
func group(stems []string) map[string][]string {
	groups := map[string][]string{}
	// Sorted, a theme comes before its variants.
	for _, stem := range slices.Sorted(slices.Values(stems)) {
		name := stem
		for i, c := range stem {
			if c == '_' && groups[stem[:i]] != nil && isLanguage(stem[i+1:]) {
				name = stem[:i]
				break
			}
		}
		groups[name] = append(groups[name], stem)
	}
	return groups
}

// isLanguage reports whether the suffix of a file's name is a language. Most
// three-letter words are some language's code, as in dark_sky and dark_sun, so a
// three-letter code counts only if the CLDR has a locale for it, such as fil.
func isLanguage(suffix string) bool {
	tag, ok := locales.Parse(suffix)
	if !ok || len(suffix) == 2 || suffix[2] == '_' || suffix[2] == '-' {
		return ok
	}
	base, _ := tag.Base()
	_, known := language.CompactIndex(language.Make(base.String()))
	return known && base.String() == suffix[:3]
}

func (s *source) Themes() []string {
	others := slices.DeleteFunc(slices.Sorted(maps.Keys(s.themes)), func(name string) bool { return name == s.defaultName })
	return append([]string{s.defaultName}, others...)
}

func (s *source) ThemeValue(theme string, tag language.Tag, key string) (string, bool) {
	if value, ok := s.themes[theme].value(tag, key); ok {
		return value, true
	}
	return s.themes[s.defaultName].value(tag, key)
}

func (v variants) value(tag language.Tag, key string) (string, bool) {
	if len(v) > 1 {
		for _, parent := range locales.Parents(tag) {
			if value, ok := v[parent][key]; ok {
				return value, true
			}
		}
	}
	value, ok := v[language.Und][key]
	return value, ok
}
