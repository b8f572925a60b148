package preference

import (
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
)

// plainName matches the names that are taken when no source lists the themes.
var plainName = regexp.MustCompile(`^[A-Za-z0-9_-]{1,64}$`)

// findTheme returns name and true if that theme is offered, and else the default.
func findTheme(t *plan.Themes, name string) (string, bool) {
	if len(t.Names) == 0 {
		if plainName.MatchString(name) {
			return name, true
		}
		return "", false
	}
	if slices.Contains(t.Names, name) {
		return name, true
	}
	return t.Names[0], false
}

type themeKey struct{}

// Theme returns the name of the request's theme.
func Theme(f *frame.Frame) string {
	memo := f.Memo(themeKey{})
	if memo.Value == nil {
		themes := &f.App.Themes
		// The default is set first, for a resolver that asks for the theme or panics.
		memo.Value, _ = findTheme(themes, "")
		if themes.Resolver != nil {
			memo.Value, _ = findTheme(themes, themes.Resolver.ResolveTheme(f.Exchange()))
		}
	}
	return memo.Value.(string)
}

// SetTheme changes the theme, for this request and later ones.
func SetTheme(f *frame.Frame, name string) error {
	themes := &f.App.Themes
	if themes.Resolver == nil {
		return errors.New("mvc: nothing keeps a choice of theme; pass theme.Cookie or theme.Session to mvc.New")
	}
	name, offered := findTheme(themes, name)
	// A fixed resolver is always asked, so that the caller gets its error.
	if _, fixed := themes.Resolver.(plan.Unchangeable); offered || fixed {
		if err := reflectx.ErrorOrNil(themes.Resolver.SaveTheme(f.Exchange(), name)); err != nil {
			return err
		}
	}
	f.Memo(themeKey{}).Value = name
	return nil
}

// ThemeValue returns a value of the request's theme, in its language.
func ThemeValue(f *frame.Frame, key string) (string, error) {
	if f.App.Themes.Source == nil {
		return "", errors.New("there are no themes; pass theme.Source to mvc.New")
	}
	value, ok := f.App.Themes.Source.ThemeValue(Theme(f), Locale(f), key)
	if !ok {
		return "", fmt.Errorf("the theme %q has no key %q", Theme(f), key)
	}
	return value, nil
}
