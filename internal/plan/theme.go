package plan

import (
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/mvc/mvc/web"
)

// Themes is an application's theme resolver and source, either of which may be nil.
type Themes struct {
	Resolver web.ThemeResolver
	Source   web.ThemeSource
	// Names are those that the source offers; the first is the default.
	Names []string
}

// plainName is what a theme may be called where no source says what there is.
var plainName = regexp.MustCompile(`^[A-Za-z0-9_-]{1,64}$`)

// find returns name if it is offered, and else the default.
func (t *Themes) find(name string) (string, bool) {
	switch {
	case slices.Contains(t.Names, name) || len(t.Names) == 0 && plainName.MatchString(name):
		return name, true
	case len(t.Names) > 0:
		return t.Names[0], false
	default:
		return "", false
	}
}

type themeKey struct{}

// Theme returns the name of the request's theme.
func (f *Frame) Theme() string {
	memo := f.Memo(themeKey{})
	if memo.Value == nil {
		themes := &f.App.Themes
		if memo.Value, _ = themes.find(""); themes.Resolver != nil {
			memo.Value, _ = themes.find(themes.Resolver.ResolveTheme(f.Exchange()))
		}
	}
	return memo.Value.(string)
}

// SetTheme changes the theme, for this request and later ones.
func (f *Frame) SetTheme(name string) error {
	themes := &f.App.Themes
	if themes.Resolver == nil {
		return errors.New("mvc: nothing keeps a choice of theme; pass theme.Cookie or theme.Session to mvc.New")
	}
	name, offered := themes.find(name)
	if _, fixed := themes.Resolver.(Unchangeable); offered || fixed {
		if err := Failure(themes.Resolver.SaveTheme(f.Exchange(), name)); err != nil {
			return err
		}
	}
	f.Memo(themeKey{}).Value = name
	return nil
}

// ThemeValue returns a value of the request's theme, in its language.
func (f *Frame) ThemeValue(key string) (string, error) {
	if f.App.Themes.Source == nil {
		return "", errors.New("there are no themes; pass theme.Source to mvc.New")
	}
	value, ok := f.App.Themes.Source.ThemeValue(f.Theme(), f.Locale(), key)
	if !ok {
		return "", fmt.Errorf("the theme %q has no key %q", f.Theme(), key)
	}
	return value, nil
}
